"""mrjob's inline and local runners, made to move blocks of bytes instead of single lines.

mrjob divides each step's input among its tasks a line at a time, in one process. These find
where to cut by seeking.
"""

import os
from bisect import bisect_left
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO

from mrjob.cat import is_compressed
from mrjob.inline import InlineMRJobRunner
from mrjob.local import LocalMRJobRunner
from mrjob.sim import SimMRJobRunner

_CHUNK_BYTES = 1 << 20
_SHORT_SPLIT_BYTES = 16 << 20  # mapped in about the time that a task takes to start


class _InBlocks(SimMRJobRunner):
    @classmethod
    def _default_opts(cls) -> dict[str, Any]:
        return {**super()._default_opts(), "cleanup_on_failure": ["TMP"]}

    def _split_mapper_input(self, input_paths: Any, step_num: int) -> Any:
        paths = list(input_paths)
        if any(map(is_compressed, paths)):
            return super()._split_mapper_input(paths, step_num)
        size, inputs = (
            self._pick_mapper_split_size(paths, step_num),
            self._yield_split_fileobjs("mapper", step_num),
        )
        return [
            {"file": path, "start": start, "length": length}
            for path in paths
            for start, length in _divide(path, size, inputs, by_key=False)
        ]

    def _split_reducer_input(self, step_num: int) -> int:
        path = self._sorted_reducer_input_path(step_num)
        size = os.path.getsize(path) // (2 * self._num_reducers(step_num))
        return len(list(_divide(path, size, self._yield_split_fileobjs("reducer", step_num), by_key=True)))

    def cat_output(self) -> Iterator[bytes]:
        for path in sorted(Path(self.get_output_dir().removeprefix("file://")).glob("part-*")):
            with path.open("rb") as part:
                while chunk := part.read(_CHUNK_BYTES):
                    yield chunk


class InlineRunner(_InBlocks, InlineMRJobRunner):
    pass


class LocalRunner(_InBlocks, LocalMRJobRunner):
    def _bootstrap_mrjob(self) -> bool:
        """Tasks run this very Python, and importing mrjob from a zip would compile it anew in each."""
        return bool(self._opts["bootstrap_mrjob"])

    def _pick_mapper_split_size(self, input_paths: list[str], step_num: int) -> int:
        """mrjob makes two tasks for each core. On short splits the second costs more than it saves."""
        size: int = super()._pick_mapper_split_size(input_paths, step_num)
        # A little over twice the size, so that uneven files leave no slivers.
        return max(size, min(size * 5 // 2, _SHORT_SPLIT_BYTES))

    def _task_python_bin(self) -> list[str]:
        return [*super()._task_python_bin(), "-m", "mrsocial.jobs.local_task"]


def _divide(path: str, size: int, outputs: Iterator[BinaryIO], *, by_key: bool) -> Iterator[tuple[int, int]]:
    """Copy runs of whole lines, or of whole keys, of at least `size` bytes. Yields each start and length."""
    total, start = os.path.getsize(path), 0
    with open(path, "rb") as source:
        while True:
            end = _end_of_line(source, start + max(size, 1) - 1, total)
            end = _end_of_key(source, end, total) if by_key else end
            source.seek(start)
            with next(outputs) as out:
                for at in range(start, end, _CHUNK_BYTES):
                    out.write(source.read(min(_CHUNK_BYTES, end - at)))
            yield start, end - start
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
