"""End a run on a signal: unwind it like an error, so that its tasks end and its temporary files go.

Only commands and job scripts install these handlers. The library leaves a program's own alone.
"""

import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

# Every signal that ends a process by default, except those that report a crash. Python ignores SIGPIPE.
_NAMES = ("HUP", "INT", "QUIT", "ABRT", "TERM", "USR1", "USR2", "ALRM", "VTALRM", "PROF", "XCPU")
_LINUX_NAMES = ("IO", "PWR", "STKFLT")

# `timeout` and a closing terminal both send their signal twice, this close together.
_REPEAT_SECONDS = 0.1
# Further signals must not cut the clean-up short. But one that comes this late means that it hangs.
_PATIENCE_SECONDS = 5


class Stopped(BaseException):
    """Raised in the main thread. It is no KeyboardInterrupt, because click and mrjob catch those."""


class _Handler:
    def __init__(self) -> None:
        self.number = 0  # of the first signal
        self.received_at = 0.0
        self.holds = 0  # how many `held` blocks are open
        self.is_pending = False

    def __call__(self, number: int, _: object) -> None:
        if not self.number:
            self.number, self.received_at, self.is_pending = number, time.monotonic(), True
        if self.is_pending and not self.holds:
            self.raise_pending()
        elif time.monotonic() - self.received_at > _PATIENCE_SECONDS:
            raise Stopped

    def raise_pending(self) -> None:
        if self.is_pending:
            self.is_pending = False
            raise Stopped

    def on_unraisable(self, unraisable: Any) -> None:
        """Python drops an exception that a finalizer raises, so the signal is sent again a moment later."""
        if not isinstance(unraisable.exc_value, Stopped):
            sys.__unraisablehook__(unraisable)
            return

        def resend() -> None:
            self.is_pending = True
            signal.pthread_kill(threading.main_thread().ident or 0, self.number)

        threading.Timer(0.01, resend).start()


_handler = _Handler()


def run_stoppable(work: Callable[[], int]) -> int:
    """The exit status of `work`, or 128 + N if signal N arrives meanwhile."""
    global _handler
    if threading.current_thread() is not threading.main_thread():
        return work()
    _handler = handler = _Handler()
    # A signal that is ignored, as under nohup, stays ignored.
    usual = (signal.SIG_DFL, signal.default_int_handler)
    before = {number: signal.getsignal(number) for number in _numbers() if signal.getsignal(number) in usual}
    hook, sys.unraisablehook = sys.unraisablehook, handler.on_unraisable
    try:
        for number in before:
            signal.signal(number, handler)
        status = work()
        handler.holds += 1
    except BaseException:  # an import that is interrupted may raise another error in its place
        handler.holds += 1
        if not handler.number:
            raise
    finally:
        sys.unraisablehook = hook
        if handler.number:
            time.sleep(max(0, handler.received_at + _REPEAT_SECONDS - time.monotonic()))
        for number, action in before.items():
            signal.signal(number, action)
    if not handler.number:
        return status
    with suppress(OSError):  # after SIGHUP the terminal may be gone
        print(f"mrsocial: stopped by {_name(handler.number)}", file=sys.stderr, flush=True)
    return 128 + handler.number


def received() -> int | None:
    """The signal that is ending this run, if one is."""
    return _handler.number or None


@contextmanager
def held() -> Iterator[None]:
    """Let a short piece of work end before a signal stops the run."""
    _handler.holds += 1
    try:
        yield
    finally:
        _handler.holds -= 1
        if not _handler.holds:
            _handler.raise_pending()


def _numbers() -> list[int]:
    numbers = [getattr(signal, f"SIG{name}") for name in _NAMES]
    if sys.platform == "linux":
        numbers += [getattr(signal, f"SIG{name}") for name in _LINUX_NAMES]
        numbers += range(signal.SIGRTMIN, signal.SIGRTMAX + 1)
    return numbers


def _name(number: int) -> str:
    return next((each.name for each in signal.Signals if each == number), f"signal {number}")
