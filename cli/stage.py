"""`mrsocial stage`. A pipe starts many at once, so this does without click, and the job without mrjob."""

import argparse
import os
import sys
from collections.abc import Iterator, Sequence
from typing import NoReturn

from mrsocial.analyses.settings import RunOptions, Settings
from mrsocial.errors import UsageError
from mrsocial.formats.options import ReadOptions
from mrsocial.jobs.table import ANALYSES
from mrsocial.options import add_arguments
from mrsocial.pipelines.stages import CHAIN_STAGES, SIDES, run_chain_stage, run_stage
from mrsocial.runtime.exits import exit_status
from mrsocial.streaming.steps import Split
from mrsocial.streaming.tasks import write_to_pipe

_HELP = """Run one side of one step of an analysis, from standard input to standard output.
`mrsocial ANALYSIS --print-pipe` prints these commands. Give every stage of a pipe the same flags.

Example:
  mrsocial stage graph map 1 < friendships.tsv | LC_ALL=C sort \\
    | mrsocial stage graph reduce 1 | mrsocial stage graph finish 1"""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message}; see `mrsocial stage --help`")


def run(arguments: Sequence[str]) -> int:
    """Returns the exit status."""
    is_last = bool({"finish", "final_reducer"} & {*arguments[1:2]})
    blocks = _blocks(arguments)
    return exit_status(lambda: write_to_pipe(blocks, sys.stdout.buffer, are_results=is_last), sys.stderr)


def _blocks(arguments: Sequence[str]) -> Iterator[bytes]:
    usage, layout = "%(prog)s ANALYSIS SIDE STEP [flags]", argparse.RawDescriptionHelpFormatter
    parser = _Parser("mrsocial stage", usage, _HELP, formatter_class=layout, allow_abbrev=False)
    parser.add_argument("analysis", choices=ANALYSES, metavar="ANALYSIS", help=", ".join(ANALYSES))
    sides = SIDES + CHAIN_STAGES * ("friends" in arguments[:1])
    parser.add_argument("side", choices=sides, metavar="SIDE", help="map, reduce or finish")
    parser.add_argument(
        "step", type=int, nargs="?", metavar="STEP", help="from 1; for finish, the last one run"
    )
    parser.add_argument("--file", help="The file on standard input, for messages and to detect its format.")
    if arguments and arguments[0] in ANALYSES:
        add_arguments(parser, ANALYSES[arguments[0]].options, ReadOptions, RunOptions, for_stage=True)
        parser.set_defaults(partitions=1, threads=1)
    given = parser.parse_args(arguments)
    if given.side in SIDES and (given.step is None or given.step < (given.side != "finish")):
        parser.error(f"{given.side} needs the number of a step, counting from 1")
    if given.file and not sys.stdin.buffer.peek(1):  # type: ignore[union-attr]
        # A `cat` that cannot read its file passes on nothing, and the shell forgets its status.
        # Without the flag, a named pipe would wait for another writer.
        open(given.file, "rb", opener=lambda name, flags: os.open(name, flags | os.O_NONBLOCK)).close()
    analysis, split = ANALYSES[given.analysis], Split(sys.stdin.buffer, given.file or "standard input")
    settings = Settings.from_flags(analysis.options, vars(given))
    if given.side in SIDES:
        yield from run_stage(analysis, given.side, given.step, split, settings)
    else:
        yield from run_chain_stage(analysis, given.side, split, settings)
