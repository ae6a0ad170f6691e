"""Run a job's script for one task, in a Python worker of Spark's. A fork keeps the worker's imports."""

import gc
import json
import os
import sys
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import Path
from typing import BinaryIO, NamedTuple

from mrjob.parse import parse_mr_job_stderr
from mrjob.util import unarchive

from mrsocial.errors import MrsocialError, describe
from mrsocial.runners.boot import FAILURE_PREFIX, OUTPUT_FULL, TEMPORARY_FULL, cause_in
from mrsocial.runners.local.processes import ending
from mrsocial.runners.local.start_task import Task, run_forked
from mrsocial.runtime.disks import filling

Counters = dict[str, dict[str, int]]

_LOG_TAIL = 1 << 13


class TaskFailed(Exception):
    """Spark gives the launcher only an error's text, so this one's is JSON."""

    def __init__(self, cause: str, log: str = "") -> None:
        super().__init__(FAILURE_PREFIX + json.dumps([cause, log[-_LOG_TAIL:]]))


def failure_in(text: str) -> tuple[str, str] | None:
    """The cause and the log of a `TaskFailed` that Spark quotes."""
    _, found, rest = text.partition(FAILURE_PREFIX + "[")
    return tuple(json.JSONDecoder().raw_decode("[" + rest)[0]) if found else None


class Script(NamedTuple):
    """One step of a job, with all that its tasks find in their folder."""

    step_num: int
    arguments: dict[str, list[str]]  # for each side that the step has
    environment: dict[str, str]
    files: dict[str, bytes]
    archives: dict[str, str]  # the file to unpack, by its folder's name
    import_path: list[str]  # files to put on it
    modules: list[str]  # of ours, which the tasks will probably import

    @contextmanager
    def unpacked(self) -> Iterator["TaskFolder"]:
        # A node's own temporary folder may be tiny.
        tempfile.tempdir = disk = os.environ["SPARK_LOCAL_DIRS"].split(",")[0]
        self._import_modules()
        try:
            with filling(disk), tempfile.TemporaryDirectory(prefix="mrsocial-") as folder:
                (work := Path(folder, "work")).mkdir()
                for name, content in self.files.items():
                    (work / name).write_bytes(content)
                for name, archive in self.archives.items():
                    unarchive(str(work / archive), str(work / name))
                yield TaskFolder(self, work)
        except (OSError, MrsocialError) as error:
            raise TaskFailed(describe(error) or "") from None

    def _import_modules(self) -> None:
        if missing := [name for name in self.modules if name not in sys.modules]:
            for name in missing:
                with suppress(ImportError):  # the launcher has packages that no task needs
                    import_module(name)
            gc.freeze()  # Spark collects garbage after every task


class TaskFolder:
    def __init__(self, script: Script, work: Path) -> None:
        self._script, self._work = script, work
        self.counters: Counters = {}

    def run(self, side: str, chunks: Iterable[bytes], variables: Mapping[str, str] = {}) -> BinaryIO:
        """The open output of a mapper, combiner or reducer that has read `chunks`."""
        given, written, log = files = [self._work.with_name(f"{side}.{end}") for end in ("in", "out", "log")]
        with given.open("wb") as stream:
            stream.writelines(chunks)
        written.write_bytes(b"")
        log.write_bytes(b"")
        script, path = self._script, sys.path[:]
        task = Task(
            script.arguments[side],
            [*map(str, files)],
            str(self._work),
            {**script.environment, **variables},
            [],
        )
        sys.path[:0] = (str(self._work / name) for name in script.import_path)
        status = run_forked(task)
        sys.path[:] = path
        given.unlink()
        if status:
            raise self._failure(side, status, log.read_text(errors="replace"))
        parse_mr_job_stderr(log.read_bytes(), self.counters)
        return written.open("rb")

    def _failure(self, side: str, status: int, log: str) -> TaskFailed:
        if status in (TEMPORARY_FULL, OUTPUT_FULL):
            return TaskFailed(
                f"{self._work.parents[1]} on {os.uname()[1]} is full; give Spark's local folders more room"
            )
        cause = cause_in(log) or f"a {side} of step {self._script.step_num + 1} {ending(status, log)}"
        return TaskFailed(cause, log if "Traceback" in log and FAILURE_PREFIX not in log else "")
