"""Whom a partition's people reach through their friends' lists, in memory that does not grow with the graph.

Hubs' lists go to every partition, so together the lists can be far larger than the block. They are spread
over slices on disk, by the people whom they list, and each slice is searched by itself.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain

import numpy as np

from mrsocial import parallel
from mrsocial.arrays import Counts, Ids
from mrsocial.graph.csr import CSR, indptr_of, spans
from mrsocial.kernels.common import csr
from mrsocial.kernels.common.numbering import Numbering
from mrsocial.kernels.search.reach import BoundedBFS, count_unions, row_sums
from mrsocial.reducers.graph import Block
from mrsocial.streaming.spill import PairBuckets

SLICE_ENTRIES = 1 << 20  # or twice the block's, since each slice costs a pass over the block
_REACHED_PER_BATCH = 1 << 20

Lists = Iterable[tuple[Ids, CSR]]  # people, and a list for each


class Reach(PairBuckets):
    """The `frontiers` are friends' lists. The `known` are own people's, of others whom they have reached.

    `size` is how many entries both have, and `number` may give the listed people other numbers.
    In a search, own people come first, then their friends, and then the people of the slice.
    """

    def __init__(
        self,
        block: Block,
        frontiers: Lists,
        known: Lists,
        size: int,
        number: Callable[[Ids], Ids] = np.asarray,
    ) -> None:
        super().__init__()
        own, friends = Numbering([block.people]), Numbering([block.friends.indices])
        self._own, self._rows, self._number = len(own), len(own) + len(friends), number
        self._first = CSR(block.friends.indptr, friends.number(block.friends.indices) + np.int32(self._own))
        self._selves, self._sizes = number(block.people), np.zeros(self._rows, np.int64)
        # A search also has some bytes for each person whom the slice could list.
        entries = size + len(block.friends.indices) + int(self._selves.max(initial=0))
        self._slices = entries // max(SLICE_ENTRIES, 2 * len(block.friends.indices)) + 1
        selves = CSR.of_one(block.people)
        for people, lists in chain([(block.people, selves), (block.people, block.friends)], known):
            self._spread(own.number(people), lists)
        for people, lists in frontiers:
            self._spread(friends.number(people) + np.int32(self._own), lists)
        walks = row_sums(*self._first, self._sizes, _REACHED_PER_BATCH) + self._sizes[: self._own]
        self._batches = spans(walks, _REACHED_PER_BATCH)

    def counts(self) -> Counts:
        """How many others each person reaches."""
        # Each person's rows are their friends' and then their own. The first has about the longest list.
        own = np.arange(self._own, dtype=np.int32)
        ends = self._first.indptr[1:]
        groups = CSR(indptr_of(self._first.sizes + 1), np.insert(self._first.indices, ends, own))
        order = np.argsort(groups.indices[groups.indptr[:-1]], kind="stable")
        groups, counts = groups.take(order), np.full(self._own, -1, np.int64)
        for lists, people in map(self._slice, range(self._slices)):
            counts[order] += parallel.run_one(
                partial(count_unions, *groups, *lists, people), "finding friends"
            )
        return counts

    def newly_reached(self) -> Iterator[tuple[slice, CSR]]:
        """Rows of the block, and some of those whom they did not know of. A row comes once for each slice."""
        return ((self._batches[batch], lists) for batch, lists in self._pieces(only_new=True))

    def all_reached(self) -> Iterator[tuple[slice, CSR]]:
        """Rows of the block, and sorted lists of all the others whom they reach."""
        if self._slices == 1:
            yield from ((self._batches[batch], lists) for batch, lists in self._pieces(only_new=False))
            return
        with PairBuckets() as by_batch:
            for batch, lists in self._pieces(only_new=False):
                by_batch.put(batch, lists.row_indices(), lists.indices)
            for batch, rows in enumerate(self._batches):
                yield rows, CSR.from_pairs(rows.stop - rows.start, *by_batch.pop(batch))

    def _spread(self, rows: Ids, lists: CSR) -> None:
        self._sizes[rows] += lists.sizes
        for span in spans(lists.sizes, _REACHED_PER_BATCH // 4):
            some = lists.span(span)
            starts, heads, places = csr.by_remainder(
                rows[span], some.indptr, self._number(some.indices), self._slices
            )
            for index, entries in CSR(starts, places).filled_rows():
                self.put(index, heads[starts[index] : starts[index + 1]], entries)

    def _slice(self, index: int) -> tuple[CSR, int]:
        """Its part of each row's list, and how many people it may list."""
        lists = CSR.grouped(self._rows, *self.pop(index))
        return lists, int(lists.indices.max(initial=0)) + 1

    def _pieces(self, only_new: bool) -> Iterator[tuple[int, CSR]]:
        for index, (lists, people) in enumerate(map(self._slice, range(self._slices))):
            lists.indices[:] += self._rows
            search = BoundedBFS(self._first, lists, lists, 2, self._rows + people)
            for batch, rows in enumerate(self._batches):
                own = np.arange(rows.start, rows.stop, dtype=np.int32)
                found = CSR(*parallel.run_one(partial(search.lists, own, only_new), "finding friends"))
                reached = (found.indices - self._rows) * self._slices + index
                is_other = (found.indices >= self._rows) & (reached != self._selves[rows].repeat(found.sizes))
                yield batch, CSR(found.indptr, reached).keep(is_other)
