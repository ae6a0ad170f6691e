"""The local runner's child processes. None of them outlives the run."""

import fcntl
import os
import signal
import subprocess
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from typing import Any

from mrsocial.runtime import signals

_FIRST_FREE_DESCRIPTOR = 10  # a shell script, such as mrjob's setup wrapper, may reuse any below


class Processes:
    """Each runs in a process group of its own, which also holds whatever it starts."""

    def __init__(self) -> None:
        self._running: set[int] = set()
        self._lock, self._is_ended = threading.Lock(), False

    def run_all(self, tasks: Iterable[Callable[[], None]], at_once: int) -> None:
        """Call functions that use `run`. After an error or a signal, none of their processes is left."""
        pool = ThreadPoolExecutor(at_once)
        try:
            for submitted in [pool.submit(task) for task in tasks]:
                submitted.result()
        except BaseException:
            with signals.held():
                self._end_all()
                pool.shutdown(cancel_futures=True)
            raise
        pool.shutdown()

    def run(self, command: Sequence[str], **how: Any) -> int:
        """The command's exit status, or minus the signal that ended it."""
        with started(command, **how) as process, self.watching(process):
            return process.wait()

    @contextmanager
    def watching(self, process: "subprocess.Popen[bytes]") -> Iterator[None]:
        """An error or a signal during this block ends the process."""
        with self._lock:
            if self._is_ended:
                raise CancelledError
            self._running.add(process.pid)
        try:
            yield
        finally:
            with self._lock:
                self._running.remove(process.pid)

    def _end_all(self) -> None:
        with self._lock:
            self._is_ended = True
            for group in self._running:
                with suppress(ProcessLookupError):
                    os.killpg(group, signal.SIGKILL)


@contextmanager
def started(command: Sequence[str], **how: Any) -> Iterator["subprocess.Popen[bytes]"]:
    """A process in a group of its own, which ends with the block at the latest."""
    with (
        _lifeline() as lifeline,
        subprocess.Popen(command, process_group=0, pass_fds=[lifeline], **how) as process,
    ):
        try:
            with suppress(ProcessLookupError):
                fcntl.fcntl(lifeline, fcntl.F_SETOWN, -process.pid)
            yield process
        finally:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)


@contextmanager
def _lifeline() -> Iterator[int]:
    """A pipe's read end. If this process gets SIGKILL, the pipe closes and SIGIO ends the child."""
    reading, writing = os.pipe()
    lifeline = fcntl.fcntl(reading, fcntl.F_DUPFD_CLOEXEC, _FIRST_FREE_DESCRIPTOR)
    try:
        fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)
        yield lifeline
    finally:
        for descriptor in (reading, lifeline, writing):
            os.close(descriptor)


def ending(status: int, log: str) -> str:
    """How a process failed, as the end of a sentence about it."""
    if status == -signal.SIGKILL:
        return "was killed, most likely for lack of memory; give more --partitions"
    if status < 0:
        return f"was ended by signal {-status} ({signal.strsignal(-status)})"
    logged = [line for line in log.splitlines() if not line.startswith(("reporter:", "+ "))]
    return f"failed with status {status}" + (f": {logged[-1]}" if logged else "")
