"""Breadth-first searches from many people: whom they reach, and the sums of their distances.

Up to 512 searches advance together, a bit each in one cache line per person, so a friendship is read
once for all of them (Then et al., "The More the Merrier", 2014). Each level either pushes from the
frontier or pulls into those not yet reached, whichever reads less (Beamer et al., 2012). Where the
searches seldom meet, as on a long path, the kernel runs them one by one.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np

from mrsocial import parallel
from mrsocial.arrays import Counts, Ids, Mask, Offsets
from mrsocial.graph import Graph
from mrsocial.graph.csr import CSR, indptr_of
from mrsocial.kernels.search import search_order
from mrsocial.kernels.search.searches import BATCH, Searcher

Result = TypeVar("Result")

NO_LIMIT = np.iinfo(np.int64).max
_RECORDED_BYTES = 1 << 29  # a thread's table of distances; batches narrow, down to 64 searches, to fit it


class Batches(NamedTuple):
    """Search `i` starts from the people `sources[offsets[i]:offsets[i + 1]]`.

    Batch `b` is the searches from `starts[b]` to `starts[b + 1]`, among the people `firsts[b]` to `ends[b]`.
    """

    offsets: Offsets
    sources: Ids
    starts: Offsets
    firsts: Ids
    ends: Ids


class Layout:
    """A graph renumbered by component, then by falling degree, then breadth first.

    A search then touches one range of memory, the busiest people share the cache, and a pull meets
    them first. Person `order[i]` is at place `i`, and `place` is the inverse. The methods take
    distinct places, with those of a component next to each other.

    With `ties_by_name`, equal degrees go by name instead: an order that needs no search to find.
    """

    def __init__(self, graph: Graph | CSR, *, ties_by_name: bool = False) -> None:
        self.people = len(graph.indptr) - 1
        everyone, degrees = np.arange(self.people, dtype=np.int32), np.diff(graph.indptr)
        found, components = parallel.run_one(
            partial(search_order.by_locality, graph.indptr, graph.indices, everyone, self.people + 1)
        )
        starts, sizes = _runs(components)
        if ties_by_name:
            components[found], found = components.copy(), everyone
        by_degree = by_falling_degree(degrees[found])
        self.order: Ids = found[by_degree[np.argsort(components[by_degree], kind="stable")]]
        self.place = np.empty_like(everyone)
        self.place[self.order] = everyone
        self.degrees = degrees[self.order]
        self.indptr = indptr_of(self.degrees)
        self.indices = parallel.run_one(
            partial(search_order.renumbered, graph.indptr, graph.indices, self.order, self.place, self.indptr)
        )
        # Where each person's component starts, and how many it holds.
        self.firsts, self.sizes = np.repeat(starts.astype(np.int32), sizes), np.repeat(sizes, sizes)

    def leaves(self) -> tuple[Ids, Ids, Counts]:
        """Those with one friend who has others, that friend, and by how much the leaf's sum is larger.

        A leaf is a step further than its friend from everyone else, so it needs no search of its own.
        """
        leaves = np.flatnonzero((self.degrees == 1) & (self.sizes > 2)).astype(np.int32)
        return leaves, self.indices[self.indptr[leaves]], self.sizes[leaves] - 2

    def localised(self, places: Ids, size: int = BATCH) -> tuple[Ids, Ids]:
        """Sorted `places`, regrouped into BFS balls of about `size` people, and the ball of each.

        Searches from nearby people reach a person at nearly the same level, so they share more visits.
        """
        return parallel.run_one(partial(search_order.by_locality, self.indptr, self.indices, places, size))

    def counts_within(self, sources: Ids, depth: int, threads: int | None) -> Counts:
        """How many others are at most `depth` steps from each source. Any order of sources will do."""
        localised = self.localised(np.sort(sources))[0]
        counts, by_place = np.empty(len(sources), np.int64), np.empty(self.people, np.int64)
        self._search(CSR.of_one(localised), lambda searcher: searcher.count_within(depth, counts), threads)
        by_place[localised] = counts
        return by_place[sources]

    def totals(self, sources: Ids, threads: int | None, width: int = BATCH) -> Counts:
        """Each source's sum of distances, from batches of at most `width` searches."""
        return self.bounds(CSR.of_one(sources), np.full(len(sources), NO_LIMIT), threads, width)[0]

    def bounds(
        self, groups: CSR, limits: Counts, threads: int | None, width: int = BATCH
    ) -> tuple[Counts, Mask]:
        """A lower bound on the sums of distances of each group's members, and which searches finished.

        A search may stop once its bound passes its limit. If it finishes from one person, it is exact.
        """
        totals, finished = np.empty(groups.rows, np.int64), np.empty(groups.rows, np.uint8)
        self._search(
            groups, lambda searcher: searcher.add_distances(limits, totals, finished), threads, width
        )
        return totals, finished.view(np.bool_)

    def moments(self, sources: Ids, threads: int | None) -> tuple[Counts, Counts, int]:
        """What `Searcher.add_moments` finds for the sources and for everyone, and the longest distance."""
        totals = np.empty(len(sources), np.int64)
        largest = int(self.sizes[sources].max(initial=1))
        width = 64 * max(1, min(BATCH // 64, _RECORDED_BYTES // largest // 64, -(-len(sources) // 64)))

        def work(searcher: Searcher) -> tuple[Counts, int]:
            moments = np.zeros((self.people, 2), np.int64)
            searcher.add_moments(largest * width, totals, moments)
            return moments, searcher.deepest

        parts, depths = zip(*self._search(CSR.of_one(sources), work, threads, width), strict=True)
        return totals, sum(parts[1:], parts[0]), max(depths)

    def _search(
        self, groups: CSR, work: Callable[[Searcher], Result], threads: int | None, width: int = BATCH
    ) -> list[Result]:
        leaders = groups.indices[groups.indptr[:-1]]
        starts = np.flatnonzero(rank_in_run(self.firsts[leaders]) % width == 0)
        firsts, sizes = self.firsts[leaders[starts]], self.sizes[leaders[starts]].astype(np.int32)
        batches = Batches(*groups, np.append(starts, groups.rows), firsts, firsts + sizes)
        return parallel.run(
            lambda control: work(Searcher(self.indptr, self.indices, batches, control)),
            min(parallel.thread_count(threads), max(len(starts), 1)),
            "searches",
            groups.rows,
        )


def by_falling_degree(degrees: Counts) -> Counts:
    """A stable order. NumPy sorts 16-bit keys by radix, and the order of larger degrees hardly matters."""
    return np.argsort(~np.minimum(degrees, 0xFFFF).astype(np.uint16), kind="stable")


def rank_in_run(values: Ids | Counts) -> Counts:
    """Each item's position within its run of equal values, none of which is negative.

    >>> rank_in_run(np.array([7, 7, 7, 2, 5, 5])).tolist()
    [0, 1, 2, 0, 0, 1]
    """
    return np.arange(len(values)) - np.repeat(*_runs(values))


def _runs(values: Ids | Counts) -> tuple[Offsets, Counts]:
    starts = np.flatnonzero(np.diff(values, prepend=-1))
    return starts, np.diff(starts, append=len(values))
