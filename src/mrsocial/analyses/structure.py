"""Cores, components and summary figures. All take linear time."""

import numpy as np

from mrsocial import parallel
from mrsocial.arrays import Counts, Ids
from mrsocial.graph import Graph, subgraph
from mrsocial.kernels import structure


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


def core(graph: Graph, k: int) -> Graph:
    """The k-core: the largest subgraph in which everyone has at least `k` friends.

    >>> core(Graph.from_pairs(["ab", "bc", "ca", "cd"]), 2).names
    ['a', 'b', 'c']
    """
    return subgraph(graph, peel(graph)[1] >= k)


def largest_component(graph: Graph) -> Graph:
    """The connected component with the most people; of several, the one with the smallest name.

    >>> largest_component(Graph.from_pairs(["ab", "xy", "yz"])).names
    ['x', 'y', 'z']
    """
    labels = component_labels(graph)
    return subgraph(graph, labels == np.bincount(labels, minlength=1).argmax())


def stats(graph: Graph) -> dict[str, int]:
    """The figures that ``mrsocial stats`` prints.

    >>> figures = stats(Graph.from_pairs(["ab", "bc", "ca", "xy"]))
    >>> figures["people"], figures["components"], figures["degeneracy"]
    (5, 2, 2)
    """
    sizes = np.bincount(component_labels(graph))
    return stats_from(
        people_by_degree=np.bincount(graph.degrees),
        components=int(np.count_nonzero(sizes)),
        largest=int(sizes.max(initial=0)),
        degeneracy=int(peel(graph)[1].max(initial=0)),
    )


def stats_from(people_by_degree: Counts, components: int, largest: int, degeneracy: int) -> dict[str, int]:
    people = int(people_by_degree.sum())
    return {
        "people": people,
        "friendships": int(people_by_degree @ np.arange(len(people_by_degree))) // 2,
        "components": components,
        "max_degree": int(np.flatnonzero(people_by_degree).max(initial=0)),
        "degeneracy": degeneracy,
        "largest_component": largest,
        "isolated": int(people_by_degree[:1].sum()),
        "median_degree": int(np.searchsorted(np.cumsum(people_by_degree), (people + 1) // 2)),
    }
