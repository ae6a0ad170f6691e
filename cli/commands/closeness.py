from collections.abc import Iterable
from typing import TYPE_CHECKING

from mrsocial.cli.analysis import AnalysisCommand
from mrsocial.options.closeness import ClosenessOptions
from mrsocial.options.running import Settings
from mrsocial.pipelines.analysis import Analysis

if TYPE_CHECKING:
    from mrsocial.graph import Graph


def embedded(graph: "Graph", settings: Settings[ClosenessOptions]) -> Iterable[bytes]:
    from mrsocial.analyses.closeness import estimates, exact_lines, farness, score_lines

    top, sample = settings.options.top, settings.options.sample
    if sample is None:
        return exact_lines(graph.names, farness(graph, top, settings.threads), graph.people)
    return score_lines(graph.names, *estimates(graph, sample, settings.seed, settings.threads).ranked(top))


def loop(options: ClosenessOptions) -> str | None:
    return "mrsocial.pipelines.closeness:search_in_pieces" if options.partitioned else None


command = AnalysisCommand(
    Analysis("closeness", ClosenessOptions, embedded, "mrsocial.jobs.closeness:MRCloseness", loop),
    "Print each person's closeness centrality, highest first.",
    "mrsocial closeness --top 10 friendships.tsv",
    "mrsocial closeness --sample 0.1% friendships.tsv",
)
