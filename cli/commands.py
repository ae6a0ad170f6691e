"""The commands that click runs: one for each analysis in the table, and a few others."""

import sys
from collections.abc import Sequence

import click

from mrsocial import __version__
from mrsocial.cli.display import showing_progress
from mrsocial.jobs.table import ANALYSES
from mrsocial.runtime.disks import filling_stream
from mrsocial.runtime.exits import exit_status
from mrsocial.runtime.references import resolve

# Each is `command` in the module of that name, but for `stage`, which `main` runs.
_OTHERS = {
    "report": "One self-contained page about the graph.",
    "nightly": "Dated runs with a report of what changed, here or on EMR.",
    "stages": "Executables for hand-made pipes.",
    "stage": "One stage of a pipe, as --print-pipe prints it.",
    "generate": "Seeded test data of any size.",
}


class _Commands(click.Group):
    """Imports a command only when it is used."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return [*ANALYSES, *_OTHERS]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name in ANALYSES:
            return resolve("mrsocial.cli.analysis:AnalysisCommand")(ANALYSES[cmd_name])
        return resolve(f"mrsocial.cli.{cmd_name}:command") if cmd_name in _OTHERS.keys() - {"stage"} else None

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl([*((name, each.summary) for name, each in ANALYSES.items()), *_OTHERS.items()])


@click.group(
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog="Example: mrsocial cliques friendships.tsv --min-size 4",
)
@click.version_option(__version__, message="mrsocial %(version)s")
def mrsocial() -> None:
    """Analyse a social graph, on this machine or as MapReduce jobs."""


def run(arguments: Sequence[str]) -> int:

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
