"""Run one side of a step: the same code serves mrjob's tasks, pipe stages and the launcher."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import BinaryIO

from mrsocial.analyses.settings import Settings
from mrsocial.formats.graph_warnings import warn_if_empty
from mrsocial.runtime import diagnostics, progress
from mrsocial.runtime.disks import filling_stream
from mrsocial.runtime.exits import until_reader_leaves
from mrsocial.streaming import counters, relay
from mrsocial.streaming.partition import Partition, partitions_in
from mrsocial.streaming.steps import Mapper, Reducer, Split

TASK_SORT_BYTES = 128 << 20  # a task shares its container with a JVM


def map_split(mapper: Mapper, split: Split, settings: Settings, *, first: bool) -> Iterator[bytes]:
    """A `first` mapper reads the user's input, and always sends a record of diagnostics."""
    with diagnostics.collecting() as collected:
        yield from mapper(split, settings)
    counters.totals.update(collected.counts)
    if first or collected.summary() or collected.warnings:
        yield relay.as_record(collected)


def reduce_records(reducer: Reducer, blocks: Iterable[bytes], settings: Settings) -> Iterator[bytes]:
    for partition in partitions_in(blocks):
        relayed = relay.pass_on(partition)
        with diagnostics.collecting() as collected, progress.activity(f"partition {partition.index}"):
            yield from reducer(partition, settings)
        counters.increment("partitions reduced")
        counters.totals.update(collected.counts)
        yield relayed
        if collected.summary() or collected.warnings:
            yield relay.as_record(collected)


def finish_records(
    finish: Reducer, blocks: Iterable[bytes], settings: Settings, *, whole: bool = True
) -> Iterator[bytes]:
    """A job's result as tab-separated lines, from the `whole` output of its last step or from a piece."""
    partitions = partitions_in(blocks)
    partition = next(partitions, Partition(0))
    relay.replay(partition, required=whole)
    if whole:
        people, friendships = map(diagnostics.counted, (diagnostics.PEOPLE, diagnostics.FRIENDSHIPS))
        warn_if_empty(people, friendships, settings.reading.mutual)
    yield from finish(partition, settings)
    partitions.close()


def formatted(lines: Iterable[bytes], settings: Settings) -> Iterable[bytes]:
    """Result lines in the chosen output format."""
    return settings.options.schema().write(lines, settings.output_format)


def write_to_pipe(blocks: Iterable[bytes], out: BinaryIO, *, are_results: bool) -> None:
    """A shell reports only the last stage's status, so a stage that writes records passes its failure on."""
    try:
        with until_reader_leaves(out), filling_stream(out):
            out.writelines(blocks)
            out.flush()
    except Exception:
        if not are_results:
            with suppress(OSError):
                out.write(relay.failure_record())
                out.flush()
        raise
