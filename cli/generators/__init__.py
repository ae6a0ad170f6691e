"""A module per kind of `generate`."""

from collections.abc import Iterator
from typing import Any

import click

from mrsocial.cli import output
from mrsocial.cli.flags import click_options, examples, output_option
from mrsocial.options import Options
from mrsocial.references import resolve


def generator_command(
    name: str, options: type[Options], lines: str, help: str, example: str
) -> click.Command:
    """`lines` is the "module:function" that turns the options into blocks of lines."""

    def run(**flags: Any) -> None:
        def blocks() -> Iterator[bytes]:
            yield from resolve(lines)(options.from_flags(flags))

        output.write(blocks(), flags["output"])

    parameters = [*click_options(options), output_option()]
    return click.Command(name, params=parameters, callback=run, help=help, epilog=examples(example))
