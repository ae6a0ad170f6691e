"""`mrsocial generate`."""

from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

import click

from mrsocial.cli import output
from mrsocial.cli.flags import click_options, described_by, examples, output_option
from mrsocial.generate import contest, planted, social, traffic
from mrsocial.options import Options
from mrsocial.storage.publish import new_folder


def _of_lines(
    name: str, summary: str, options: type[Options], lines: Callable[[Any], Iterable[bytes]]
) -> Any:
    def run(**flags: Any) -> None:
        def blocks() -> Iterator[bytes]:
            yield from lines(options.from_flags(flags))

        output.write(blocks(), flags["output"])

    parameters = [*click_options(options), output_option()]
    return click.Command(name, params=parameters, callback=run, short_help=summary, **described_by(options))


def _write_contest(output: str, **flags: Any) -> None:
    options = contest.ContestOptions.from_flags(flags)
    with new_folder(output) as folder:
        contest.write_contest(Path(folder), options.people, options.queries, options.seed)


_KINDS = [
    _of_lines(
        "social", "Friendships with hubs and circles of friends.", social.SocialOptions, social.social_lines
    ),
    _of_lines(
        "planted",
        "Highly connected groups, for `clusters` to find.",
        planted.PlantedOptions,
        planted.planted_lines,
    ),
    _of_lines("traffic", "A log of messages between friends.", traffic.TrafficOptions, traffic.traffic_lines),
    click.Command(
        "contest",
        params=[
            *click_options(contest.ContestOptions),
            click.Option(["-o", "--output"], required=True, metavar="DIR", help="A new or empty folder."),
        ],
        callback=_write_contest,
        short_help="The SIGMOD 2014 contest's tables, and queries on them.",
        **described_by(contest.ContestOptions),
    ),
]
command = click.Group(
    "generate",
    _KINDS,
    help="Write seeded test data of any size. The same options give the same bytes.",
    epilog=examples(*social.SocialOptions.EXAMPLES),
)
