from collections.abc import Iterable
from typing import TYPE_CHECKING

from mrsocial.cli.analysis import AnalysisCommand
from mrsocial.options.running import Settings
from mrsocial.options.structure import GraphOptions
from mrsocial.pipelines.analysis import Analysis

if TYPE_CHECKING:
    from mrsocial.graph import Graph


def embedded(graph: "Graph", settings: Settings[GraphOptions]) -> Iterable[bytes]:
    from mrsocial.analyses.structure import core, largest_component
    from mrsocial.graph import adjacency
    from mrsocial.rows import friendship_lines

    if settings.options.core is not None:
        graph = core(graph, settings.options.core)
    if settings.options.largest_component:
        graph = largest_component(graph)
    return friendship_lines(graph.names, adjacency(graph))


def loop(options: GraphOptions) -> str | None:
    return "mrsocial.pipelines.structure:filtered_graph" if options.filters else None


command = AnalysisCommand(
    Analysis("graph", GraphOptions, embedded, "mrsocial.jobs.graph:MRGraph", loop),
    "Print the cleaned graph: a line per friendship, smaller name first.",
    "mrsocial graph --mutual traffic.log",
    "mrsocial graph --core 10 --largest-component friendships.tsv -o core.tsv",
)
