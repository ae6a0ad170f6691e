"""The `mrsocial` command."""

import sys
from collections.abc import Sequence

import click

from mrsocial import __version__
from mrsocial.cli.display import showing_progress
from mrsocial.cli.flags import LazyGroup
from mrsocial.disks import filling_stream
from mrsocial.exits import exit_status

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

    def work() -> int | None:
        try:
            with filling_stream(sys.stdout.buffer), showing_progress():
                status: int | None = mrsocial.main(list(arguments), "mrsocial", standalone_mode=False)
                sys.stdout.flush()
        except click.ClickException as error:
            error.show()
            return error.exit_code
        return status

    return exit_status(work, sys.stderr)


def main() -> None:
    """The `mrsocial` script of an editable install names this, until it is installed again."""
    from mrsocial.__main__ import main

    main()
