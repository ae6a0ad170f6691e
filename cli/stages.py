import os
from typing import Any

import click

from mrsocial import notes
from mrsocial.atomic import replacing
from mrsocial.cli.flags import click_options, examples
from mrsocial.options.reading import ReadOptions


def write_stages(folder: str, partitions: int, **flags: Any) -> None:
    from mrsocial.jobs.friends import MRFriends
    from mrsocial.options.friends import FriendsOptions
    from mrsocial.options.running import Settings
    from mrsocial.streaming.pipes import stage

    settings = Settings.from_flags(FriendsOptions, {**flags, "partitions": partitions, "threads": 1})
    plan = MRFriends([]).plan(settings)  # two steps, which hold every kind of stage
    first, last = plan.steps
    assert first.mapper and last.mapper
    final = stage("finish", [last.reducer, plan.finish], settings)
    commands = {
        "init_mapper": stage("read", [first.mapper], settings),
        "inner_reducer": stage("reduce", [first.reducer], settings),
        "inner_mapper": stage("map", [last.mapper], settings),
        "final_reducer": final,
        "reducer": final,
    }
    os.makedirs(folder, exist_ok=True)
    for name, line in commands.items():
        path = os.path.join(folder, name)
        with replacing(path) as script:
            script.write(os.fsencode(f"#!/bin/sh\nexec {line}\n"))
        os.chmod(path, 0o755)
    notes.note(f"wrote {', '.join(commands)} into {folder}")


command = click.Command(
    "stages",
    params=[
        click.Argument(["folder"], type=click.Path(file_okay=False), metavar="DIR"),
        click.Option(
            ["--partitions"],
            default=1,
            show_default=True,
            help="With more than one, sort before each reducer.",
        ),
        *click_options(ReadOptions),
    ],
    callback=write_stages,
    help="Write the stages of `friends` into DIR as executables. "
    "Each inner_reducer and inner_mapper put between the first and the last adds a degree.",
    epilog=examples(
        "mrsocial stages .",
        "cat input.txt | ./init_mapper | ./inner_reducer | ./inner_mapper | ./reducer | sort -k1,1",
    ),
)
