"""Breadth-first searches from many people: whom they reach, and the sums of their distances.

Up to 512 searches advance together, a bit each in one cache line per person, so a friendship is read
once for all of them (Then et al., "The More the Merrier", 2014). Each level either pushes from the
frontier or pulls into those not yet reached, whichever reads less (Beamer et al., 2012). Where the
searches seldom meet, as on a long path, the kernel runs them one by one.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeVar

import numpy as np

from mrsocial import parallel
from mrsocial.analyses.structure import component_labels
from mrsocial.arrays import Counts, Ids, Mask, Offsets
from mrsocial.graph import Graph
from mrsocial.kernels import searches
from mrsocial.kernels.searches import BATCH, Searcher
from mrsocial.lists import offsets_of

Result = TypeVar("Result")

NO_LIMIT = np.iinfo(np.int64).max
_RECORDED_BYTES = 1 << 29  # a thread's table of distances; batches narrow, down to 64 searches, to fit it


class Batches(NamedTuple):
    """Batch `i` is `sources[starts[i]:starts[i + 1]]`, in the component from `firsts[i]` to `ends[i]`."""

    sources: Ids
    starts: Offsets
    firsts: Ids
    ends: Ids


class Layout:
    """A graph renumbered by component, then by falling degree. All methods speak in these places.

    A search then touches one range of memory, the busiest people share the cache, and a pull meets
    them first. Person `order[i]` is at place `i`, and `place` is the inverse.
    """

    def __init__(self, graph: Graph) -> None:
        labels, degrees = component_labels(graph), graph.degrees
        self.order = _by_component_and_degree(labels, degrees)
        self.people = len(self.order)
        self.place = np.empty_like(self.order)
        self.place[self.order] = np.arange(self.people, dtype=np.int32)
        self.degrees = degrees[self.order]
        self.indptr = offsets_of(self.degrees)
        self.indices = parallel.run_one(
            lambda control: searches.renumbered(
                graph.indptr, graph.indices, self.order, self.place, self.indptr, control
            )
        )
        sizes = np.bincount(labels)
        sizes = sizes[sizes > 0]
        # Where each person's component starts, and how many it holds.
        self.firsts = np.repeat(offsets_of(sizes)[:-1].astype(np.int32), sizes)
        self.sizes = np.repeat(sizes, sizes)

    def huddled(self, wanted: Mask) -> Ids:
        """The wanted places, by component, in an order that makes good batches."""
        flags = wanted.view(np.uint8)
        return parallel.run_one(
            lambda control: searches.in_huddles(self.indptr, self.indices, flags, control)
        )

    def count_within(self, sources: Ids, depth: int, threads: int | None) -> Counts:
        """How many others are at most `depth` steps from each source."""
        counts = np.empty(len(sources), np.int64)
        self._search(
            sources, lambda searcher: searcher.count_within(min(depth, self.people), counts), threads
        )
        return counts

    def totals(self, sources: Ids, threads: int | None, limits: Counts | None = None) -> tuple[Counts, int]:
        """Each source's sum of distances, and how many searches were cut off.

        A sum above the source's limit, which its whole component shares, may be only a lower bound.
        """
        totals = np.empty(len(sources), np.int64)
        ceilings = np.full(len(sources), NO_LIMIT) if limits is None else limits

        def work(searcher: Searcher) -> int:
            searcher.add_distances(ceilings, totals)
            return searcher.cut_off

        return totals, sum(self._search(sources, work, threads))

    def moments(self, sources: Ids, threads: int | None) -> tuple[Counts, Counts, int]:
        """What `Searcher.add_moments` finds for the sources and for everyone, and the longest distance."""
        totals = np.empty(len(sources), np.int64)
        largest = int(self.sizes[sources].max(initial=1))
        width = 64 * max(1, min(BATCH // 64, _RECORDED_BYTES // largest // 64, -(-len(sources) // 64)))

        def work(searcher: Searcher) -> tuple[Counts, int]:
            moments = np.zeros((self.people, 2), np.int64)
            searcher.add_moments(largest * width, totals, moments)
            return moments, searcher.deepest

        parts, depths = zip(*self._search(sources, work, threads, width), strict=True)
        return totals, sum(parts[1:], parts[0]), max(depths)

    def _search(
        self, sources: Ids, work: Callable[[Searcher], Result], threads: int | None, width: int = BATCH
    ) -> list[Result]:
        """Sources must be distinct, and those of a component adjacent."""
        firsts = self.firsts[sources]
        starts = np.flatnonzero(rank_in_run(firsts) % width == 0)
        ends = firsts[starts] + self.sizes[sources[starts]].astype(np.int32)
        batches = Batches(sources, np.append(starts, len(sources)), firsts[starts], ends)
        return parallel.run(
            lambda control: work(Searcher(self.indptr, self.indices, batches, control)),
            min(parallel.thread_count(threads), max(len(starts), 1)),
            "searches",
            len(sources),
        )


def rank_in_run(groups: Ids) -> Counts:
    """Each item's position within its run of equal values.

    >>> rank_in_run(np.array([7, 7, 7, 2, 5, 5])).tolist()
    [0, 1, 2, 0, 0, 1]
    """
    starts = np.flatnonzero(np.diff(groups, prepend=-1))
    return np.arange(len(groups)) - np.repeat(starts, np.diff(starts, append=len(groups)))


def _by_component_and_degree(labels: Ids, degrees: Counts) -> Ids:
    # NumPy sorts 16-bit keys by radix, and the order among the very largest degrees hardly matters.
    order = np.argsort(~np.minimum(degrees, 0xFFFF).astype(np.uint16), kind="stable")
    return order[np.argsort(labels[order], kind="stable")].astype(np.int32)
