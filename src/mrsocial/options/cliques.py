from dataclasses import dataclass, replace

from mrsocial.options import option
from mrsocial.options.reading import ReadOptions
from mrsocial.options.running import AnalysisOptions
from mrsocial.tables import Table

CLIQUE_TABLE = Table(rest="members", each="member", numbered="clique")


@dataclass(frozen=True)
class CliquesOptions(AnalysisOptions):
    min_size: int = option(3, "The fewest members a clique may have.", minimum=1)
    count: bool = option(False, "Print how many cliques there are of each size.")
    unsorted: bool = option(False, "Print lines as they are found, in flat memory.")

    def table(self) -> Table:
        return Table("size", "count", numbers=("size", "count")) if self.count else CLIQUE_TABLE

    def separator(self, output_format: str) -> bytes:
        """What stands between a clique's members."""
        return b"\t"

    @property
    def in_any_order(self) -> bool:
        return self.unsorted and not self.count


@dataclass(frozen=True)
class PeakTrafficOptions(CliquesOptions):
    def separator(self, output_format: str) -> bytes:
        return b", " if output_format == "tsv" else b"\t"

    def adjust_reading(self, reading: ReadOptions) -> ReadOptions:
        return replace(reading, mutual=True, format=reading.format or "log")
