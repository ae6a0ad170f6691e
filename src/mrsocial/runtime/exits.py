"""How a command, a job script or a pipe's stage ends: its last lines on standard error, and its status."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import IO, TextIO

from mrsocial.errors import UsageError, describe
from mrsocial.runtime import diagnostics


class _ReaderLeft(Exception):
    """The reader closed the pipe: it needs no more, as with `| head`, or reports its own failure."""


@contextmanager
def until_reader_leaves(out: IO[bytes]) -> Iterator[None]:
    """If the pipe `out` breaks, `exit_status` is 0 and nothing more is printed."""
    try:
        yield
    except BrokenPipeError:
        with suppress(OSError, ValueError):  # later flushes must find somewhere to go
            os.dup2(os.open(os.devnull, os.O_WRONLY), out.fileno())
        raise _ReaderLeft from None


def exit_status(work: Callable[[], int | None], errors: TextIO, *, summary: bool = True) -> int:
    """Run `work`, then print its warnings, and its summary or the one line that says why it failed."""
    with diagnostics.collecting() as collected:
        try:
            status = work()
        except _ReaderLeft:
            return 0
        except Exception as error:
            if (line := describe(error)) is None:
                raise
            collected.print_to(errors, summary=False)
            if line:  # in a pipe, only the stage that failed first has something to say
                print(f"mrsocial: {line}", file=errors)
            return 2 if isinstance(error, UsageError) else 1
    if not status:
        collected.print_to(errors, summary=summary)
    return status or 0
