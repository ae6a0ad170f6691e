"""Records as lines of text, which is all that Hadoop streaming and `sort` can carry.

    key <TAB> checksum <TAB> kind <TAB> piece <TAB> packed arrays

The key names a partition, and the checksum covers all that follows it. The piece is `-`, unless a long
record has been cut into several lines.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from mrsocial.errors import MrsocialError
from mrsocial.kernels.text.packed import checksum

LONGEST_PIECE = 1 << 19  # Hadoop holds a line in memory several times over

# Hadoop hashes a key as a number in base 31. With this prefix and three such digits, the hash is the
# partition's own number, so reducer i of as many as there are partitions gets partition i.
_KEY_PREFIX, _BASE, _ZERO = b"part-bfiquq", 31, ord("A")
KEY_BYTES = len(_KEY_PREFIX) + 3

_WHOLE = b"-"
_START = re.compile(_KEY_PREFIX + rb"[A-_]{3}\t([0-9a-f]{16})\t(\w+)\t([-/\w]+)\t")


class DamagedRecords(MrsocialError):
    """Records were lost, cut, doubled or altered between two tasks."""


class Line(NamedTuple):
    """A line without its key, so that it can be sent to any partition."""

    kind: str
    checksum: int
    piece: bytes
    text: bytes
    start: int  # of the packed arrays in `text`

    @classmethod
    def of(cls, kind: str, piece: bytes, packed: bytes) -> "Line":
        checked = b"%b\t%b\t%b\n" % (kind.encode(), piece, packed)
        value = checksum(checked)
        text = b"\t%016x\t%b" % (value, checked)
        return cls(kind, value, piece, text, len(text) - len(packed) - 1)

    @property
    def packed(self) -> memoryview:
        return memoryview(self.text)[self.start : -1]

    @property
    def record_id(self) -> bytes:
        """What the lines of one record share. Equal records have the same."""
        return b"%016x" % self.checksum if self.piece == _WHOLE else self.piece.partition(b"/")[0]


def lines_of(kind: str, packed: bytes, *, may_cut: bool) -> list[Line]:
    if len(packed) <= LONGEST_PIECE or not may_cut:
        return [Line.of(kind, _WHOLE, packed)]
    record_id = checksum(packed)
    return [
        Line.of(kind, b"%016x/%06d" % (record_id, number), packed[start : start + LONGEST_PIECE])
        for number, start in enumerate(range(0, len(packed), LONGEST_PIECE))
    ]


def key_of(partition: int) -> bytes:
    digits = partition // _BASE**2, partition // _BASE % _BASE, partition % _BASE
    return _KEY_PREFIX + bytes(_ZERO + digit for digit in digits)


def partition_of(line: bytes, start: int = 0) -> int:
    """The inverse of `key_of`, for the key at `start`."""
    high, middle, low = line[start + len(_KEY_PREFIX) : start + KEY_BYTES]
    return ((high - _ZERO) * _BASE + middle - _ZERO) * _BASE + low - _ZERO


def is_key(text: bytes) -> bool:
    return text.startswith(_KEY_PREFIX)


def joined(pieces: Sequence[Line]) -> bytes | memoryview:
    """The packed arrays of one record, from its lines in order."""
    if pieces[0].piece == _WHOLE:
        return pieces[0].packed
    packed = b"".join(line.packed for line in pieces)
    if b"%016x" % checksum(packed) != pieces[0].record_id:
        raise DamagedRecords("a piece of a long record is missing")
    return packed


def read_lines(chunks: Iterable[bytes]) -> Iterator[tuple[int, Line]]:
    """Each line of a stream with its partition, once its checksum has been checked."""
    held: list[bytes] = []
    for chunk in chunks:
        start = 0
        while end := chunk.find(b"\n", start) + 1:
            if held:
                whole = b"".join([*held, memoryview(chunk)[:end]])
                held.clear()
                yield _parse(whole, 0, len(whole))
            else:
                yield _parse(chunk, start, end)
            start = end
        if start < len(chunk):
            held.append(chunk[start:])
    if held:
        raise DamagedRecords("the records end in the middle of a line; an earlier stage was cut short")


def _parse(chunk: bytes, start: int, end: int) -> tuple[int, Line]:
    if not (found := _START.match(chunk, start, end)):
        shown = chunk[start : min(end - 1, start + 40)].decode(errors="replace")
        raise DamagedRecords(f"{shown!r} is not a record: it is damaged, or a mapper is missing before this")
    value, kind, piece = found.groups()
    if checksum(memoryview(chunk)[found.start(2) : end]) != int(value, 16):
        raise DamagedRecords("a record is damaged: it was cut or altered after an earlier stage wrote it")
    partition = partition_of(chunk, start)
    start += KEY_BYTES
    return partition, Line(kind.decode(), int(value, 16), piece, chunk[start:end], found.end() - start)
