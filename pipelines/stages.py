"""One stage of a shell pipe: a side of a job's step, from a stream to blocks of lines.

A saved pipe must outlive changes to its job's steps. So a stage past the last step passes its input on, and
`finish` is told how many steps the pipe has run, and runs any others itself.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from mrsocial.analyses.settings import Settings
from mrsocial.errors import UsageError
from mrsocial.formats.streams.text import stream_of
from mrsocial.jobs.table import Analysis
from mrsocial.sorting import sort_lines
from mrsocial.streaming import tasks
from mrsocial.streaming.steps import Plan, Split

SIDES = ("map", "reduce", "finish")
# The stages of a hand-made chain of `friends`. They can repeat, so they have names and no numbers.
CHAIN_STAGES = ("init_mapper", "inner_reducer", "inner_mapper", "final_reducer")
_POSITION = b"\nAAA\t#\t"  # starts a record, for partition 0, that says which stage wrote its stream


def run_stage(analysis: Analysis, side: str, step: int, split: Split, settings: Settings) -> Iterator[bytes]:
    """Steps count from 1. `finish 0` follows the first mapper."""
    plan: Plan = analysis.job.plan(settings)

    def position(done: int) -> bytes:
        stage = analysis.command, min(done, len(plan.steps)), settings.partitions, settings.options
        return _POSITION + f"{stage!a}\n".encode()

    def following(done: int) -> Iterator[bytes]:
        for block in split.blocks():
            if _POSITION in (lines := b"\n" + block) and position(done) not in lines:
                before = f"reduce {done}" if done else "map 1"
                raise UsageError(f"`{side} {step}` needs what `{before}` writes, given the same flags")
            yield block

    if side == "finish":
        yield from _finish(plan, step, following(step), settings)
    elif step > len(plan.steps):
        yield from split.blocks()
    elif side == "reduce":
        yield from tasks.reduce_records(plan.steps[step - 1].reducer, following(step - 1), settings)
        yield position(step)[1:]
    elif mapper := plan.steps[step - 1].mapper:
        yield from tasks.map_split(mapper, split, settings, first=step == 1)
        yield position(0)[1:] * (step == 1)
    else:
        yield from split.blocks()


def run_chain_stage(friends: Analysis, name: str, split: Split, settings: Settings) -> Iterable[bytes]:
    """The plan for two degrees holds every kind of stage."""
    settings = replace(settings, options=replace(settings.options, k=2))
    plan = friends.job.plan(settings)
    first, last, *_ = plan.steps
    if name.endswith("mapper"):
        is_first = name == "init_mapper"
        return tasks.map_split((first if is_first else last).mapper, split, settings, first=is_first)
    if name == "inner_reducer":
        return tasks.reduce_records(first.reducer, split.blocks(), settings)
    return _finish(plan, 2, tasks.reduce_records(last.reducer, split.blocks(), settings), settings)


def _finish(plan: Plan, steps_done: int, blocks: Iterable[bytes], settings: Settings) -> Iterable[bytes]:
    for number, (_, mapper, reducer) in list(enumerate(plan.steps))[steps_done:]:
        if mapper and number:
            blocks = tasks.map_split(mapper, Split(stream_of(blocks)), settings, first=False)
        blocks = tasks.reduce_records(reducer, sort_lines(blocks, 1, tasks.TASK_SORT_BYTES), settings)
    return tasks.formatted(tasks.finish_records(plan.finish, blocks, settings), settings)
