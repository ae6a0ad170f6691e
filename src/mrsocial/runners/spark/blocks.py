"""What Spark's executors hold and shuffle: runs of a task's output, each for one partition.

A reducer passes most of its partition on unchanged. Such a line is cached once, by the step that first wrote
it, and from then on only its checksum travels.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import NamedTuple
from zlib import crc32

from mrsocial.streaming.lines import KEY_BYTES, partition_of

_BLOCK_BYTES = 1 << 18
_WORTH_CACHING = 1 << 10  # a shorter line should not keep a whole step's output in the cache
_CHECKSUM = slice(KEY_BYTES + 1, KEY_BYTES + 17)


class Block(NamedTuple):
    stage: int  # the number, within its session, of the stage that wrote it
    to: int
    lines: bytes  # none if it stands for the cached line with this checksum
    checksum: bytes = b""  # of a single line that stays in its partition


class Cache(dict[bytes, int]):
    """For one task: the stage whose output holds each cached line of its partition, by checksum."""

    def lines_in(self, blocks: Iterable[Block], stage: int) -> Iterator[bytes]:
        """All that a stage wrote. Its blocks must come before those of the earlier stages."""
        wanted: Counter[bytes] = Counter()
        for block in blocks:
            if block.lines and block.checksum:
                self[block.checksum] = block.stage
            if block.stage != stage:
                yield from [block.lines] * (wanted.pop(block.checksum, 0) if block.lines else 0)
            elif block.lines:
                yield block.lines
            else:
                wanted[block.checksum] += 1


def of_records(
    lines: Iterable[bytes], stage: int, here: int, cache: Mapping[bytes, int], *, caching: bool
) -> Iterator[Block]:
    """With `caching`, the long lines that stay `here` get blocks that later stages can refer to."""
    runs = _Runs(stage)
    for line in lines:
        to, checksum = partition_of(line), line[_CHECKSUM]
        if to == here and checksum in cache:
            yield Block(stage, to, b"", checksum)
        elif to == here and caching and len(line) >= _WORTH_CACHING:
            yield Block(stage, to, line, checksum)
        else:
            yield from runs.add(to, line)
    yield from runs.rest()


def of_text(lines: Iterable[bytes], stage: int, partition: Callable[[bytes], int]) -> Iterator[Block]:
    """Lines that are not our records: a result's, or those of a subclass's own step."""
    runs = _Runs(stage)
    for line in lines:
        yield from runs.add(partition(line), line if line.endswith(b"\n") else line + b"\n")
    yield from runs.rest()


def by_first_field(partitions: int) -> Callable[[bytes], int]:
    return lambda line: crc32(first_field(line)) % partitions


def first_field(line: bytes) -> bytes:
    return line.rstrip(b"\n").partition(b"\t")[0]


def passed_on(blocks: Iterable[Block], stage: int) -> Iterator[Block]:
    """What a missing mapper would write."""
    return (Block(stage, to, b"" if checksum else lines, checksum) for _, to, lines, checksum in blocks)


class _Runs:
    """Joins short lines, since Spark's cost is per item."""

    def __init__(self, stage: int) -> None:
        self._stage = stage
        self._held: dict[int, bytearray] = defaultdict(bytearray)

    def add(self, to: int, line: bytes) -> Iterator[Block]:
        self._held[to] += line
        if len(self._held[to]) >= _BLOCK_BYTES:
            yield Block(self._stage, to, bytes(self._held.pop(to)))

    def rest(self) -> Iterator[Block]:
        return (Block(self._stage, to, bytes(lines)) for to, lines in self._held.items())
