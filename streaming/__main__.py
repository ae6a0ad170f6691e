"""One stage of a shell pipe: `python -m mrsocial.streaming ROLE FUNCTIONS SETTINGS [NAME]`.

ROLE is `read` (a first mapper, whose input is called NAME), `map`, `reduce` or `finish`. FUNCTIONS
are joined by commas; all but the last are reducers that run first, in this process.
"""

import json
import os
import sys
from collections.abc import Iterable

from mrsocial import notes, startup
from mrsocial.errors import describe


def _blocks(role: str, references: str, stored: str, name: str = "standard input") -> Iterable[bytes]:
    from mrsocial.options.running import Settings
    from mrsocial.references import resolve
    from mrsocial.streaming import tasks
    from mrsocial.streaming.steps import Split

    *reducers, function = map(resolve, references.split(","))
    settings, split = Settings.from_json(json.loads(stored)), Split(sys.stdin.buffer, name)
    if role in ("read", "map"):
        return tasks.map_split(function, split, settings, first=role == "read")
    records = split.blocks()
    for reducer in reducers:
        records = tasks.reduce_records(reducer, records, settings)
    if role == "reduce":
        return tasks.reduce_records(function, records, settings)
    return tasks.formatted(tasks.finish_records(function, records, settings), settings)


def main(arguments: list[str]) -> int:
    from mrsocial.streaming import remarks

    out = sys.stdout.buffer
    try:
        with notes.collecting() as said:
            out.writelines(_blocks(*arguments))
        out.flush()
    except BrokenPipeError:
        return 0
    except Exception as error:
        if (line := describe(error)) is None:
            raise
        if not isinstance(error, remarks.EarlierStageFailed):
            print(f"mrsocial: {line}", file=sys.stderr)
        if arguments[0] != "finish":
            # A shell reports only the last stage's status, so the failure travels down the pipe.
            out.write(remarks.failure_record())
            out.flush()
        return 1
    said.print_to(sys.stderr)
    return 0


if __name__ == "__main__":
    startup.prepare_process()
    try:
        os._exit(main(sys.argv[1:]))
    except (KeyboardInterrupt, BrokenPipeError):
        os._exit(130)
