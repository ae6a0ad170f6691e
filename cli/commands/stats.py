from collections.abc import Iterable
from typing import TYPE_CHECKING

from mrsocial.cli.analysis import AnalysisCommand
from mrsocial.options.running import Settings
from mrsocial.options.structure import StatsOptions
from mrsocial.pipelines.analysis import Analysis

if TYPE_CHECKING:
    from mrsocial.graph import Graph


def embedded(graph: "Graph", settings: Settings[StatsOptions]) -> Iterable[bytes]:
    from mrsocial.analyses.structure import stats
    from mrsocial.rows import text_rows

    return [text_rows(stats(graph).items())]


command = AnalysisCommand(
    Analysis("stats", StatsOptions, embedded, None, lambda _: "mrsocial.pipelines.structure:stats"),
    "Print the graph's size and shape, as lines of key and value.",
    "mrsocial stats friendships.tsv",
)
