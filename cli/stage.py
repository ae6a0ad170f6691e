"""`mrsocial stage`. A pipe starts many at once, so it reads its own flags: a parser would add a tenth."""

import os
import sys
from collections.abc import Iterator, Sequence
from typing import Any

from mrsocial.analyses.settings import RunOptions, Settings
from mrsocial.errors import InputError, UsageError
from mrsocial.formats.options import ReadOptions
from mrsocial.formats.streams.sources import expand
from mrsocial.formats.streams.text import chunks_of, stream_of
from mrsocial.jobs.table import ANALYSES
from mrsocial.options import Options, flags
from mrsocial.pipelines.stages import CHAIN_STAGES, SIDES, run_chain_stage, run_stage
from mrsocial.runtime.exits import exit_status
from mrsocial.streaming.steps import Split
from mrsocial.streaming.tasks import write_to_pipe

_HELP = """Usage: mrsocial stage ANALYSIS map|reduce|finish STEP [--file NAME | --input PATH...] [its flags]
       mrsocial stage show

  Run one side of one step, from standard input to standard output. `mrsocial ANALYSIS --print-pipe`
  prints these commands. Steps count from 1, and finish takes the number of the last reduce. Give
  every stage the same flags. --file names the input of map 1, for messages and to detect its format.
  With --input, once or more, map 1 reads those files, folders or globs instead of standard input.
  `stage show` prints the records at any point of a pipe as names and lists.

Example:
  mrsocial stage graph map 1 < friendships.tsv | LC_ALL=C sort \\
    | mrsocial stage graph reduce 1 | mrsocial stage graph finish 1
"""


def run(arguments: Sequence[str]) -> int:
    """Returns the exit status."""
    is_last = bool({"finish", "final_reducer"} & {*arguments[1:2]}) or "show" in arguments[:1]
    blocks = [_HELP.encode()] if {"-h", "--help"} & {*arguments} else _blocks(*arguments)
    return exit_status(lambda: write_to_pipe(blocks, sys.stdout.buffer, are_results=is_last), sys.stderr)


def _blocks(command: str = "", side: str = "", *words: str) -> Iterator[bytes]:
    if command == "show":
        from mrsocial.pipelines.show import show

        if side:
            raise UsageError("`stage show` takes no arguments; it reads records from standard input")
        yield from show(Split(sys.stdin.buffer).chunks())
        return
    if command not in ANALYSES:
        raise UsageError(f"a stage's ANALYSIS is one of {', '.join(ANALYSES)}, not {command!r}")
    analysis, step = ANALYSES[command], "".join(words[:1])
    in_chain = command == "friends" and side in CHAIN_STAGES
    if not in_chain and not (side in SIDES and step.isdecimal() and (int(step) or side == "finish")):
        raise UsageError("a stage needs map, reduce or finish, and then the number of a step, from 1")
    given: dict[str, Any] = {"partitions": 1, "threads": 1}
    given |= _parse(words if in_chain else words[1:], analysis.options)
    settings, file = Settings.from_flags(analysis.options, given), given.get("file")
    if (inputs := given["inputs"]) and (file or (side, step) != ("map", "1")):
        raise UsageError("only map 1 takes --input, and not together with --file")
    paths = inputs and (expand(inputs) or [os.devnull])
    split = Split(
        stream_of(_all_of(file)) if file else sys.stdin.buffer, file or "standard input", paths=paths
    )
    if in_chain:
        yield from run_chain_stage(analysis, side, split, settings)
    else:
        yield from run_stage(analysis, side, int(step), split, settings)


def _all_of(file: str) -> Iterator[bytes]:
    """Standard input, checked against the file. The shell forgets the status of a `cat` that failed."""
    size, received = os.path.getsize(file) if os.path.isfile(file) else 0, 0
    for chunk in chunks_of(sys.stdin.buffer):
        received += len(chunk)
        yield chunk
    if not received:  # without the flag, a named pipe would wait for another writer
        open(file, "rb", opener=lambda name, mode: os.open(name, mode | os.O_NONBLOCK)).close()
    if received < size:
        raise InputError(
            f"only {received:,} of its {size:,} bytes arrived; leave out --file to read a part", file
        )


def _parse(words: Sequence[str], options: type[Options]) -> dict[str, Any]:
    declared = (entry for each in (options, ReadOptions, RunOptions) for entry in flags(each, for_stage=True))
    known = {spelling: (name, flag.kind) for name, _, flag in declared for spelling in flag.spellings}
    known |= {"--file": ("file", str), "--input": ("inputs", str)}
    repeated = ["inputs", *(name for name, _, flag in flags(options) if flag.repeats)]
    given: dict[str, Any] = {name: [] for name in repeated}
    left = iter(words)
    for word in left:
        spelling, has_value, value = word.partition("=")
        name, kind = known.get(spelling.replace("--no-", "--", 1), ("", type(None)))
        if not name or (has_value if kind is bool else spelling not in known):
            raise UsageError(f"this stage has no option {word}")
        try:
            parsed = spelling in known if kind is bool else kind(value if has_value else next(left))
        except (ValueError, StopIteration):
            raise UsageError(f"{spelling} needs {'a value' if kind is str else 'a number'}") from None
        given[name] = [*given[name], parsed] if name in repeated else parsed
    return given
