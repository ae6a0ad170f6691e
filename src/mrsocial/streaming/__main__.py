"""One stage of a shell pipe: `python -m mrsocial.streaming ROLE FUNCTIONS SETTINGS [NAME]`.

ROLE is `read` (a first mapper, whose input is called NAME), `map`, `reduce` or `finish`. FUNCTIONS
are joined by commas; all but the last are reducers that run first, in this process.
"""

import json
import os
import signal
import sys
from collections.abc import Iterator

from mrsocial import startup
from mrsocial.exits import exit_status


def _blocks(role: str, references: str, stored: str, name: str | None = None) -> Iterator[bytes]:
    from mrsocial.options.running import Settings
    from mrsocial.references import resolve
    from mrsocial.streaming import tasks
    from mrsocial.streaming.steps import Split

    *reducers, function = map(resolve, references.split(","))
    settings, split = (
        Settings.from_json(json.loads(stored)),
        Split(sys.stdin.buffer, name or "standard input"),
    )
    if name:
        _require_readable(name)
    if role in ("read", "map"):
        yield from tasks.map_split(function, split, settings, first=role == "read")
        return
    records = split.blocks()
    for reducer in reducers:
        records = tasks.reduce_records(reducer, records, settings)
    if role == "reduce":
        yield from tasks.reduce_records(function, records, settings)
    else:
        yield from tasks.formatted(tasks.finish_records(function, records, settings), settings)


def _require_readable(path: str) -> None:
    """A `cat` that cannot read its file passes on nothing, and the shell forgets its status."""
    if not sys.stdin.buffer.peek(1):  # type: ignore[union-attr]
        # Without the flag, a named pipe would wait for another writer.
        open(path, "rb", opener=lambda name, flags: os.open(name, flags | os.O_NONBLOCK)).close()


def _run_stage() -> None:
    from mrsocial.streaming.tasks import write_to_pipe

    write_to_pipe(_blocks(*sys.argv[1:]), sys.stdout.buffer, are_results=sys.argv[1] == "finish")


if __name__ == "__main__":
    # A stage has nothing to clean up, so Ctrl-C may end it at once, as other signals do.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    startup.prepare_process()
    os._exit(exit_status(_run_stage, sys.stderr))
