"""Closeness centrality: everyone's exact score, the exact top k, or estimates from a sample.

A person's score is (r - 1)² / ((n - 1) s), for n people in all, r in the person's component and s the
sum of the distances to them (Wasserman and Faust). It is 0 for someone without friends.

The speed comes from `searches`, which runs 512 breadth-first searches at once. `closeness_top` and
`closeness_sample` need few of them.
"""

import numpy as np

from mrsocial.analyses.closeness_top import best_of
from mrsocial.analyses.searches import Layout
from mrsocial.arrays import Ids
from mrsocial.graph import Graph


def top_people(graph: Graph, k: int, threads: int | None) -> Ids:
    """The numbers of the `k` people of highest closeness: best first, and then by number.

    >>> top_people(Graph.from_pairs(["ab", "bc", "cd"]), 3, None).tolist()
    [1, 2, 0]
    """
    layout = Layout(graph)
    if k < 1 or not layout.people:
        return np.empty(0, np.int32)
    return best_of(layout, np.ones(layout.people, np.bool_), k, threads).people
