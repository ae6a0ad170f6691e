"""Run one side of a step: the same code serves mrjob's tasks, pipe stages and the launcher."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any, BinaryIO

from mrsocial import notes, progress
from mrsocial.disks import filling_stream
from mrsocial.exits import until_reader_leaves
from mrsocial.formats.doubts import warn_if_empty
from mrsocial.options.running import Settings
from mrsocial.streaming import remarks
from mrsocial.streaming.partition import Partition, partitions_in
from mrsocial.streaming.steps import Mapper, Reducer, Split

TASK_SORT_BYTES = 128 << 20  # a task shares its container with a JVM


def map_split(mapper: Mapper, split: Split, settings: Settings[Any], *, first: bool) -> Iterator[bytes]:
    """A `first` mapper reads the user's input, and starts the notes on their way."""
    with notes.collecting() as said:
        yield from mapper(split, settings)
    remarks.counters.update(said.tallies)
    if first or said.summary() or said.warnings:
        yield remarks.notes_record(said)


def reduce_records(reducer: Reducer, blocks: Iterable[bytes], settings: Settings[Any]) -> Iterator[bytes]:
    for partition in partitions_in(blocks):
        earlier_notes = remarks.pass_on(partition)
        with notes.collecting() as said, progress.activity(f"partition {partition.index}"):
            yield from reducer(partition, settings)
        remarks.count("partitions reduced")
        remarks.counters.update(said.tallies)
        yield earlier_notes
        if said.summary() or said.warnings:
            yield remarks.notes_record(said)


def finish_records(
    finish: Reducer, blocks: Iterable[bytes], settings: Settings[Any], *, whole: bool = True
) -> Iterator[bytes]:
    """A job's result as tab-separated lines, from the `whole` output of its last step or from a piece."""
    partitions = partitions_in(blocks)
    partition = next(partitions, Partition(0))
    (remarks.conclude if whole else remarks.repeat)(partition)
    if whole:
        warn_if_empty(notes.tallied(remarks.PEOPLE), notes.tallied("friendships"), settings.reading.mutual)
    yield from finish(partition, settings)
    partitions.close()


def formatted(lines: Iterable[bytes], settings: Settings[Any]) -> Iterable[bytes]:
    """Result lines in the chosen output format."""
    return settings.options.table().write(lines, settings.output_format)


def write_to_pipe(blocks: Iterable[bytes], out: BinaryIO, *, are_results: bool) -> None:
    """A shell reports only the last stage's status, so a stage that writes records passes its failure on."""
    try:
        with until_reader_leaves(out), filling_stream(out):
            out.writelines(blocks)
            out.flush()
    except Exception:
        if not are_results:
            with suppress(OSError):
                out.write(remarks.failure_record())
                out.flush()
        raise
