"""The `mrsocial` command."""

import os
import signal
import sys
from collections.abc import Sequence
from typing import NoReturn

import click

from mrsocial import __version__, notes, startup
from mrsocial.cli.display import showing_progress
from mrsocial.cli.flags import LazyGroup
from mrsocial.errors import UsageError, describe

# Each is `command` in the module of that name under `cli.commands`.
COMMANDS = {
    "friends": "Everyone within K steps of each person.",
    "cliques": "Groups who all know each other.",
    "peaktraffic": "Groups who all write to each other, from a log.",
    "max-clique": "The largest group who all know each other.",
    "closeness": "Who is nearest to everyone else.",
    "min-cut": "The fewest friendships whose removal splits the graph.",
    "clusters": "Disjoint, highly connected groups.",
    "queries": "The SIGMOD 2014 contest's queries, on a folder of tables.",
    "graph": "The cleaned graph, or its core or largest component.",
    "stats": "The graph's size and shape.",
    "report": "One self-contained page about the graph.",
    "nightly": "Dated runs with a report of what changed, here or on EMR.",
    "stages": "Executables for hand-made pipes.",
    "generate": "Seeded test data of any size.",
}

_INTERRUPTED = 130


@click.group(
    cls=LazyGroup,
    summaries=COMMANDS,
    module="mrsocial.cli.commands.{}",
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog="Example: mrsocial cliques friendships.tsv --min-size 4",
)
@click.version_option(__version__, message="mrsocial %(version)s")
def mrsocial() -> None:
    """Analyse a social graph, on this machine or as MapReduce jobs."""


def run(arguments: Sequence[str]) -> int:
    """Run a command line, and return its exit status."""
    with notes.collecting() as said:
        try:
            with showing_progress():
                status = mrsocial.main(list(arguments), "mrsocial", standalone_mode=False)
            sys.stdout.flush()
        except click.ClickException as error:
            error.show()
            return error.exit_code
        except (KeyboardInterrupt, click.Abort):
            return _INTERRUPTED
        except Exception as error:
            if (line := describe(error)) is None:
                raise
            said.print_to(sys.stderr, summary=False)
            print(f"mrsocial: {line}", file=sys.stderr)
            return 2 if isinstance(error, UsageError) else 1
    said.print_to(sys.stderr)
    return status or 0


def main() -> NoReturn:
    startup.prepare_process()
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that temporary files are removed
    os.register_at_fork(after_in_child=_end_quietly_on_signals)
    status = run(sys.argv[1:])
    sys.stderr.flush()
    # Tearing the interpreter down takes longer than a small analysis, and would wait for no thread anyway.
    os._exit(status)


def _end_quietly_on_signals() -> None:
    """The local runner's worker processes would each print a traceback."""
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_DFL)
