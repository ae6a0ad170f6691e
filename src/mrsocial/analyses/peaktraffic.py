"""Facebook's Peak Traffic puzzle: the cliques of those who have written to each other."""

from dataclasses import dataclass, replace

from mrsocial.analyses.cliques import CliquesOptions
from mrsocial.formats.options import ReadOptions


@dataclass(frozen=True)
class PeakTrafficOptions(CliquesOptions):
    """Print the groups in a log who have all written to each other, members joined by commas. It is `cliques
    --mutual --format log` in the form of Facebook's Peak Traffic puzzle.
    """

    EXAMPLES = ("mrsocial peaktraffic traffic.log",)

    def separator(self, output_format: str) -> bytes:
        return b", " if output_format == "tsv" else b"\t"

    def adjust_reading(self, reading: ReadOptions) -> ReadOptions:
        return replace(reading, mutual=True, format=reading.format or "log")
