"""Lists of people, end to end in one array (compressed sparse rows)."""

from typing import NamedTuple

import numpy as np

from mrsocial import parallel
from mrsocial.arrays import Counts, Ids, Mask, Offsets
from mrsocial.kernels import csr


def offsets_of(sizes: Counts | Ids) -> Offsets:
    """Where each of a run of lists starts, and where the last ends."""
    offsets = np.zeros(len(sizes) + 1, np.int64)
    np.cumsum(sizes, out=offsets[1:])
    return offsets


def spans(costs: Counts, budget: int) -> list[slice]:
    """Cut a sequence into runs that cost about `budget` each."""
    totals = np.cumsum(costs)
    ends = [*(np.flatnonzero(np.diff(totals // budget)) + 1).tolist(), len(costs)]
    return [slice(start, end) for start, end in zip([0, *ends], ends, strict=False) if start < end]


class Lists(NamedTuple):
    """List `i` is `items[offsets[i]:offsets[i + 1]]`."""

    offsets: Offsets
    items: Ids

    @classmethod
    def from_pairs(
        cls, rows: int, heads: Ids, items: Ids, *, both_ways: bool = False, threads: int | None = 1
    ) -> "Lists":
        """Sorted lists without repeats, in which `heads[i]` lists `items[i]`.

        With `both_ways` each is also listed by the other, and nobody by themselves.
        """
        heads, items = np.ascontiguousarray(heads, np.int32), np.ascontiguousarray(items, np.int32)
        scattered = parallel.run_one(lambda control: csr.scatter(rows, heads, items, both_ways, control))
        return cls(*scattered).sorted_in_place(threads)

    @classmethod
    def empty(cls, rows: int) -> "Lists":
        return cls(np.zeros(rows + 1, np.int64), np.empty(0, np.int32))

    @classmethod
    def of_one(cls, items: Ids) -> "Lists":
        """A list for each item, holding just that."""
        return cls(np.arange(len(items) + 1), np.ascontiguousarray(items, np.int32))

    def sorted_in_place(self, threads: int | None = 1) -> "Lists":
        """Sort each list and drop its repeats. The arrays are reused, so only the result stays valid."""
        sizes = np.empty(self.rows, np.int64)
        parallel.run(lambda control: csr.sort_rows(self.offsets, self.items, sizes, control), threads)
        csr.close_gaps(self.offsets, self.items, sizes)
        return Lists(self.offsets, self.items[: self.offsets[-1]])

    @property
    def rows(self) -> int:
        return len(self.offsets) - 1

    @property
    def sizes(self) -> Counts:
        return np.diff(self.offsets)

    def row(self, index: int) -> Ids:
        return self.items[self.offsets[index] : self.offsets[index + 1]]

    def span(self, rows: slice) -> "Lists":
        """A run of the lists, without a copy of their items."""
        offsets = self.offsets[rows.start : rows.stop + 1]
        return Lists(offsets - offsets[0], self.items[offsets[0] : offsets[-1]])

    def row_of_each_item(self) -> Ids:
        return np.repeat(np.arange(self.rows, dtype=np.int32), self.sizes)

    def take(self, rows: Ids) -> "Lists":
        """These lists, in this order."""
        offsets = offsets_of(self.offsets[1:][rows] - self.offsets[rows])
        return Lists(offsets, csr.gather(self.offsets, self.items, rows.astype(np.int32), offsets[-1]))

    def keep(self, wanted: Mask) -> "Lists":
        """The same lists with only the items at which `wanted` is true."""
        return Lists(*csr.keep(*self, wanted.view(np.uint8)))
