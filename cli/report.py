import sys
from collections.abc import Sequence
from contextlib import nullcontext
from typing import Any

import click

from mrsocial.analyses.settings import RunOptions, Settings
from mrsocial.cli.analysis import inputs_and_runner
from mrsocial.cli.flags import click_options, described_by, output_option
from mrsocial.cli.output import refuse_input
from mrsocial.errors import UsageError
from mrsocial.formats.options import ReadOptions
from mrsocial.report.overview import ReportOptions, graph_page
from mrsocial.runtime import diagnostics
from mrsocial.storage.atomic import replacing


def write_report(arguments: Sequence[str], output: str | None, runner: str, **flags: Any) -> None:
    if runner != "embedded":
        raise UsageError(
            f"report needs the whole graph in this process, so it cannot use -r {runner}; "
            "`mrsocial nightly run` makes a page on any runner"
        )
    inputs, _ = inputs_and_runner(arguments, runner)
    if not inputs:
        raise click.UsageError("Missing INPUT: a file, a folder, or - for standard input.")
    if not output or "://" in output:
        raise UsageError("report needs -o FILE.html, a local file; -o - writes to standard output")
    settings = Settings.from_flags(ReportOptions, flags)
    refuse_input(output, inputs, settings.options)

    with nullcontext(sys.stdout.buffer) if output == "-" else replacing(output) as page:
        page.write(graph_page(inputs, settings).encode())
    diagnostics.info(f"wrote {'the page' if output == '-' else output}")


command = click.Command(
    "report",
    params=[
        click.Argument(["arguments"], nargs=-1, type=click.Path(readable=False), metavar="INPUT..."),
        output_option("The page to write, atomically."),
        *click_options(ReportOptions),
        click.Option(["-r", "--runner"], default="embedded", hidden=True),
        *(flag for flag in click_options(RunOptions) if flag.name in ("threads", "seed")),
        *click_options(ReadOptions),
    ],
    callback=write_report,
    **described_by(ReportOptions),
    context_settings={"ignore_unknown_options": True},  # so that a runner is refused before its options are
)
