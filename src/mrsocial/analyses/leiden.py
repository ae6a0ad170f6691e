"""The Leiden method (Traag, Waltman and van Eck 2019), which looks for communities of high modularity.

An iteration moves nodes between communities, splits each community into connected groups, contracts the
groups into nodes, and goes on with that smaller network until no two nodes join. Each node is then a
community, which is connected because it was built from connected groups.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from mrsocial import parallel
from mrsocial.analyses.networks import Network
from mrsocial.arrays import Floats, Ids
from mrsocial.graph import CSR
from mrsocial.kernels.communities.groups import refine
from mrsocial.kernels.communities.moves import Moves

# A level ends with a sweep that gains at most this much modularity. Later iterations finish the first's work.
_FIRST_TOLERANCE, _TOLERANCE = 1e-2, 1e-4

# One search of two iterations can fall 3% short on a small graph, where more are cheap.
_LINKS_TO_SPEND = 4_000_000
_FEWEST_ITERATIONS, _MOST_ITERATIONS, _MOST_SEARCHES = 2, 4, 8

_LONGEST_STRETCH, _FEWEST_STRETCHES = 256, 2048  # of the order in which nodes are visited


class Found(NamedTuple):
    communities: Ids  # of each node, from 0 without gaps
    modularity: float


def modularity(between: float, strengths: Floats, total: float, resolution: float) -> float:
    """Of communities with these strengths and this weight of links between them; 0 without any weight."""
    return float(1 - between / total - resolution * np.square(strengths / total).sum()) if total else 0.0


def without_gaps(labels: Ids) -> Ids:
    """The same labels in the same order, numbered from 0."""
    is_used = np.zeros(labels.max(initial=0) + 1, np.bool_)
    is_used[labels] = True
    return (np.cumsum(is_used, dtype=np.int32) - np.int32(1)).take(labels)


class Leiden:
    """Searches a network whose strengths add up to `total`, of which small components may be left out."""

    def __init__(self, resolution: float, total: float, seed: int, threads: int | None) -> None:
        self._resolution, self._total = resolution, total
        self._random, self._threads = np.random.default_rng(seed), parallel.thread_count(threads)

    def best(self, network: Network, *starts: Ids) -> Found:
        """The best of a search from each of `starts`, and as many from scratch as the size allows."""
        alone = np.arange(network.links.rows, dtype=np.int32)
        if not self._total or not len(alone):
            return Found(alone, 0.0)
        affordable = _LINKS_TO_SPEND // (len(network.links.indices) + len(alone))
        iterations = min(max(affordable, _FEWEST_ITERATIONS), _MOST_ITERATIONS)
        searches = min(max(affordable // iterations, 1), _MOST_SEARCHES)
        found = (self._search(network, start, iterations) for start in [*starts, *[alone] * searches])
        return max(found, key=lambda each: each.modularity)

    def _search(self, network: Network, start: Ids, iterations: int) -> Found:
        found = self._iterate(network, start, _FIRST_TOLERANCE)
        for _ in range(iterations - 1):
            further = self._iterate(network, found.communities, _TOLERANCE)
            if further.modularity <= found.modularity:
                break
            found = further
        return found

    def _iterate(self, network: Network, start: Ids, tolerance: float) -> Found:
        nodes, communities = np.arange(len(start), dtype=np.int32), start.copy()
        scale = self._resolution / self._total
        while True:
            order = self._order(len(communities))
            moves = Moves(network, communities, order, scale, tolerance * self._total / 2)
            network.run(moves.run, self._threads)
            del moves  # it would keep this network in memory beside the next two
            communities = without_gaps(communities)
            groups = self._refined(network, communities, order, scale)
            if groups.max() + 1 == len(groups):
                between = network.outward_weights().sum()
                return Found(nodes, modularity(between, network.strengths, self._total, self._resolution))
            network, nodes = network.contracted(groups, self._threads), groups.take(nodes)
            of_groups = np.empty(network.links.rows, np.int32)
            of_groups[groups] = communities
            communities = of_groups

    def _order(self, nodes: int) -> Ids:
        """Shuffled stretches of nodes. In a large network, shuffling single nodes takes twice as long."""
        stretch = min(nodes // _FEWEST_STRETCHES + 1, _LONGEST_STRETCH)
        starts = self._random.permutation(np.arange(0, nodes, stretch))
        order = np.add.outer(starts, np.arange(stretch)).ravel()
        return order[order < nodes].astype(np.int32)

    def _refined(self, network: Network, communities: Ids, order: Ids, scale: float) -> Ids:
        """Each node's group. A community's groups get neighbouring numbers, which spares the cache."""
        members = CSR.grouped(int(communities.max()) + 1, communities.take(order), order)
        everyone = np.arange(len(order), dtype=np.int32)
        groups, totals, places = everyone.copy(), network.strengths.copy(), np.empty_like(everyone)
        network.run(partial(refine, network, communities, *members, scale, groups, totals), self._threads)
        places[members.indices] = everyone
        return without_gaps(places.take(groups))
