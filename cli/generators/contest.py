from pathlib import Path
from typing import Any

import click

from mrsocial.cli.flags import click_options, examples
from mrsocial.options.generate import ContestOptions


def run(output: str, **flags: Any) -> None:
    from mrsocial.atomic import new_folder
    from mrsocial.generate.contest import write_contest

    options = ContestOptions.from_flags(flags)
    with new_folder(output) as folder:
        write_contest(Path(folder), options.people, options.queries, options.seed)


command = click.Command(
    "contest",
    params=[
        *click_options(ContestOptions),
        click.Option(["-o", "--output"], required=True, metavar="DIR", help="A new or empty folder."),
    ],
    callback=run,
    help="Write the contest's 14 tables, about 10 kB a person, and queries.txt into a folder.",
    epilog=examples("mrsocial generate contest --people 10000 --queries 100 -o network"),
)
