import sys
from collections.abc import Sequence
from contextlib import nullcontext
from typing import Any

import click

from mrsocial import notes
from mrsocial.atomic import replacing
from mrsocial.cli.analysis import inputs_and_mrjob_options
from mrsocial.cli.flags import click_options, examples, output_option
from mrsocial.cli.output import refuse_input
from mrsocial.errors import UsageError
from mrsocial.options.reading import ReadOptions
from mrsocial.options.report import ReportOptions
from mrsocial.options.running import RunOptions, Settings


def write_report(arguments: Sequence[str], output: str | None, runner: str, **flags: Any) -> None:
    if runner != "embedded":
        raise UsageError(
            f"report needs the whole graph in this process, so it cannot use -r {runner}; "
            "`mrsocial nightly run` makes a page on any runner"
        )
    inputs, _ = inputs_and_mrjob_options(arguments, runner)
    if not inputs:
        raise click.UsageError("Missing INPUT: a file, a folder, or - for standard input.")
    if not output or "://" in output:
        raise UsageError("report needs -o FILE.html, a local file; -o - writes to standard output")
    settings = Settings.from_flags(ReportOptions, flags)
    refuse_input(output, inputs, settings.options)
    from mrsocial.pipelines.report.overview import graph_page

    with nullcontext(sys.stdout.buffer) if output == "-" else replacing(output) as page:
        page.write(graph_page(inputs, settings).encode())
    notes.note(f"wrote {'the page' if output == '-' else output}")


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
    help="Write one self-contained page about the graph: its size and shape, most central people, "
    "largest groups, clusters and weakest cut.",
    epilog=examples("mrsocial report friendships.tsv -o report.html"),
    context_settings={"ignore_unknown_options": True},  # so that a runner is refused before its options are
)
