from collections.abc import Iterable
from typing import TYPE_CHECKING

from mrsocial.cli.analysis import AnalysisCommand
from mrsocial.options.min_cut import MinCutOptions
from mrsocial.options.running import Settings
from mrsocial.pipelines.analysis import Analysis

if TYPE_CHECKING:
    from mrsocial.graph import Graph


def embedded(graph: "Graph", settings: Settings[MinCutOptions]) -> Iterable[bytes]:
    from mrsocial.analyses.min_cut import cut_rows, min_cut
    from mrsocial.rows import text_rows

    method, trials = settings.options.method, settings.options.trials
    cut = min_cut(graph, method=method, trials=trials, seed=settings.seed, threads=settings.threads)
    return [text_rows(cut_rows(cut))]


command = AnalysisCommand(
    Analysis("min-cut", MinCutOptions, embedded, "mrsocial.jobs.min_cut:MRMinCut"),
    "Print the lightest set of friendships whose removal splits the graph: its value, sides and edges.",
    "mrsocial min-cut --weighted roads.tsv",
    "mrsocial graph --core 10 --largest-component friendships.tsv | mrsocial min-cut -",
)
