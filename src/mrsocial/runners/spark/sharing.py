"""Keep a session until the last of its users has left. This module does without pyspark."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

_users = 0
_session: Any = None


@contextmanager
def kept_running() -> Iterator[None]:
    """A session that starts within such a block lasts until all of them have ended."""
    global _users, _session
    _users += 1
    try:
        yield
    finally:
        _users -= 1
        if not _users and _session:
            ending, _session = _session, None
            ending.close()


def session(start: Callable[[], Any]) -> Any:
    global _session
    assert _users, "nothing would end the session"
    _session = _session or start()
    return _session
