from collections.abc import Iterable
from typing import TYPE_CHECKING

from mrsocial.cli.analysis import AnalysisCommand
from mrsocial.options.max_clique import MaxCliqueOptions
from mrsocial.options.running import Settings
from mrsocial.pipelines.analysis import Analysis

if TYPE_CHECKING:
    from mrsocial.graph import Graph


def embedded(graph: "Graph", settings: Settings[MaxCliqueOptions]) -> Iterable[bytes]:
    from mrsocial.analyses.max_clique import max_clique_lines

    return max_clique_lines(graph, settings.options.every, settings.options.time_limit, settings.threads)


command = AnalysisCommand(
    Analysis("max-clique", MaxCliqueOptions, embedded, "mrsocial.jobs.max_clique:MRMaxClique"),
    "Print a largest group whose members all know each other.",
    "mrsocial max-clique --all friendships.tsv",
    "mrsocial max-clique --time-limit 60 C250.9.clq",
)
