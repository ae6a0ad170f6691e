"""mrjob's inline and local runners, made to move blocks of bytes, explain failures and end their tasks."""

import errno
import os
import signal
import subprocess
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import nullcontext, suppress
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO, ClassVar

from mrjob.cat import is_compressed
from mrjob.inline import InlineMRJobRunner
from mrjob.local import LocalMRJobRunner, _TaskFailedException
from mrjob.sim import SimMRJobRunner, _sort_lines_in_memory
from mrjob.step import StepFailedException

from mrsocial import parallel
from mrsocial.errors import NO_ROOM, UsageError, describe
from mrsocial.runners.base import BaseRunner
from mrsocial.runners.boot import FAILURE_PREFIX, OUTPUT_FULL, TEMPORARY_FULL, cause_in
from mrsocial.runners.local import fork_servers, start_task
from mrsocial.runners.local.processes import Processes, ending
from mrsocial.runners.local.splitting import copy_extents, divide, extents_by_key
from mrsocial.runners.task import Sides
from mrsocial.runtime.disks import filling, filling_temporary

_CHUNK_BYTES = 1 << 20
_SHORT_SPLIT_BYTES = 16 << 20  # mapped in about the time that a task takes to start
_MOST_PARTS = 16  # of a result; each costs the start of a task


