from dataclasses import dataclass

from mrsocial.options import option
from mrsocial.options.cliques import CLIQUE_TABLE
from mrsocial.options.running import AnalysisOptions
from mrsocial.tables import Table


@dataclass(frozen=True)
class MaxCliqueOptions(AnalysisOptions):
    every: bool = option(False, "Print every largest clique.", "--all")
    time_limit: float | None = option(
        None,
        "Search for at most S seconds, and print the best clique found. The summary says what is proven.",
        kind=float,
        metavar="S",
        minimum=0,
    )

    def table(self) -> Table:
        return CLIQUE_TABLE
