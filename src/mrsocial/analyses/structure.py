"""Core numbers and connected components, each in linear time."""

from functools import partial

import numpy as np

from mrsocial import parallel
from mrsocial.arrays import Counts, Ids
from mrsocial.graph import CSR, Graph, adjacency
from mrsocial.kernels.search import structure


def peel(graph: Graph) -> tuple[Ids, Ids]:
    """A degeneracy order, and each person's core number."""
    return peel_lists(adjacency(graph), graph.degrees)


def peel_lists(lists: CSR, degrees: Counts | Ids, file: int = -1) -> tuple[Ids, Ids]:
    """As `peel`. A degree may count unlisted friends, and the descriptor `file` may hold the indices."""
    cores = degrees.astype(np.int32)
    return parallel.run_one(partial(structure.peel, *lists, cores, file), "cores"), cores


def component_labels(graph: Graph) -> Ids:
    """For each person, the first person of their component."""
    return parallel.run_one(
        lambda control: structure.components(graph.indptr, graph.indices, control), "components"
    )
