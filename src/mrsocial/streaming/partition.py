"""What a reducer is given: one partition's records, grouped by tag.

A reducer can therefore read tags in the order it needs, and more than once, whatever order they came in.
They spill to disk, which leaves memory to what the reducer chooses to hold.
"""

import os
from collections.abc import Generator, Iterable, Iterator
from typing import IO, NamedTuple

import numpy as np

from mrsocial.arrays import Counts, Ids
from mrsocial.errors import InputError
from mrsocial.graph.csr import CSR, indptr_of
from mrsocial.graph.rows import split_rows
from mrsocial.kernels.text import fields, keyed
from mrsocial.kernels.text.name_table import NameTable
from mrsocial.names import Names
from mrsocial.runtime.disks import temporary_file
from mrsocial.streaming.records import line_records

_HELD_BYTES = 4 << 20  # a small partition never touches the disk
_BLOCK_BYTES = 1 << 20


class Rows(NamedTuple):
    """Parsed records, a row for each. A head whose list was split has several rows."""

    heads: Ids
    lists: CSR
    values: Counts

    def pairs(self, renumbered: Ids) -> tuple[Ids, Ids]:
        """Each listed person's head, and that person, by their new numbers."""
        return np.repeat(renumbered[self.heads], self.lists.sizes), renumbered[self.lists.indices]

    def by_head(self, people: int) -> CSR:
        """One sorted list for each of `people`, without repeats."""
        return CSR.from_pairs(people, np.repeat(self.heads, self.lists.sizes), self.lists.indices)


class Partition:
    def __init__(self, index: int) -> None:
        self.index = index
        self.size = 0  # bytes of all its records
        self._recent: dict[str, bytearray] = {}
        self._blocks: dict[str, list[bytes | tuple[int, int]]] = {}
        self._spill: IO[bytes] | None = None

    def add(self, tag: str, lines: bytes) -> None:
        self.size += len(lines)
        recent = self._recent.setdefault(tag, bytearray())
        recent += lines
        if len(recent) < _BLOCK_BYTES:
            return
        stored = self._blocks.setdefault(tag, [])
        if self.size <= _HELD_BYTES:
            stored.append(bytes(recent))
        else:
            self._spill = self._spill or temporary_file()
            stored.append((self._spill.tell(), self._spill.write(recent)))
            self._spill.flush()
        recent.clear()

    def close(self) -> None:
        if self._spill:
            self._spill.close()

    def has(self, tag: str) -> bool:
        return tag in self._recent

    def blocks(self, tag: str) -> Iterator[bytes]:
        """The tag's records without key and tag, in blocks of whole lines and in no fixed order."""
        for block in self._blocks.get(tag, ()):
            if isinstance(block, bytes):
                yield block
            elif self._spill:
                yield os.pread(self._spill.fileno(), block[1], block[0])
        if self._recent.get(tag):
            yield bytes(self._recent[tag])

    def fields(self, tag: str) -> Iterator[list[str]]:
        """Each record's fields, for tags that have few."""
        return split_rows(self.blocks(tag))

    def stream(
        self, tag: str, table: NameTable, values: int = 0, *, add_names: bool = True
    ) -> Iterator[Rows]:
        """The tag's `list_records`, a block at a time, with names numbered by `table`.

        Heads are added to the table. Without `add_names`, listed names that it lacks are left out.
        """
        for block in self.blocks(tag):
            heads, numbers, offsets, items = fields.parse(block, table, values, add_names)
            yield Rows(heads, CSR(offsets, items), numbers)

    def rows(self, tag: str, table: NameTable, values: int = 0, *, add_names: bool = True) -> Rows:
        """All that `stream` gives, at once."""
        none = Rows(np.empty(0, np.int32), CSR.empty(0), np.empty((0, values), np.int64))
        parts = [none, *self.stream(tag, table, values, add_names=add_names)]
        lists = CSR(
            indptr_of(np.concatenate([part.lists.sizes for part in parts])),
            np.concatenate([part.lists.indices for part in parts]),
        )
        heads = np.concatenate([part.heads for part in parts])
        return Rows(heads, lists, np.concatenate([part.values for part in parts]))

    def load(self, tag: str, values: int = 0) -> tuple[Names, Rows]:
        """One tag's `rows` by themselves, with their names numbered in sorted order."""
        table = NameTable()
        heads, (indptr, indices), numbers = self.rows(tag, table, values)
        names, renumbered = Names.in_table(table).sorted()
        return names, Rows(renumbered[heads], CSR(indptr, renumbered[indices]), numbers)

    def forward(self, *tags: str, to: int | range | None = None) -> Iterator[bytes]:
        """These tags' records, unchanged, for the next step. By default they stay in this partition."""
        for tag in tags:
            yield from line_records(tag, self.index if to is None else to, self.blocks(tag))


def partitions_in(blocks: Iterable[bytes]) -> Generator[Partition, None, None]:
    """Group records by key. Each partition is valid until the next is asked for."""
    current: Partition | None = None
    left: set[int] = set()
    try:
        for block in blocks:
            at = 0
            while at < len(block):
                index, at, by_tag = keyed.split_by_tag(block, at)
                if current is None or index != current.index:
                    if index in left:
                        raise InputError(
                            "records are not grouped by key; put `LC_ALL=C sort` before the reducer"
                        )
                    if current:
                        yield current
                        current.close()
                    left.add(index)
                    current = Partition(index)
                for tag, lines in by_tag.items():
                    current.add(tag, lines)
        if current:
            yield current
    finally:
        if current:
            current.close()
