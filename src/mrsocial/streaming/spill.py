"""Keep on disk what a task need not hold in memory."""

import os
from collections import defaultdict
from collections.abc import Iterator
from typing import IO, Self

import numpy as np

from mrsocial.arrays import Ids
from mrsocial.runtime.disks import temporary_file

HELD_BYTES = 4 << 20  # a small partition never touches the disk

Handle = bytes | tuple[int, int]


class Spool:
    """Byte strings that can be read back in any order."""

    def __init__(self) -> None:
        self._held = 0
        self._file: IO[bytes] | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.clear()

    def add(self, content: bytes) -> Handle:
        if self._held + len(content) <= HELD_BYTES:
            self._held += len(content)
            return content
        self._file = self._file or temporary_file()
        return self._file.tell(), self._file.write(content)

    def skip(self, size: int) -> None:
        """Pass over bytes of the input that will not be needed again."""

    def read(self, handle: Handle) -> bytes:
        if isinstance(handle, bytes):
            return handle
        assert self._file
        self._file.flush()
        return os.pread(self._file.fileno(), handle[1], handle[0])

    def clear(self) -> None:
        file, self._file, self._held = self._file, None, 0
        if file:
            file.close()


class InPlace(Spool):
    """Stands in for a spool where the strings are read from a file, in order, and so need no copy."""

    def __init__(self, file: IO[bytes]) -> None:
        super().__init__()
        self._descriptor, self._position = file.fileno(), file.tell()

    def add(self, content: bytes) -> Handle:
        self._position += len(content)
        return self._position - len(content), len(content)

    def skip(self, size: int) -> None:
        self._position += size

    def read(self, handle: Handle) -> bytes:
        assert isinstance(handle, tuple)
        return os.pread(self._descriptor, handle[1], handle[0])


class PairBuckets(Spool):
    """Pairs of numbers, sorted into numbered buckets."""

    def __init__(self) -> None:
        super().__init__()
        self._buckets: dict[int, list[Handle]] = defaultdict(list)

    def put(self, bucket: int, some: Ids, others: Ids) -> None:
        self._buckets[bucket].append(self.add(b"".join([some.data, others.data])))

    def pop(self, bucket: int) -> tuple[Ids, Ids]:
        handles = self._buckets.pop(bucket, [])
        size = sum(len(each) if isinstance(each, bytes) else each[1] for each in handles)
        pairs, end = np.empty((2, size // 8), np.int32), 0
        for part in self._parts(handles):
            pairs[:, end : end + part.shape[1]] = part
            end += part.shape[1]
        return pairs[0], pairs[1]

    def _parts(self, handles: list[Handle]) -> Iterator[Ids]:
        return (np.frombuffer(self.read(handle), np.int32).reshape(2, -1) for handle in handles)
