"""One stage of a shell pipe: a side of a job's step, from a stream to blocks of lines.

A saved pipe must outlive changes to its job's steps. So a stage past the last step passes its input on, and
`finish` is told how many steps the pipe has run, and runs any others itself.
"""

from collections.abc import Iterable
from dataclasses import replace

from mrsocial.analyses.settings import Settings
from mrsocial.formats.streams.text import stream_of
from mrsocial.jobs.table import Analysis
from mrsocial.sorting import sort_lines
from mrsocial.streaming import tasks
from mrsocial.streaming.steps import Plan, Split

SIDES = ("map", "reduce", "finish")
# The stages of a hand-made chain of `friends`. They can repeat, so they have names and no numbers.
CHAIN_STAGES = ("init_mapper", "inner_reducer", "inner_mapper", "final_reducer")


def run_stage(
    analysis: Analysis, side: str, number: int, split: Split, settings: Settings
) -> Iterable[bytes]:
    """Steps count from 1. `finish 0` follows the first mapper and a sort."""
    plan: Plan = analysis.job.plan(settings)
    if side == "finish":
        blocks = (
            split.blocks()
            if number
            else tasks.reduce_records(plan.steps[0].reducer, split.blocks(), settings)
        )
        return _finish(plan, max(number, 1), blocks, settings)
    if number > len(plan.steps):
        return split.blocks()
    _, mapper, reducer = plan.steps[number - 1]
    if side == "reduce":
        return tasks.reduce_records(reducer, split.blocks(), settings)
    return tasks.map_split(mapper, split, settings, first=number == 1) if mapper else split.blocks()


def run_chain_stage(friends: Analysis, name: str, split: Split, settings: Settings) -> Iterable[bytes]:
    """The plan for two degrees holds every kind of stage."""
    settings = replace(settings, options=replace(settings.options, k=2))
    if name == "final_reducer":
        blocks = run_stage(friends, "reduce", 2, split, settings)
        return _finish(friends.job.plan(settings), 2, blocks, settings)
    side, number = {"init_mapper": ("map", 1), "inner_reducer": ("reduce", 1), "inner_mapper": ("map", 2)}[
        name
    ]
    return run_stage(friends, side, number, split, settings)


def _finish(plan: Plan, steps_done: int, blocks: Iterable[bytes], settings: Settings) -> Iterable[bytes]:
    for _, mapper, reducer in plan.steps[steps_done:]:
        if mapper:
            blocks = tasks.map_split(mapper, Split(stream_of(blocks)), settings, first=False)
        blocks = tasks.reduce_records(reducer, sort_lines(blocks, 1, tasks.TASK_SORT_BYTES), settings)
    return tasks.formatted(tasks.finish_records(plan.finish, blocks, settings), settings)
