"""Keep two runs from working in one place, in a way that a killed run does not block for good."""

import fcntl
import json
import os
import socket
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path

from mrsocial.errors import MrsocialError
from mrsocial.storage.location import Location, RemoteLocation

# A lease outlasts several failed renewals, and clocks that differ by a minute or two.
RENEW_SECONDS = 60
LEASE_SECONDS = 600

Confirm = Callable[[], None]  # raises if the lock is no longer held


class Busy(MrsocialError):
    """Another run holds the lock."""


def locked(place: Location) -> AbstractContextManager[Confirm]:
    return _leased(place) if isinstance(place, RemoteLocation) else _file_lock(Path(place.text))


@contextmanager
def _file_lock(path: Path) -> Iterator[Confirm]:
    """The system drops it when the process ends. Unlike flock's, it does not pass to forked workers."""
    while True:
        path.parent.mkdir(parents=True, exist_ok=True)
        with suppress(FileNotFoundError):  # a run that has just ended removed the file or its folder
            descriptor = os.open(path, os.O_WRONLY | os.O_CREAT, 0o666)
            if _lock_current(descriptor, path):
                break
    try:
        yield lambda: None
    finally:
        path.unlink(missing_ok=True)
        os.close(descriptor)
        with suppress(OSError):
            path.parent.rmdir()


def _lock_current(descriptor: int, path: Path) -> bool:
    """Lock an open file and keep it open, unless `path` has come to name another."""
    held = False
    try:
        fcntl.lockf(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        held = os.path.samestat(os.fstat(descriptor), path.stat())
    except (BlockingIOError, PermissionError):
        raise Busy(f"another run is at work on it, and holds {path}") from None
    finally:
        if not held:
            os.close(descriptor)
    return held


@contextmanager
def _leased(folder: RemoteLocation) -> Iterator[Confirm]:
    """Leases are numbered files, and the highest holds. Only one run can create the next number."""
    number = _latest(folder)
    if number:
        _require_lapsed(folder / str(number))
    lease, token, ended = folder / str(number + 1), os.urandom(8).hex(), threading.Event()
    using = threading.Lock()  # HDFS replaces a file in two moves, between which it cannot be read

    def content() -> bytes:
        holder = {"host": _host(), "process": os.getpid(), "token": token}
        return json.dumps({"version": 1, **holder, "until": time.time() + LEASE_SECONDS}).encode()

    def held() -> bool:
        with using:
            return _latest(folder) == number + 1 and token.encode() in (lease.read() or b"")

    def confirm() -> None:
        if not held():
            raise Busy(f"another run has taken over {folder}")

    def renew() -> None:
        while not ended.wait(RENEW_SECONDS):
            with suppress(MrsocialError, OSError):  # the next renewal may do better
                if held():
                    with using:
                        lease.write([content()])

    if not lease.create(content()):
        raise Busy(f"another run has just taken {folder}")
    renewer = threading.Thread(target=renew, daemon=True)
    renewer.start()
    try:
        yield confirm
    finally:
        ended.set()
        renewer.join()
        with suppress(MrsocialError, OSError):  # it will lapse
            if held():
                folder.remove()


def _latest(folder: Location) -> int:
    return max((int(name) for name in folder.names() if name.isdecimal()), default=0)


def _require_lapsed(lease: Location) -> None:
    content = lease.read()
    if content is None:
        raise Busy(f"another run has just changed {lease}")
    try:
        holder = json.loads(content)
        left, host, process = holder["until"] - time.time(), str(holder["host"]), int(holder["process"])
    except (ValueError, LookupError, TypeError):
        raise Busy(f"{lease} is damaged; remove it if no other run is at work") from None
    if left > 0 and (host != _host() or _is_alive(process)):
        raise Busy(
            f"another run is at work on it (process {process} on {host.partition(' ')[0]}); "
            f"if that was killed, {lease} lapses in {left / 60:.0f} minutes"
        )


def _host() -> str:
    """Where a process number means one process. Containers may share a host's name, but not these."""
    marks = [socket.gethostname()]
    with suppress(OSError):
        marks += [
            Path("/proc/sys/kernel/random/boot_id").read_text().strip(),
            os.readlink("/proc/self/ns/pid"),
        ]
    return " ".join(marks)


def _is_alive(process: int) -> bool:
    try:
        os.kill(process, 0)
    except OSError as error:
        return isinstance(error, PermissionError)
    return True
