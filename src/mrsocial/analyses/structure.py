"""Core numbers and connected components, each in linear time."""

from mrsocial import parallel
from mrsocial.arrays import Ids
from mrsocial.graph import Graph
from mrsocial.kernels.search import structure


def peel(graph: Graph, pinned: Ids | None = None) -> tuple[Ids, Ids]:
    """A degeneracy order, and each person's core number. Those `pinned` at 0 or more keep that one."""
    return parallel.run_one(
        lambda control: structure.peel(graph.indptr, graph.indices, pinned, control), "cores"
    )


def component_labels(graph: Graph) -> Ids:
    """For each person, the first person of their component."""
    return parallel.run_one(
        lambda control: structure.components(graph.indptr, graph.indices, control), "components"
    )
