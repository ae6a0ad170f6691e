from dataclasses import dataclass

from mrsocial.options import option
from mrsocial.options.running import AnalysisOptions


@dataclass(frozen=True)
class ReportOptions(AnalysisOptions):
    title: str | None = option(None, "The page's heading. Default: the inputs' names.")
    time_limit: float = option(
        10.0, "Seconds for each analysis, after which it is sampled or cut short.", metavar="S", minimum=0
    )
