"""What is under way, for a progress bar or a task's heartbeat to poll."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple


class Activity(NamedTuple):
    label: str
    total: int  # 0 where it is not known
    done: Callable[[], int]

    def describe(self) -> str:
        return f"{self.label}, {min(self.done() / self.total, 1):.0%}" if self.total else self.label


_under_way: list[Activity] = []


@contextmanager
def activity(label: str, total: int = 0, done: Callable[[], int] = lambda: 0) -> Iterator[None]:
    """Announce work for the length of the block. Work without a label stays unannounced."""
    entry = Activity(label, total, done)
    _under_way.append(entry)
    try:
        yield
    finally:
        _under_way.remove(entry)


def current() -> Activity | None:
    """The latest activity that has a label."""
    return next((entry for entry in reversed(_under_way[:]) if entry.label), None)
