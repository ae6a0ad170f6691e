"""The processes from which the local runner forks its tasks: one for each task that runs at a time."""

import json
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar

from mrsocial.runners.local import start_task
from mrsocial.runners.local.processes import Processes, started


class ForkServers(ExitStack):
    def __init__(self) -> None:
        super().__init__()
        self._idle: list[subprocess.Popen[bytes]] = []
        self._lock = threading.Lock()

    def run(self, task: start_task.Task, processes: Processes) -> int:
        """The task's exit status, or minus the signal that ended it."""
        server = self._take()
        assert server.stdin and server.stdout
        with processes.watching(server):
            with suppress(BrokenPipeError):
                server.stdin.write(json.dumps(task).encode() + b"\n")
            if not (reply := server.stdout.readline()):
                return server.wait() or 1
        self._idle.append(server)
        return int(reply)

    def _take(self) -> "subprocess.Popen[bytes]":
        with self._lock:
            while self._idle:
                if (server := self._idle.pop()).poll() is None:
                    return server
            command = [sys.executable, "-P", "-m", start_task.__name__]
            return self.enter_context(
                started(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0)
            )


_current: ContextVar[ForkServers | None] = ContextVar("fork servers", default=None)


@contextmanager
def kept_running() -> Iterator[ForkServers]:
    """Servers start as needed and end with the outermost such block, so a loop's jobs share them."""
    if outer := _current.get():
        yield outer
        return
    with ForkServers() as servers:
        _current.set(servers)
        try:
            yield servers
        finally:
            _current.set(None)
