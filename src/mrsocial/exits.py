"""How a command, a job script or a pipe's stage ends: its last lines on standard error, and its status."""

from collections.abc import Callable
from typing import TextIO

from mrsocial import notes
from mrsocial.errors import UsageError, describe


def exit_status(work: Callable[[], int | None], errors: TextIO, *, summary: bool = True) -> int:
    """Run `work`, then print its warnings, and its summary or the one line that says why it failed."""
    with notes.collecting() as said:
        try:
            status = work()
        except Exception as error:
            if (line := describe(error)) is None:
                raise
            said.print_to(errors, summary=False)
            if line:  # in a pipe, only the stage that failed first has something to say
                print(f"mrsocial: {line}", file=errors)
            return 2 if isinstance(error, UsageError) else 1
    if not status:
        said.print_to(errors, summary=summary)
    return status or 0
