"""Adjacency lists that spill to disk where they outgrow a task's memory."""

import mmap
import os
import pickle
from collections.abc import Iterable

import numpy as np

from mrsocial.arrays import Ids
from mrsocial.graph.csr import CSR, indptr_of
from mrsocial.kernels.common import csr
from mrsocial.runtime.disks import filling_temporary, temporary_file
from mrsocial.streaming.partition import Rows

HELD_BYTES = 192 << 20  # two such CSRs and the names leave a 1 GiB task room to work


class SpillableCSR:
    """Parsed records, gathered into a list per head. Large ones live in a mapped file."""

    def __init__(self, blocks: Iterable[Rows]) -> None:
        self._file = temporary_file()
        self._mapping: mmap.mmap | None = None
        self._blocks = 0
        self._sizes = [(np.empty(0, np.int32), np.empty(0, np.int64))]
        for rows in blocks:
            pickle.dump(rows, self._file)
            self._blocks += 1
            self._sizes.append((rows.heads, rows.lists.sizes))

    def by_head(self, renumbered: Ids) -> CSR:
        """A list for each person, with everyone given their new number. Call it once."""
        sizes = np.zeros(len(renumbered), np.int64)
        for heads, counts in self._sizes:
            np.add.at(sizes, renumbered[heads], counts)
        lists = CSR(indptr_of(sizes), self._allocate(int(sizes.sum())))
        cursor = lists.indptr.copy()
        with self._file as file:
            file.seek(0)
            for _ in range(self._blocks):
                heads, (offsets, items), _ = pickle.load(file)
                csr.place(renumbered[heads], offsets, renumbered[items], cursor, lists.indices)
                self.release_pages()
        self._sizes.clear()
        return lists

    def release_pages(self) -> None:
        """Hand pages back to the system's cache, where they no longer count against the task."""
        if self._mapping:
            self._mapping.madvise(mmap.MADV_DONTNEED)

    def _allocate(self, items: int) -> Ids:
        if 4 * items <= HELD_BYTES:
            return np.empty(items, np.int32)
        with filling_temporary(), temporary_file() as file:
            if hasattr(os, "posix_fallocate"):  # a full disk is then an error here, not a crash later
                os.posix_fallocate(file.fileno(), 0, 4 * items)
            file.truncate(4 * items)
            self._mapping = mmap.mmap(file.fileno(), 0)
        return np.frombuffer(self._mapping, np.int32)
