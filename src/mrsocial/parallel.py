"""Run kernels on threads.

The caller's thread only waits, so it sees Ctrl-C at once; it then raises the `Control` flag that
every long kernel polls.
"""

import os
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from queue import Empty, SimpleQueue
from typing import Any, TypeVar

from mrsocial.errors import UsageError
from mrsocial.kernels.common.control import Control
from mrsocial.runtime import diagnostics, progress

Item = TypeVar("Item")
Result = TypeVar("Result")

_VALUE, _ERROR, _END = range(3)

# Each thread has arrays of its own, so beyond a few for each core they only cost memory and time.
_THREADS_PER_CORE = 4

_limit = threading.local()


class OutOfTime(Exception):
    """Raised in place of a kernel's result once the `time_limit` has passed."""


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    """Stop whatever kernel this thread is waiting for once `seconds` have passed. Limits do not nest."""
    _limit.deadline = time.monotonic() + seconds
    try:
        yield
    finally:
        del _limit.deadline


def _reply(replies: SimpleQueue[tuple[int, Any]]) -> tuple[int, Any]:
    if not hasattr(_limit, "deadline"):
        return replies.get()
    left = _limit.deadline - time.monotonic()
    if left > 0:
        with suppress(Empty):
            return replies.get(timeout=min(left, threading.TIMEOUT_MAX))
    raise OutOfTime


def thread_count(threads: int | None) -> int:
    """`threads` up to a cap, or by default the cores that this process may use."""
    if threads is None:
        return _cores()
    if threads < 1:
        raise UsageError("threads must be at least 1")
    if threads > most_threads():
        diagnostics.info(f"threads capped at {most_threads()}")
    return min(threads, most_threads())


def most_threads() -> int:
    return _THREADS_PER_CORE * _cores()


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def stream(
    work: Callable[[Control, Callable[[Result], None]], None],
    threads: int | None,
    label: str = "",
    total: int = 0,
) -> Iterator[Result]:
    """Call `work(control, emit)` on each thread and yield what they emit, in no fixed order.

    `emit` blocks while the consumer is behind, which keeps memory flat. A single thread waits until its
    value has been used, so that it and the consumer share one core.
    """
    count = thread_count(threads)
    control = Control()
    messages: SimpleQueue[tuple[int, Any]] = SimpleQueue()
    room = threading.Semaphore(2 * count if count > 1 else 0)

    def emit(value: Result) -> None:
        if not control.stopped:
            messages.put((_VALUE, value))
        while not control.stopped and not room.acquire(timeout=0.05):
            pass

    def serve() -> None:
        try:
            work(control, emit)
            messages.put((_END, None))
        except BaseException as error:
            messages.put((_ERROR, error))

    with progress.activity(label, total, lambda: control.done):
        try:
            for _ in range(count):
                threading.Thread(target=serve, daemon=True).start()
            while count:
                kind, value = _reply(messages)
                if kind == _ERROR:
                    raise value
                if kind == _END:
                    count -= 1
                else:
                    yield value
                    room.release()
        finally:
            control.stop()


def run(
    work: Callable[[Control], Result], threads: int | None, label: str = "", total: int = 0
) -> list[Result]:
    """Call `work(control)` once on each thread and return their results, in no fixed order."""
    results: list[Result] = []
    for _ in stream(lambda control, _: results.append(work(control)), threads, label, total):
        pass
    return results


def run_one(work: Callable[[Control], Result], label: str = "", total: int = 0) -> Result:
    """Call a single-threaded kernel so that Ctrl-C still stops it."""
    return run(work, 1, label, total)[0]


def map_in_order(
    work: Callable[[Item, Control], Result],
    items: Iterable[Item],
    threads: int | None,
    label: str = "",
    total: int = 0,
) -> Iterator[Result]:
    """Yield `work(item, control)` for each item in turn, working a few items ahead unless on one thread."""
    count = thread_count(threads)
    control = Control()
    waiting: SimpleQueue[tuple[Item, SimpleQueue[tuple[int, Any]]] | None] = SimpleQueue()

    def serve() -> None:
        while (task := waiting.get()) and not control.stopped:
            item, reply = task
            try:
                reply.put((_VALUE, work(item, control)))
            except BaseException as error:
                reply.put((_ERROR, error))

    def replies() -> Iterator[SimpleQueue[tuple[int, Any]]]:
        ahead: deque[SimpleQueue[tuple[int, Any]]] = deque()
        for number, item in enumerate(items):
            if number < count:
                threading.Thread(target=serve, daemon=True).start()
            ahead.append(SimpleQueue())
            waiting.put((item, ahead[-1]))
            if count == 1 or len(ahead) > 2 * count:
                yield ahead.popleft()
        yield from ahead

    with progress.activity(label, total, lambda: control.done):
        try:
            for reply in replies():
                kind, value = _reply(reply)
                if kind == _ERROR:
                    raise value
                yield value
        finally:
            control.stop()
            for _ in range(count):
                waiting.put(None)
