"""`mrsocial generate`."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import click

from mrsocial.cli import output
from mrsocial.cli.flags import click_options, described_by, examples, output_option
from mrsocial.generate import contest, planted, social, traffic
from mrsocial.options import Options
from mrsocial.storage.publish import new_folder

_SUMMARIES = {
    "social": "Friendships with hubs and circles of friends.",
    "planted": "Highly connected groups, for `clusters` to find.",
    "traffic": "A log of messages between friends.",
    "contest": "The SIGMOD 2014 contest's tables, and queries on them.",
}


def _kind(name: str, options: type[Options], write: Callable[[Any, Any], None], output: click.Option) -> Any:
    def run(**flags: Any) -> None:
        write(options.from_flags(flags), flags["output"])

    details = {"params": [*click_options(options), output], **described_by(options)}
    return click.Command(name, callback=run, short_help=_SUMMARIES[name], **details)


def _of_lines(name: str, options: type[Options], lines: Callable[[Any], Iterable[bytes]]) -> Any:
    return _kind(name, options, lambda given, path: output.write(lines(given), path), output_option())


def _write_contest(options: contest.ContestOptions, path: str) -> None:
    with new_folder(path) as folder:
        contest.write_contest(Path(folder), options.people, options.queries, options.seed)


_FOLDER = click.Option(["-o", "--output"], required=True, metavar="DIR", help="A new or empty folder.")
command = click.Group(
    "generate",
    [
        _of_lines("social", social.SocialOptions, social.social_lines),
        _of_lines("planted", planted.PlantedOptions, planted.planted_lines),
        _of_lines("traffic", traffic.TrafficOptions, traffic.traffic_lines),
        _kind("contest", contest.ContestOptions, _write_contest, _FOLDER),
    ],
    help="Write seeded test data of any size. The same options give the same bytes.",
    epilog=examples(*social.SocialOptions.EXAMPLES),
)
