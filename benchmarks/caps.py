"""Time a command that might use up the machine, and end it if it passes a cap. It needs Linux.

The command leads a session of its own. A process group would not do, as Spark's Python workers leave it.
"""

import os
import signal
import subprocess
import time
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from benchmarks.harness import Command, Run, environment, process_table

_CHECK_SECONDS = 0.5
_STATE, _SESSION, _USER_TICKS, _SYSTEM_TICKS, _RESIDENT_PAGES = 0, 3, 11, 12, 21  # in `process_table`


class Caps(NamedTuple):
    memory_mib: float  # of all its processes together
    scratch_mib: float
    seconds: float


class CapPassed(Exception):
    """Its text names the cap."""


def capped(command: Command, output: Path, caps: Caps) -> Run:
    """Run a command once, in a scratch folder. However it ends, neither a process nor the folder is left.

    The run's memory and CPU time are those of all its processes, as the checks saw them.
    """
    log = output.with_suffix(".log")
    with TemporaryDirectory(prefix="bench-") as scratch, output.open("wb") as out, log.open("wb") as errors:
        start = time.perf_counter()
        process = subprocess.Popen(
            list(map(str, command)),
            stdin=subprocess.DEVNULL,
            stdout=out,
            stderr=errors,
            cwd=scratch,
            env=environment(
                TMPDIR=scratch, SPARK_LOCAL_DIRS=scratch, JDK_JAVA_OPTIONS=f'"-Djava.io.tmpdir={scratch}"'
            ),
            start_new_session=True,
        )
        try:
            cpu_seconds, peak_mib = _watch(process, scratch, caps, start)
            seconds = time.perf_counter() - start
        finally:
            _end_session(process.pid)
            process.wait()
    messages = log.read_text(errors="replace")
    if process.returncode and "java.lang.OutOfMemoryError" in messages:
        raise CapPassed("the cap on Java's heap")
    if process.returncode:
        raise RuntimeError(f"{' '.join(map(str, command))} failed:\n{messages[-2000:]}")
    return Run(seconds, cpu_seconds, peak_mib, output, messages)


def _watch(process: subprocess.Popen, scratch: str, caps: Caps, start: float) -> tuple[float, float]:
    """Check the caps until the process ends. Return its session's CPU seconds and peak memory."""
    ticks: dict[int, int] = {}
    peak_mib = 0.0
    while not _ends_within(process, _CHECK_SECONDS):
        members = _session(process.pid)
        ticks |= {pid: int(each[_USER_TICKS]) + int(each[_SYSTEM_TICKS]) for pid, each in members.items()}
        pages = sum(int(each[_RESIDENT_PAGES]) for each in members.values())
        peak_mib = max(peak_mib, pages * os.sysconf("SC_PAGE_SIZE") / 2**20)
        if peak_mib > caps.memory_mib:
            raise CapPassed(f"the cap of {caps.memory_mib:,g} MiB of memory")
        if _folder_bytes(scratch) / 2**20 > caps.scratch_mib:
            raise CapPassed(f"the cap of {caps.scratch_mib:,g} MiB of scratch space")
        if time.perf_counter() - start > caps.seconds:
            raise CapPassed(f"the cap of {caps.seconds:,g} s")
    return sum(ticks.values()) / os.sysconf("SC_CLK_TCK"), peak_mib


def _ends_within(process: subprocess.Popen, seconds: float) -> bool:
    with suppress(subprocess.TimeoutExpired):
        process.wait(seconds)
    return process.returncode is not None


def _session(leader: int) -> dict[int, list[str]]:
    """The part of the process table that is alive in a session."""
    table = process_table().items()
    return {pid: each for pid, each in table if int(each[_SESSION]) == leader and each[_STATE] != "Z"}


def _end_session(leader: int) -> None:
    while members := _session(leader):
        for pid in members:
            with suppress(ProcessLookupError):
                os.kill(pid, signal.SIGKILL)
        time.sleep(0.01)


def _folder_bytes(folder: str) -> int:
    total = 0
    for parent, _, names in os.walk(folder):
        for name in names:
            with suppress(FileNotFoundError):  # the command has just removed it
                total += os.lstat(os.path.join(parent, name)).st_size
    return total
