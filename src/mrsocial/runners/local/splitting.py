"""Cut files of lines into the inputs of tasks, without handling each short line."""

import os
import sys
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import BinaryIO, NamedTuple

from mrsocial.streaming.lines import KEY_BYTES

_CHUNK_BYTES = 1 << 20


class Extent(NamedTuple):
    path: str
    start: int
    end: int


def extents_by_key(paths: Iterable[str]) -> dict[bytes, list[Extent]]:
    """Where the lines of each key lie, in files of our records."""
    extents: dict[bytes, list[Extent]] = defaultdict(list)
    for path in paths:
        with open(path, "rb", buffering=0) as file:
            start = 0
            for end in _line_ends(file):
                extents[os.pread(file.fileno(), KEY_BYTES, start)].append(Extent(path, start, end))
                start = end
    return extents


def _line_ends(file: BinaryIO) -> Iterator[int]:
    chunk, offset, end = bytearray(_CHUNK_BYTES), 0, 0
    while size := file.readinto(chunk):  # type: ignore[attr-defined]
        at = 0
        while at := chunk.find(b"\n", at, size) + 1:
            yield (end := offset + at)
        offset += size
    if end < offset:
        yield offset


def copy_extents(extents: Iterable[Extent], out: BinaryIO) -> None:
    for path, some in groupby(extents, lambda extent: extent.path):
        with open(path, "rb", buffering=0) as source:
            for _, start, end in some:
                while start < end and (copied := _copy(source.fileno(), start, end - start, out.fileno())):
                    start += copied


def _copy(source: int, start: int, most: int, out: int) -> int:
    if sys.platform == "linux":
        return os.sendfile(out, source, start, most)
    return os.write(out, os.pread(source, min(most, _CHUNK_BYTES), start))


def divide(path: str, size: int, outputs: Iterator[BinaryIO], *, by_key: bool) -> Iterator[tuple[int, int]]:
    """Copy each of a file's `runs` to the next output. Yields each start and length."""
    for run in runs(path, size, by_key=by_key):
        with next(outputs) as out:
            copy_extents([run], out)
        yield run.start, run.end - run.start


def runs(path: str, size: int, *, by_key: bool = False) -> Iterator[Extent]:
    """Runs of whole lines, or of whole keys, of at least `size` bytes. Even an empty file has one."""
    total, start = os.path.getsize(path), 0
    with open(path, "rb") as source:
        while True:
            end = _end_of_line(source, start + max(size, 1) - 1, total)
            end = _end_of_key(source, end, total) if by_key else end
            yield Extent(path, start, end)
            if end == total:
                return
            start = end


def _end_of_line(source: BinaryIO, at: int, total: int) -> int:
    source.seek(at)
    return min(at + len(source.readline()), total)


def _end_of_key(source: BinaryIO, start: int, total: int) -> int:
    """Where the lines end that have the same key as the one at `start`."""

    def key_from(at: int) -> bytes:
        source.seek(_end_of_line(source, at - 1, total))
        return source.readline().partition(b"\t")[0]

    if start == total:
        return total
    key = key_from(start)
    past = bisect_left(range(total), True, start, key=lambda at: key_from(at) != key)
    return _end_of_line(source, past - 1, total)