class _InBlocks(BaseRunner, SimMRJobRunner):
    # Tasks run this very Python, and importing mrjob from a zip would compile it anew in each.
    DEFAULTS: ClassVar = {"cleanup_on_failure": ["TMP"], "bootstrap_mrjob": False}

    def run(self) -> None:
        cores, given = self._num_cores(), self._opts["local_tmp_dir"]
        if cores < 0:
            raise UsageError(f"--num-cores must be at least 1, not {cores}")
        self._opts["num_cores"] = min(cores, parallel.most_threads())  # mrjob makes two splits for each
        with filling(given, "give --local-tmp-dir a folder with more room") if given else filling_temporary():
            # With --step-output-dir, a step would also read the parts that an earlier job left.
            for step_num in range(self._num_steps() - 1 if self._step_output_dir else 0):
                for part in Path(self._output_dir_for_step(step_num)).glob("part-" + "[0-9]" * 5):
                    part.unlink()
            super().run()

    def _run_task_func(self, task_type: str, step_num: int, task_num: int, map_split: Any = None) -> Any:
        """mrjob does not say which disk is full, and a step's last tasks may write to the user's."""
        task = super()._run_task_func(task_type, step_num, task_num, map_split)
        folder = os.path.dirname(self._task_output_path(task_type, step_num, task_num))
        if folder.startswith(self._get_local_tmp_dir()):
            return task
        return filling(folder)(task)

    def _split_mapper_input(self, input_paths: Any, step_num: int) -> Any:
        """mrjob copies the input a line at a time, and makes two tasks per core even of short splits."""
        paths = list(input_paths)
        if any(map(is_compressed, paths)) or (step_num == 0 and self._uses_input_manifest()):
            return super()._split_mapper_input(paths, step_num)
        usual = self._pick_mapper_split_size(paths, step_num)
        inputs = self._yield_split_fileobjs("mapper", step_num)
        # A little over twice the size, so that uneven files leave no slivers.
        size = max(usual, min(usual * 5 // 2, _SHORT_SPLIT_BYTES)) if self.alias == "local" else usual
        return [
            {"file": path, "start": start, "length": length}
            for path in paths
            for start, length in divide(path, size, inputs, by_key=False)
        ]

    def _run_streaming_step(self, step: dict[str, Any], step_num: int) -> None:
        """mrjob sorts and copies every record several times, where ours only need to reach their reducer."""
        sides = getattr(self.job.steps()[step_num], "sides", None)
        if not sides or self._opts.get("sort_bin"):
            super()._run_streaming_step(step, step_num)
            return
        try:
            self._create_dist_cache_dir(step_num)
            self.fs.mkdir(self._output_dir_for_step(step_num))
            paths = sorted(self._input_paths_for_step(step_num))
            if sides.mapper:
                paths = self._map(step_num, paths, sides.reads_input)
            reducers = self._shuffle(step_num, paths, sides)
            self._remove_task_files("mapper", step_num)
            self._remove_step_input(step_num)
            self._run_reducers(step_num, reducers)
            self._remove_task_files("reducer", step_num)
        except Exception as error:
            self._log_cause_of_error(error)
            raise
        finally:
            self._log_counters(step_num)

    def _remove_task_files(self, task_type: str, step_num: int) -> None:
        """Otherwise a job's disk would have to hold every step's shuffle twice."""
        for name in ("input", "output"):
            for path in Path(self._step_dir(step_num), task_type).glob(f"*/{name}"):
                path.unlink()

    def _remove_step_input(self, step_num: int) -> None:
        """Otherwise the disk would have to hold the state of every iteration of a long job."""
        is_kept = self._step_output_dir or "NONE" in self._opts["cleanup"] + self._opts["cleanup_on_failure"]
        if step_num and not is_kept:
            for part in Path(self._output_dir_for_step(step_num - 1)).glob("part-*"):
                part.unlink()

    def _map(self, step_num: int, paths: list[str], reads_input: bool) -> list[str]:
        """Run the mappers, and return the paths of their outputs."""
        if reads_input:
            splits = self._split_mapper_input(paths, step_num)
        else:
            splits = [{"file": path, "start": 0, "length": os.path.getsize(path)} for path in paths]
            for task_num, path in enumerate(paths):
                self.fs.mkdir(self._task_dir("mapper", step_num, task_num))
                os.symlink(os.path.abspath(path), self._task_input_path("mapper", step_num, task_num))
        self._run_mappers_and_combiners(step_num, splits)
        return [self._task_output_path("mapper", step_num, task_num) for task_num in range(len(splits))]

    def _shuffle(self, step_num: int, paths: list[str], sides: Sides) -> int:
        """Give each reducer a run of the keys, and return how many reducers there are."""
        extents = extents_by_key(paths)
        keys, wanted = sorted(extents), _MOST_PARTS if sides.writes_results else self._num_cores()
        count = max(min(wanted, sides.reducers, len(keys)), 1)
        for task_num, out in zip(range(count), self._yield_split_fileobjs("reducer", step_num), strict=False):
            own = keys[len(keys) * task_num // count : len(keys) * (task_num + 1) // count]
            with out:
                copy_extents((extent for key in own for extent in extents[key]), out)
        return count

    def _split_reducer_input(self, step_num: int) -> int:
        """mrjob reads every line to find where a key ends."""
        path = self._sorted_reducer_input_path(step_num)
        size = os.path.getsize(path) // (2 * self._num_reducers(step_num))
        return len(list(divide(path, size, self._yield_split_fileobjs("reducer", step_num), by_key=True)))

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
        self._opts["task_python_bin"] = [*self._task_python_bin(), "-m", start_task.__name__]

    def run(self) -> None:
        with fork_servers.kept_running() as self._servers:
            super().run()

    def _run_multiple(self, funcs: Iterable[Callable[[], None]], num_processes: None = None) -> None:
        """mrjob's pool ends its own workers, but not the tasks that they started."""
        self._processes.run_all(funcs, self._num_cores())

    def _invoke_task_func(self, task_type: str, step_num: int, task_num: int) -> Callable[..., None]:
        """mrjob's processes outlive the run, and it reports a failure as a traceback."""
        command = self._substep_args(step_num, task_type)
        step = {"step_num": step_num, "num_steps": self._num_steps()}
        # A forked task has this Python and this environment, and a step of the user's own may expect more.
        plain = [sys.executable, "-m", start_task.__name__]
        is_ours = hasattr(self.job.steps()[step_num], "sides")
        can_fork = is_ours and command[: len(plain)] == plain and not self._opts["cmdenv"]
        modules = start_task.loaded_modules()

        def invoke(stdin: BinaryIO, stdout: BinaryIO, stderr: BinaryIO, wd: str, env: Any) -> None:
            if can_fork:
                files = [os.path.abspath(file.name) for file in (stdin, stdout, stderr)]
                task = start_task.Task(command[len(plain) :], files, os.path.abspath(wd), env, modules)
                status = self._servers.run(task, self._processes)
            else:
                status = self._processes.run(
                    command, stdin=stdin, stdout=stdout, stderr=stderr, cwd=wd, env=env
                )
            if not status:
                return
            log = Path(stderr.name).read_text(errors="replace")
            if status in (TEMPORARY_FULL, OUTPUT_FULL):
                with filling_temporary() if status == TEMPORARY_FULL else nullcontext():
                    raise _no_room_in(log) or OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
            reason = cause_in(log) or f"a {task_type} of step {step_num + 1} {ending(status, log)}"
            if FAILURE_PREFIX in log or "Traceback" not in log:
                raise StepFailedException(reason, **step)
            # For this type mrjob logs the task's traceback, which a fault in code calls for.
            raise _TaskFailedException(reason, task_type=task_type, task_num=task_num, **step)

        return invoke

    def _sort_input_func(self) -> Callable[[list[str], str], None]:
        """mrjob's `sort` outlives the run, and on a full disk it falls back to sorting in memory."""
        return lambda inputs, output: self._run_multiple([partial(self._sort, inputs, output)])

    def _sort(self, inputs: list[str], output: str) -> None:
        folder, log = self._get_local_tmp_dir(), Path(f"{output}.log")
        variables = os.environ | {"LC_ALL": "C", "TMPDIR": folder}
        with open(output, "wb") as out, log.open("wb") as errors, suppress(FileNotFoundError):
            streams = {"stdin": subprocess.DEVNULL, "stdout": out, "stderr": errors}
            if not (status := self._processes.run([*self._sort_bin(), *inputs], env=variables, **streams)):
                return
            if status < 0 and status != -signal.SIGXFSZ:
                raise StepFailedException(f"sort {ending(status, '')}")
        if full := _no_room_in(log.read_text(errors="replace")):
            raise full
        _sort_lines_in_memory(inputs, output, self._sort_values)


def _no_room_in(log: str) -> OSError | None:
    return next(
        (OSError(number, os.strerror(number)) for number in NO_ROOM if os.strerror(number) in log), None
    )
