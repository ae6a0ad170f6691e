"""A plan's steps as mrjob sees them, and the body of each task."""

import os
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, NamedTuple

from mrjob.step import MRStep

from mrsocial import notes, progress
from mrsocial.errors import MrsocialError, describe
from mrsocial.jobs import counters, jobconf
from mrsocial.jobs.boot import FAILURE_PREFIX
from mrsocial.jobs.briefing import Briefing
from mrsocial.mappers.routing import fan_out
from mrsocial.options.running import Settings
from mrsocial.streaming import remarks, tasks
from mrsocial.streaming.steps import Plan, Reducer, Split

_HEARTBEAT_SECONDS = 1

Body = Callable[[Split], Iterable[bytes]]


class Sides(NamedTuple):
    """What a step's tasks run."""

    name: str
    mapper: Body | None
    reducer: Body | None
    reducers: int
    reads_input: bool = False
    writes_results: bool = False


class PlannedStep(MRStep):
    """mrjob learns from placeholders which sides exist; the job then runs `sides` on whole blocks."""

    def __init__(self, sides: Sides) -> None:
        present = {side: _placeholder for side in ("mapper", "reducer") if getattr(sides, side)}
        super().__init__(**present, jobconf=jobconf.required(sides.reducers, sides.writes_results))
        self.sides = sides


def _placeholder(*_: object) -> None:
    raise MrsocialError("this runner passes records one at a time; use inline, local, hadoop or emr")


def planned_steps(plan: Plan, briefing: Briefing) -> list[PlannedStep]:
    settings, steps = briefing.settings, []
    for number, (name, mapper, reducer) in enumerate(plan.steps):
        first = number == 0 and not briefing.from_records
        mapper = fan_out if number == 0 and briefing.from_records else mapper
        map_side = partial(tasks.map_split, mapper, settings=settings, first=first) if mapper else None
        reduce_side = partial(_reduce, reducer, settings)
        steps.append(Sides(name, map_side, reduce_side, settings.partitions, reads_input=first))
    if briefing.finish and settings.options.in_any_order and settings.output_format == "tsv":
        steps.append(
            Sides("write results", partial(_finish, plan.finish, settings, False), None, 0, False, True)
        )
    elif briefing.finish:
        steps.append(
            Sides("order results", None, partial(_finish, plan.finish, settings, True), 1, False, True)
        )
    return [PlannedStep(sides) for sides in steps]


def _reduce(reducer: Reducer, settings: Settings[Any], split: Split) -> Iterable[bytes]:
    return tasks.reduce_records(reducer, split.blocks(), settings)


def _finish(finish: Reducer, settings: Settings[Any], whole: bool, split: Split) -> Iterator[bytes]:
    with notes.collecting() as said:
        yield from tasks.formatted(
            tasks.finish_records(finish, split.blocks(), settings, whole=whole), settings
        )
    counters.hold_notes(said)


def run(job: Any, body: Body | None, *, reads_input: bool = False) -> None:
    """Be one task of `job`."""
    assert body, "mrjob runs only the sides that a step declares"
    remarks.counters.clear()
    try:
        with _heartbeat(job):
            job.stdout.writelines(body(_input_split(job) if reads_input else Split(job.stdin)))
            job.stdout.flush()
    except Exception as error:
        if (line := describe(error)) is None:
            raise
        job.stderr.write(f"{FAILURE_PREFIX}{line}\n".encode(errors="replace"))
        job.stderr.flush()
        raise
    counters.report(job)


def _input_split(job: Any) -> Split:
    if not job.briefing.files:  # run by hand, as in `cat file | python job.py --mapper`
        return Split(job.stdin)
    file = job.briefing.file_at(os.environ["mapreduce_map_input_file"])  # noqa: SIM112
    return Split(job.stdin, file.name, file.form, os.environ["mapreduce_map_input_start"] == "0")  # noqa: SIM112


@contextmanager
def _heartbeat(job: Any) -> Iterator[None]:
    """Hadoop kills a task that is silent for long, and a kernel may write nothing for hours."""
    ended = threading.Event()

    def beat() -> None:
        while not ended.wait(_HEARTBEAT_SECONDS):
            activity = progress.current()
            job.set_status(activity.describe() if activity else "reading")

    thread = threading.Thread(target=beat, daemon=True)
    thread.start()
    try:
        yield
    finally:
        ended.set()
        thread.join()
