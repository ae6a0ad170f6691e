"""Sort a result in parallel: a sample picks a range of lines for each partition, which then sorts its own."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

import numpy as np

from mrsocial.analyses.settings import Settings
from mrsocial.arrays import Counts
from mrsocial.formats.writers.results import Part
from mrsocial.names import Names
from mrsocial.sorting import end_of_lines_up_to, sort_lines
from mrsocial.streaming import counters
from mrsocial.streaming.partition import Partition
from mrsocial.streaming.records import Addressed, Output, Record
from mrsocial.streaming.steps import Step

TASK_SORT_BYTES = 128 << 20  # a task shares its container with a JVM
RESULT_KIB = "KiB of results"  # a counter

_RUN_BYTES = 8 << 20  # of lines that are sorted and cut into ranges at a time
_KEYS = 64  # from each partition, so a range's size is off by about an eighth
_KEY_BYTES, _TELLING_BYTES = 128, 4


class Lines(Record):
    """Whole lines of the result."""

    text: bytes


class Sample(Record):
    """The starts of some lines, and how much of the result each stands for."""

    text: bytes
    weights: Counts


class Preceding(Record):
    """How many lines a partition has sent to the ranges before this one. CSV numbers its groups."""

    count: int


class Sequel(Lines):
    """A copy of lines that follow the first range, where that is too short to settle how the result opens."""


def sample_names(names: Names, weights: Counts, partitions: int) -> Addressed:
    """For a result whose lines start with these sorted names, in about these amounts."""
    chosen = _quantiles(weights, _KEYS)
    return _sample([name.encode()[:_KEY_BYTES] for name in names.take(chosen)], weights, partitions)


def keep_lines(lines: Iterable[bytes], partition: Partition, settings: Settings) -> Output:
    """Lines that stay here until the steps of `sorting_steps`, and a sample of them for those."""
    keys, weights, count, size = [], [], 0, 0
    for block in filter(None, lines):
        yield Lines(block)
        count, size = count + block.count(b"\n"), size + len(block)
        for at in range(0, len(block), stride := max(len(block) // _KEYS, 1)):
            start = block.rfind(b"\n", 0, at) + 1
            keys.append(block[start : start + _KEY_BYTES].partition(b"\n")[0])
            weights.append(stride)
        if len(keys) > _KEYS**2:
            keys, weights = _thinned(keys, weights, _KEYS**2 // 2)
    counters.increment(RESULT_KIB, size >> 10)
    if not sorting_steps(settings):
        yield from _preceding({partition.index: count}, settings)
    elif keys:
        yield _sample(_thinned(keys, weights, _KEYS)[0], np.array([size]), settings.partitions)


def to_ranges(lines: Iterable[bytes], partition: Partition, settings: Settings) -> Output:
    """Each line, for the partition of its range. Every partition must have the same `Sample` records."""
    bounds = _bounds(list(partition.each(Sample)), settings.partitions)
    counts, head = dict.fromkeys([*bounds.values(), settings.partitions - 1], 0), _head_bytes(settings)
    for run in _runs(lines):
        text, start = b"".join(sort_lines(run, settings.threads, TASK_SORT_BYTES)), 0
        ends = [*(end_of_lines_up_to(bound, text) for bound in bounds), len(text)]
        for home, end in zip(counts, ends, strict=True):
            if start < end:
                yield Lines(text[start:end]).to(home)
                counts[home] += text.count(b"\n", start, end) if settings.output_format == "csv" else 0
            if home and start < min(end, head):
                yield Sequel(text[start : text.index(b"\n", min(end, head) - 1) + 1]).to(0)
            start = end
    yield from _preceding(counts, settings)


def cut_into_ranges(partition: Partition, settings: Settings) -> Output:
    yield from to_ranges(lines_in(partition), partition, settings)
    yield from partition.forward_except(Lines, Sample)


CUT_INTO_RANGES = Step("cut the result into ranges", None, cut_into_ranges)


def sorting_steps(settings: Settings) -> list[Step]:
    """What must follow the step that calls `keep_lines`."""
    return [] if settings.partitions == 1 or settings.options.in_any_order else [CUT_INTO_RANGES]


def lines_in(partition: Partition) -> Iterator[bytes]:
    return (record.text for record in partition.each(Lines))


def sort_range(partition: Partition, settings: Settings) -> Iterable[bytes]:
    """The `finish` of a job whose result is its `Lines`."""
    lines = lines_in(partition)
    return lines if settings.options.in_any_order else sort_lines(lines, settings.threads, TASK_SORT_BYTES)


def part_of(partition: Partition) -> Part:
    sequel = sort_lines((record.text for record in partition.each(Sequel)), 1, TASK_SORT_BYTES)
    return Part(partition.index == 0, sum(each.count for each in partition.each(Preceding)), sequel)


def _head_bytes(settings: Settings) -> int:
    return settings.options.schema().HEAD_BYTES if settings.output_format == "tsv" else 0


def _preceding(counts: dict[int, int], settings: Settings) -> Output:
    if settings.output_format == "csv":
        total, homes = 0, [*counts, settings.partitions - 1]
        for home, last in zip(counts, homes[1:], strict=True):
            if total := total + counts[home]:
                yield Preceding(total).to(range(home + 1, last + 1))


def _sample(keys: list[bytes], weights: Counts, partitions: int) -> Addressed:
    """Every partition gets every sample, so a key ends soon after it differs from the one before."""
    repeats, share = Counter(keys), weights.sum() // max(len(keys), 1) + 1
    ends = [_shared_bytes(before, key) + _TELLING_BYTES for before, key in pairwise([b"", *repeats])]
    text = b"".join(key[:end] + b"\n" for key, end in zip(repeats, ends, strict=True))
    sample = Sample(text, share * np.array(list(repeats.values()), np.int64))
    return sample.to(range(partitions) if keys else [])


def _shared_bytes(one: bytes, other: bytes) -> int:
    return next((at for at, pair in enumerate(zip(one, other, strict=False)) if pair[0] != pair[1]), len(one))


def _quantiles(weights: Counts, count: int) -> Counts:
    """Where the middles of `count` equal shares of the weights lie."""
    totals = np.cumsum(weights)
    middles = (np.arange(count if len(totals) else 0) + 0.5) * totals[-1:].sum() / count
    return np.searchsorted(totals, middles)


def _thinned(keys: list[bytes], weights: list[int], count: int) -> tuple[list[bytes], list[int]]:
    order = sorted(range(len(keys)), key=keys.__getitem__)
    chosen = _quantiles(np.array(weights)[order], count)
    return [keys[order[at]] for at in chosen], [sum(weights) // count + 1] * count


def _bounds(samples: Sequence[Sample], partitions: int) -> dict[bytes, int]:
    """The last line that each range may hold, with its partition. The last partition takes the rest."""
    entries = sorted(
        entry
        for each in samples
        for entry in zip(each.text.split(b"\n"), each.weights.tolist(), strict=False)
    )
    totals = np.cumsum([weight for _, weight in entries])
    ends = np.searchsorted(
        totals, np.arange(1, partitions if entries else 1) * totals[-1:].sum() / partitions
    )
    bounds: dict[bytes, int] = {}
    for home in np.flatnonzero(np.diff(ends, prepend=-1)).tolist():
        bounds.setdefault(entries[ends[home]][0], home)
    return bounds


def _runs(blocks: Iterable[bytes]) -> Iterator[list[bytes]]:
    run: list[bytes] = []
    size = 0
    for block in blocks:
        run.append(block)
        if (size := size + len(block)) >= _RUN_BYTES:
            yield run
            run, size = [], 0
    yield run
