"""Sort lines by their bytes, as `LC_ALL=C sort` does, spilling to disk where they outgrow memory."""

import os
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from typing import IO

import numpy as np

from mrsocial import parallel
from mrsocial.arrays import Ids, Text
from mrsocial.errors import MrsocialError
from mrsocial.kernels.text import lines
from mrsocial.kernels.text.sorter import Sorter
from mrsocial.runtime.disks import temporary_file

RUN_BYTES = 256 << 20
_BLOCK_BYTES = 1 << 20
_PIECE_BYTES = 1 << 18  # of sorted lines: whoever takes one finds it in the cache
_BYTES_PER_LINE = 32  # the sorter's two arrays
_BYTES_WORTH_THREADS = 1 << 17


def sorted_order(text: Text, size: int, threads: int | None = 1) -> Ids:
    """The numbers of the lines in the first `size` bytes of a padded text, in sorted order."""
    return _sorted(text, size, threads, numbered=True).order()


def _sorted(text: Text, size: int, threads: int | None, numbered: bool) -> Sorter:
    if size >= 1 << 32:
        raise MrsocialError("more than 4 GiB of names in one process; use a job runner and more --partitions")
    count = parallel.thread_count(threads) if size > _BYTES_WORTH_THREADS else 1
    sorter = Sorter(text, size, count, numbered)
    parallel.run(sorter.histogram, count, "sorting")
    sorter.prefix_sums()
    parallel.run(sorter.scatter, count, "sorting")
    parallel.run_one(sorter.divide, "sorting")
    parallel.run(sorter.finish, count, "sorting")
    return sorter


def sort_lines(
    blocks: Iterable[bytes], threads: int | None = 1, run_bytes: int = RUN_BYTES
) -> Iterator[bytes]:
    """Blocks of whole lines in, the same lines out in order. At most `run_bytes` are sorted at once."""
    held = _Held()
    runs: list[list[tuple[int, int]]] = []
    with ExitStack() as cleanup:
        spill: IO[bytes] | None = None
        for block in blocks:
            held.add(block, run_bytes)
            if held.cost >= run_bytes:
                spill = spill or cleanup.enter_context(temporary_file())
                runs.append([(spill.tell(), spill.write(piece)) for piece in held.drain(threads)])
        if spill is None:
            yield from held.drain(threads)
            return
        runs.append([(spill.tell(), spill.write(piece)) for piece in held.drain(threads)])
        spill.flush()
        yield from _merge([_read_run(spill.fileno(), run) for run in runs], held, threads)


class _Held:
    """Lines in memory, waiting to be sorted."""

    def __init__(self) -> None:
        self.text = np.empty(0, np.uint8)
        self.size = self.cost = 0

    def add(self, block: bytes, expected: int) -> None:
        end = self.size + len(block)
        if end + lines.PADDING > len(self.text):
            # Pages cost nothing until written, so a large input gets all its room at once.
            room = 2 * end if end < _BLOCK_BYTES else max(end + end // 4, expected + 4 * _BLOCK_BYTES)
            grown = np.empty(room + lines.PADDING, np.uint8)
            grown[: self.size] = self.text[: self.size]
            self.text = grown
        self.cost += len(block) + _BYTES_PER_LINE * lines.copy_and_count(block, self.text[self.size : end])
        self.size = end

    def drain(self, threads: int | None) -> Iterator[bytes]:
        size, self.size, self.cost = self.size, 0, 0
        if size:
            sorter = _sorted(self.text, size, threads, numbered=False)
            step = max(sorter.count * _PIECE_BYTES // size, 1)
            yield from parallel.map_in_order(
                lambda first, _: sorter.join(first, min(first + step, sorter.count)),
                range(0, sorter.count, step),
                threads,
            )


def _read_run(descriptor: int, pieces: list[tuple[int, int]]) -> Iterator[bytes]:
    return (os.pread(descriptor, size, start) for start, size in pieces)


def _merge(runs: list[Iterator[bytes]], held: _Held, threads: int | None) -> Iterator[bytes]:
    """Each round sorts the lines up to the least of the runs' last lines read: none unread is smaller."""
    buffers = dict.fromkeys(runs, b"")
    while True:
        for run, buffer in list(buffers.items()):
            buffers[run] = buffer if len(buffer) >= _BLOCK_BYTES else buffer + next(run, b"")
            if not buffers[run]:
                del buffers[run]
        if not buffers:
            return
        bound = min(buffer[buffer.rfind(b"\n", 0, -1) + 1 : -1] for buffer in buffers.values())
        for run, buffer in buffers.items():
            cut = end_of_lines_up_to(bound, buffer)
            held.add(buffer[:cut], 0)
            buffers[run] = buffer[cut:]
        yield from held.drain(threads)


def end_of_lines_up_to(bound: bytes, block: bytes) -> int:
    """In a sorted block, where the lines end that do not come after `bound`."""
    low, high = 0, len(block)
    while low < high:
        start = block.rfind(b"\n", 0, (low + high) // 2) + 1
        end = block.index(b"\n", start)
        if block[start:end] <= bound:
            low = end + 1
        else:
            high = start
    return low
