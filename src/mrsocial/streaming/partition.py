"""What a reducer is given: one partition's records, by kind.

It can read the kinds in the order that it needs, and more than once. Records of one kind come in an order
that depends on their content alone, so the shuffle cannot change what a task writes.
"""

from collections import defaultdict
from collections.abc import Generator, Iterable, Iterator
from itertools import groupby
from operator import itemgetter
from typing import TypeVar

from mrsocial.errors import MrsocialError
from mrsocial.streaming.ledger import Seal
from mrsocial.streaming.lines import KEY_BYTES, Line, joined, read_lines
from mrsocial.streaming.records import Record, Rows
from mrsocial.streaming.spill import Handle, Spool

Kind = TypeVar("Kind", bound=Record)
RowsKind = TypeVar("RowsKind", bound=Rows)


class Failure(Record):
    """Written by a stage of a pipe that has failed, since a shell reports only the last stage's status."""


class EarlierStageFailed(MrsocialError):
    """A stage before this one in a pipe has failed, and has printed the cause."""


class Partition:
    def __init__(self, index: int, spool: Spool) -> None:
        self.index, self._spool = index, spool
        self.seals: list[Seal] = []
        self.received = 0  # the sum of the other lines' checksums
        self._lines: dict[str, list[tuple[Line, Handle]]] = defaultdict(list)

    def add(self, line: Line) -> None:
        if line.kind == Failure.__name__:
            raise EarlierStageFailed
        self._spool.skip(KEY_BYTES)
        if line.kind == Seal.__name__:
            self.seals.append(Seal.unpack(line.packed))
            self._spool.skip(len(line.text))
            return
        self.received += line.checksum
        self._lines[line.kind].append((line._replace(text=b""), self._spool.add(line.text)))

    @property
    def is_empty(self) -> bool:
        return not self._lines

    def each(self, kind: type[Kind]) -> Iterator[Kind]:
        """The records of a kind, one at a time."""
        for _, group in groupby(self._sorted(kind.__name__), lambda entry: entry[0].record_id):
            entries = list(group)
            pieces = {line.piece: (line, handle) for line, handle in entries}
            packed = joined([self._line(*entry) for entry in pieces.values()])
            for _ in range(len(entries) // len(pieces)):  # equal records share their pieces
                yield kind.unpack(packed)

    def rows(self, kind: type[RowsKind]) -> RowsKind:
        """All the records of a kind as one, which may have no rows."""
        return kind.joined(self.each(kind))

    def forward(self, *kinds: type[Record]) -> Iterator[Line]:
        """These kinds, unchanged, for the same partition in the next step."""
        return (self._line(*entry) for kind in kinds for entry in self._sorted(kind.__name__))

    def forward_except(self, *kinds: type[Record]) -> Iterator[Line]:
        others = sorted(self._lines.keys() - {kind.__name__ for kind in kinds})
        return (self._line(*entry) for name in others for entry in self._sorted(name))

    def kinds(self) -> list[str]:
        return sorted(self._lines)

    def discard(self, kind: type[Record]) -> None:
        self._lines.pop(kind.__name__, None)

    def _sorted(self, kind: str) -> list[tuple[Line, Handle]]:
        return sorted(self._lines.get(kind, ()), key=lambda entry: (entry[0].record_id, entry[0].piece))

    def _line(self, line: Line, handle: Handle) -> Line:
        return line._replace(text=self._spool.read(handle))


def partitions_in(chunks: Iterable[bytes], spool: Spool | None = None) -> Generator[Partition, None, None]:
    """The partitions in records that are sorted by key. Each is valid until the next is asked for."""
    spool = spool or Spool()
    for index, lines in groupby(read_lines(chunks), itemgetter(0)):
        with spool:
            partition = Partition(index, spool)
            for _, line in lines:
                partition.add(line)
            yield partition


def shuffled(chunks: Iterable[bytes], spool: Spool) -> list[Partition]:
    """The partitions in records that come in any order."""
    found: dict[int, Partition] = {}
    for index, line in read_lines(chunks):
        if index not in found:
            found[index] = Partition(index, spool)
        found[index].add(line)
    return [found[index] for index in sorted(found)]
