"""mrjob's inline and local runners, made to move blocks of bytes, explain failures and end their tasks.

mrjob divides each step's input among its tasks a line at a time, in one process. These find
where to cut by seeking.
"""

import errno
import os
import signal
import subprocess
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext, suppress
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

from mrjob.cat import is_compressed
from mrjob.inline import InlineMRJobRunner
from mrjob.local import LocalMRJobRunner, _TaskFailedException
from mrjob.sim import SimMRJobRunner, _sort_lines_in_memory
from mrjob.step import StepFailedException

from mrsocial import parallel
from mrsocial.disks import filling, filling_temporary
from mrsocial.errors import NO_ROOM, UsageError, describe
from mrsocial.jobs.boot import FAILURE_PREFIX, OUTPUT_FULL, TEMPORARY_FULL, cause_in
from mrsocial.jobs.conf import CheckedConf
from mrsocial.jobs.processes import Processes

_CHUNK_BYTES = 1 << 20
_SHORT_SPLIT_BYTES = 16 << 20  # mapped in about the time that a task takes to start


class _InBlocks(CheckedConf, SimMRJobRunner):
    @classmethod
    def _default_opts(cls) -> dict[str, Any]:
        return {**super()._default_opts(), "cleanup_on_failure": ["TMP"]}

    def run(self) -> None:
        with self._filling_own_folder():
            super().run()

    def _filling_own_folder(self) -> AbstractContextManager[None]:
        given = self._opts["local_tmp_dir"]
        return (
            filling(given, "give --local-tmp-dir a folder with more room") if given else filling_temporary()
        )

    def _run_task_func(self, task_type: str, step_num: int, task_num: int, map_split: Any = None) -> Any:
        """A step's last tasks may write to a folder of the user's, and so to another disk."""
        task = super()._run_task_func(task_type, step_num, task_num, map_split)
        folder = os.path.dirname(self._task_output_path(task_type, step_num, task_num))
        if folder.startswith(self._get_local_tmp_dir()):
            return task
        return filling(folder)(task)

    def _run_step(self, step: Any, step_num: int) -> None:
        """With --step-output-dir, the next step would also read the parts that an earlier job left."""
        if step_num < self._num_steps() - 1:
            for part in Path(self._output_dir_for_step(step_num)).glob("part-" + "[0-9]" * 5):
                part.unlink()
        super()._run_step(step, step_num)

    def _num_cores(self) -> int:
        """mrjob makes two splits for each core that it is told of, however many that is."""
        if (self._opts["num_cores"] or 0) < 0:
            raise UsageError(f"--num-cores must be at least 1, not {self._opts['num_cores']}")
        return min(int(super()._num_cores()), parallel.most_threads())

    def _split_mapper_input(self, input_paths: Any, step_num: int) -> Any:
        paths = list(input_paths)
        if any(map(is_compressed, paths)) or (step_num == 0 and self._uses_input_manifest()):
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
    def _log_cause_of_error(self, error: Exception) -> None:
        """mrjob would name a temporary file, where our own line names the user's."""
        if describe(error) is None:
            super()._log_cause_of_error(error)


class LocalRunner(_InBlocks, LocalMRJobRunner):
    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self._processes = Processes()

    def _run_multiple(self, funcs: Iterable[Callable[[], None]], num_processes: None = None) -> None:
        self._processes.run_all(funcs, self._num_cores())

    def _invoke_task_func(self, task_type: str, step_num: int, task_num: int) -> Callable[..., None]:
        command = self._substep_args(step_num, task_type)
        step = {"step_num": step_num, "num_steps": self._num_steps()}

        def invoke(stdin: BinaryIO, stdout: BinaryIO, stderr: BinaryIO, wd: str, env: Any) -> None:
            status = self._processes.run(command, stdin=stdin, stdout=stdout, stderr=stderr, cwd=wd, env=env)
            if not status:
                return
            log = Path(stderr.name).read_text(errors="replace")
            if status in (TEMPORARY_FULL, OUTPUT_FULL):
                with filling_temporary() if status == TEMPORARY_FULL else nullcontext():
                    raise _no_room_in(log) or OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
            reason = cause_in(log) or f"a {task_type} of step {step_num + 1} {_ending(status, log)}"
            if FAILURE_PREFIX in log or "Traceback" not in log:
                raise StepFailedException(reason, **step)
            # For this type mrjob logs the task's traceback, which a fault in code calls for.
            raise _TaskFailedException(reason, task_type=task_type, task_num=task_num, **step)

        return invoke

    def _sort_reducer_input(self, step_num: int, num_map_tasks: int) -> None:
        self._run_multiple([partial(super()._sort_reducer_input, step_num, num_map_tasks)])

    def _sort_input_func(self) -> Callable[[list[str], str], None]:
        return self._sort

    def _sort(self, inputs: list[str], output: str) -> None:
        """As mrjob does, but `sort` ends with the run, and a full disk is no reason to sort in memory."""
        folder, log = self._get_local_tmp_dir(), Path(f"{output}.log")
        variables = os.environ | {"LC_ALL": "C", "TMPDIR": folder}
        with open(output, "wb") as out, log.open("wb") as errors, suppress(FileNotFoundError):
            streams = {"stdin": subprocess.DEVNULL, "stdout": out, "stderr": errors}
            if not (status := self._processes.run([*self._sort_bin(), *inputs], env=variables, **streams)):
                return
            if status < 0 and status != -signal.SIGXFSZ:
                raise StepFailedException(f"sort {_ending(status, '')}")
        if full := _no_room_in(log.read_text(errors="replace")):
            raise full
        _sort_lines_in_memory(inputs, output, self._sort_values)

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


def _no_room_in(log: str) -> OSError | None:
    return next(
        (OSError(number, os.strerror(number)) for number in NO_ROOM if os.strerror(number) in log), None
    )


def _ending(status: int, log: str) -> str:
    if status == -signal.SIGKILL:
        return "was killed, most likely for lack of memory; give more --partitions"
    if status < 0:
        return f"was ended by signal {-status} ({signal.strsignal(-status)})"
    said = [line for line in log.splitlines() if not line.startswith(("reporter:", "+ "))]
    return f"failed with status {status}" + (f": {said[-1]}" if said else "")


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
