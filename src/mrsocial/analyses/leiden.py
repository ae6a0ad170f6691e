"""The Leiden method (Traag, Waltman and van Eck 2019), which looks for communities of high modularity.

An iteration moves nodes between communities, splits each community into connected groups, contracts the
groups into nodes, and goes on with that smaller network until no two nodes join. Each node is then a
community, which is connected because it was built from connected groups.
"""

import sys
from collections.abc import Callable
from functools import partial
from typing import NamedTuple, Self

import numpy as np

from mrsocial import parallel
from mrsocial.arrays import Floats, Ids
from mrsocial.graph.csr import CSR, indptr_of, spans
from mrsocial.kernels.common.control import Control
from mrsocial.kernels.communities.groups import contract, refine
from mrsocial.kernels.communities.moves import Moves

# A level ends with a sweep that gains at most this much modularity. Later iterations finish the first's work.
_FIRST_TOLERANCE, _TOLERANCE = 1e-2, 1e-4

# One search of two iterations can fall 3% short on a small graph, where more are cheap.
_LINKS_TO_SPEND = 4_000_000
_FEWEST_ITERATIONS, _MOST_ITERATIONS, _MOST_SEARCHES = 2, 4, 8

_LINKS_FOR_THREADS = 1 << 18  # a kernel is done with fewer in about the time that threads take to start
_LONGEST_STRETCH, _FEWEST_STRETCHES = 256, 2048  # of the order in which nodes are visited


class Network(NamedTuple):
    """Nodes that each stand for some people. A strength also counts the weight inside its node, twice."""

    links: CSR
    weights: Floats  # positive; none if all are 1
    strengths: Floats

    @classmethod
    def unweighted(cls, friends: CSR) -> Self:
        return cls(friends, np.empty(0), friends.sizes.astype(np.float64))

    @classmethod
    def weighted(cls, friends: CSR, weights: Floats, heaviest: float) -> Self:
        """Modularity has no unit, so the heaviest friendship can weigh 1, and then no sum overflows."""
        weights = np.minimum(weights, sys.float_info.max) / min(heaviest or 1, sys.float_info.max)
        links, weights = friends.keep(weights > 0), weights[weights > 0]
        return cls(links, weights, sums_by(links.row_indices(), weights, links.rows))


class Found(NamedTuple):
    communities: Ids  # of each node, from 0 without gaps
    modularity: float


def sums_by(labels: Ids, values: Floats, count: int = 0) -> Floats:
    """The sum for each label. NumPy's are whole numbers where there are no values."""
    return np.bincount(labels, values, count).astype(np.float64, copy=False)


def without_gaps(labels: Ids) -> Ids:
    """The same labels in the same order, numbered from 0."""
    is_used = np.zeros(labels.max(initial=0) + 1, np.bool_)
    is_used[labels] = True
    return (np.cumsum(is_used, dtype=np.int32) - np.int32(1)).take(labels)


class Leiden:
    """Searches a network whose strengths add up to `total`, or a part of one."""

    def __init__(self, resolution: float, total: float, seed: int, threads: int | None) -> None:
        self._resolution, self._total = resolution, total
        self._random, self._threads = np.random.default_rng(seed), parallel.thread_count(threads)

    def best(self, network: Network) -> Found:
        """The best of as many searches as the network's size allows."""
        alone = np.arange(network.links.rows, dtype=np.int32)
        if not self._total:
            return Found(alone, 0.0)
        affordable = _LINKS_TO_SPEND // (len(network.links.indices) + len(alone))
        iterations = min(max(affordable, _FEWEST_ITERATIONS), _MOST_ITERATIONS)
        searches = min(max(affordable // iterations, 1), _MOST_SEARCHES)
        found = (self._search(network, alone, iterations) for _ in range(searches))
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
            self._run(network, Moves(network, communities, order, scale, tolerance * self._total / 2).run)
            communities = without_gaps(communities)
            groups = self._refined(network, communities, order, scale)
            if groups.max() + 1 == len(groups):
                return Found(nodes, self._modularity(network))
            network, nodes = self._contracted(network, groups), groups.take(nodes)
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
        self._run(network, partial(refine, network, communities, *members, scale, groups, totals))
        places[members.indices] = everyone
        return without_gaps(places.take(groups))

    def _contracted(self, network: Network, groups: Ids) -> Network:
        members = CSR.grouped(int(groups.max()) + 1, groups)
        room = np.minimum(np.bincount(groups, network.links.sizes).astype(np.int64), members.rows)
        runs = np.array([0, *(run.stop for run in spans(room, _LINKS_FOR_THREADS // 2))])
        places, sizes = indptr_of(room)[runs], np.zeros(members.rows, np.int64)
        indices, weights = np.empty(places[-1], np.int32), np.empty(places[-1])
        self._run(
            network, partial(contract, network, groups, *members, runs, places, sizes, indices, weights)
        )
        indptr = indptr_of(sizes)
        for start, end, place in zip(indptr[runs], indptr[runs[1:]], places, strict=False):
            for array in (indices, weights):
                array[start:end] = array[place : place + end - start]
        links = CSR(indptr, indices[: indptr[-1]])
        return Network(links, weights[: indptr[-1]], sums_by(groups, network.strengths))

    def _modularity(self, network: Network) -> float:
        """Its share of the whole, if each node is a community."""
        between = network.weights.sum() if len(network.weights) else len(network.links.indices)
        shares = network.strengths / self._total
        return float(shares.sum() - between / self._total - self._resolution * (shares * shares).sum())

    def _run(self, network: Network, kernel: Callable[[Control], None]) -> None:
        if len(network.links.indices) < _LINKS_FOR_THREADS:
            kernel(Control())
        else:
            parallel.run(kernel, self._threads, "finding communities")
