"""Sampled closeness with the graph in pieces: every search advances one level in each round.

A component's sources are numbered into lanes. Lanes travel as bits, `_WORD` to a number, and every
component uses the same ones.

    L  person  label                    the LABEL of the person's component
    N  label  size  person…             NOMINEES for the sample, to the label's partition
    A  person  0  word  lanes           a source's START, to the person's partition
    D  person  level  word  lanes       FOUND: the searches that first reached the person at that level
    W  person  level  word  lanes       the last level's FOUND, as a WAVE to each partition that owns a friend
    T  label  sender  slot  amount      a partition's part of a component's TOTAL, and then the whole of it

A component's slots are its size, the distances between its sources, then each lane's sum of distances.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mrsocial.analyses.closeness import ClosenessOptions
from mrsocial.analyses.closeness_sample import (
    SMALL_COMPONENT,
    Sums,
    quota,
    random_keys,
    require_exact_sums,
    scaled_means,
)
from mrsocial.analyses.searches import rank_in_run
from mrsocial.analyses.settings import Settings
from mrsocial.arrays import Counts, Ids
from mrsocial.graph.csr import CSR, indptr_of
from mrsocial.kernels.search.searches import DISTANCE_SCALE
from mrsocial.kernels.text.name_table import NameTable
from mrsocial.names import Names
from mrsocial.reducers.closeness import estimate_records
from mrsocial.reducers.components import own_labels
from mrsocial.reducers.graph import FRIENDS, load_block
from mrsocial.runtime import diagnostics
from mrsocial.streaming import counters
from mrsocial.streaming.partition import Partition, Rows
from mrsocial.streaming.records import list_records, partitions_holding, partitions_of

LABEL, NOMINEES, START, FOUND, WAVE, TOTAL = "L", "N", "A", "D", "W", "T"

ADVANCING = "searches advancing"  # a counter

_WORD = 63  # a record's numbers have no sign
_SIZE, _MUTUAL, _FIRST_LANE = range(3)


@dataclass(frozen=True)
class SizedSample(ClosenessOptions):
    everyone: int = 0  # the people in the graph
    sources: int = 0  # the searches that --sample comes to, in each large component


class _Members(NamedTuple):
    """A partition's own people, numbered first and in name order, and their components."""

    table: NameTable  # also holds the labels
    labels: Ids  # of the components
    component: Counts  # each person's, as an index into `labels`

    @classmethod
    def load(cls, partition: Partition) -> "_Members":
        table = NameTable()
        people = partition.rows(LABEL, table, add_names=False).heads
        names, table = Names.in_table(table).sorted()[0], NameTable()
        table.number(names)
        people, (_, labels), _ = partition.rows(LABEL, table)
        return cls(table, *np.unique(labels[np.argsort(people)], return_inverse=True))


def nominate(partition: Partition, settings: Settings[SizedSample]) -> Iterator[bytes]:
    """Settled components → FRIENDS, LABEL, and each component's lowest keys here as NOMINEES."""
    block, most = load_block(partition), max(settings.options.sources, SMALL_COMPONENT)
    names, labels = own_labels(partition, block)
    homes = partitions_of(names, settings.partitions)
    own = np.flatnonzero(homes == partition.index).astype(np.int32)
    order = np.lexsort((own, random_keys(names, settings.seed)[own], labels))
    heads, sizes = np.unique(labels, return_counts=True)
    nominees = CSR(indptr_of(np.minimum(sizes, most)), own[order][rank_in_run(labels[order]) < most])
    yield from block.records(partition)
    yield from list_records(LABEL, partition.index, names, own, CSR.of_one(labels))
    yield from list_records(NOMINEES, homes[heads], names, heads, nominees, sizes, whole=True)


def choose(partition: Partition, settings: Settings[SizedSample]) -> Iterator[bytes]:
    """NOMINEES → a START for each source."""
    names, (labels, nominees, counts) = partition.load(NOMINEES, values=1)
    sizes = np.zeros(len(names), np.int64)
    np.add.at(sizes, labels, counts[:, 0])
    people, labels = nominees.indices, np.repeat(labels, nominees.sizes)
    order = np.lexsort((people, random_keys(names, settings.seed)[people], labels))
    lanes = rank_in_run(labels[order])
    chosen = lanes < quota(sizes[labels[order]], settings.options.sources)
    sources, lanes = people[order][chosen], lanes[chosen]
    starts = np.column_stack([np.zeros_like(lanes), lanes // _WORD, 1 << lanes % _WORD])
    diagnostics.count("full searches", len(sources))
    yield from partition.forward(FRIENDS, LABEL)
    yield from list_records(
        START, partitions_of(names, settings.partitions)[sources], names, sources, values=starts
    )


def advance(partition: Partition, settings: Settings[SizedSample]) -> Iterator[bytes]:
    """FRIENDS, FOUND and a WAVE or START → FOUND and a WAVE, a level further."""
    block = load_block(partition)
    names, table = block.names, block.table()
    start, found, wave = (partition.rows(tag, table, values=3) for tag in (START, FOUND, WAVE))
    to_friends = partitions_holding(block.friends, partitions_of(names, settings.partitions))
    news = [_sorted(start.heads, start.values), *_reached(block.friends, found, wave)]
    yield from partition.forward(FRIENDS, LABEL, FOUND)
    for people, values in news:
        yield from list_records(FOUND, partition.index, names, people, values=values)
        yield from list_records(WAVE, to_friends.take(people), names, people, values=values)
        counters.increment(ADVANCING, len(people))


def _reached(friends: CSR, found: Rows, wave: Rows) -> Iterator[tuple[Ids, Counts]]:
    """For each word of lanes, the people to whom the wave brings a new one, and their FOUND."""
    people = np.flatnonzero(friends.sizes).astype(np.int32)
    for word in np.unique(wave.values[:, 1]):
        lanes, seen = _lanes_of(wave, word, friends.rows), _lanes_of(found, word, friends.rows)
        fresh = np.bitwise_or.reduceat(lanes[friends.indices], friends.indptr[people]) & ~seen[people]
        level, gained = wave.values[0, 0] + 1, fresh != 0
        yield people[gained], np.column_stack(np.broadcast_arrays(level, word, fresh[gained]))


def _lanes_of(rows: Rows, word: int, people: int) -> Counts:
    lanes, wanted = np.zeros(people, np.int64), rows.values[:, 1] == word
    np.add.at(lanes, rows.heads[wanted], rows.values[wanted, 2])  # no lane reaches a person twice
    return lanes


def _sorted(people: Ids, values: Counts) -> tuple[Ids, Counts]:
    order = np.argsort(people)
    return people[order], values[order]


def measure(partition: Partition, settings: Settings[SizedSample]) -> Iterator[bytes]:
    """LABEL and FOUND → the same, and this partition's part of each TOTAL."""
    table, labels, component = _Members.load(partition)
    distance, searches, is_source = np.zeros((3, len(component)), np.int64)
    for people, levels, _ in _distances(partition, table):
        np.add.at(distance, people, levels)
        np.add.at(searches, people, 1)
        is_source[people[levels == 0]] = 1
    slot_counts = np.zeros(len(labels), np.int64)
    slot_counts[component] = _FIRST_LANE + searches
    first_slots = indptr_of(slot_counts)
    amounts, slots = np.zeros(first_slots[-1], np.int64), first_slots[component]
    np.add.at(amounts, slots + _SIZE, 1)
    np.add.at(amounts, slots + _MUTUAL, distance * is_source)
    for people, levels, lanes in _distances(partition, table):
        np.add.at(amounts, slots[people] + _FIRST_LANE + lanes, levels)
    names, heads = Names.in_table(table), np.repeat(labels, slot_counts)
    values = np.column_stack(np.broadcast_arrays(partition.index, rank_in_run(heads), amounts))
    yield from partition.forward(LABEL, FOUND)
    yield from list_records(
        TOTAL, partitions_of(names, settings.partitions)[heads], names, heads, values=values
    )


def pool(partition: Partition, settings: Settings[SizedSample]) -> Iterator[bytes]:
    """The parts of each TOTAL → the whole, back to each sender."""
    names, (labels, _, values) = partition.load(TOTAL, values=3)
    senders, slots, amounts = values.T
    keys, key_of_row = np.unique(labels.astype(np.int64) << 32 | slots, return_inverse=True)
    wholes = np.zeros(len(keys), np.int64)
    np.add.at(wholes, key_of_row, amounts)
    values = np.column_stack([senders, slots, wholes[key_of_row]])
    yield from partition.forward(LABEL, FOUND)
    yield from list_records(TOTAL, senders.astype(np.int32), names, labels, values=values)


def report(partition: Partition, settings: Settings[SizedSample]) -> Iterator[bytes]:
    """LABEL, FOUND and each TOTAL → a RESULT per person."""
    table, _, component = _Members.load(partition)
    heads, _, values = partition.rows(TOTAL, table, values=3)
    order = np.lexsort((values[:, 1], heads))
    _, slot_numbers, amounts = values[order].T
    first_slots = np.flatnonzero(slot_numbers == _SIZE)
    slot_counts = np.diff(first_slots, append=len(amounts))
    totals = amounts * (slot_numbers >= _FIRST_LANE)
    means = scaled_means(totals, np.repeat(amounts[first_slots + _SIZE], slot_counts))
    slots = first_slots[component]
    sums = Sums(
        distance=np.zeros_like(slots),
        scatter=np.zeros_like(slots),
        own_total=np.zeros_like(slots),
        sources=slot_counts[component] - _FIRST_LANE,
        means=np.add.reduceat(means, first_slots)[component],
        totals=np.add.reduceat(totals, first_slots)[component],
        mutual=amounts[slots + _MUTUAL],
    )
    sizes = amounts[slots + _SIZE]
    for people, levels, lanes in _distances(partition, table):
        require_exact_sums(int(sums.sources.max()), int(sizes.max()), int(levels.max()))
        lane_slots = slots[people] + _FIRST_LANE + lanes
        np.add.at(sums.distance, people, levels)
        np.add.at(sums.scatter, people, (DISTANCE_SCALE * levels - means[lane_slots]) ** 2)
        sums.own_total[people[levels == 0]] = totals[lane_slots[levels == 0]]
    own, everyone = np.arange(len(component), dtype=np.int32), settings.options.everyone
    return estimate_records(Names.in_table(table), own, sums, sizes, everyone, settings.options.top)


def _distances(partition: Partition, table: NameTable) -> Iterator[tuple[Ids, Counts, Counts]]:
    """FOUND, a block at a time, as a person, a level and a lane for every bit."""
    for people, _, values in partition.stream(FOUND, table, values=3):
        bits = np.unpackbits(values[:, 2].copy().view(np.uint8), bitorder="little")
        rows, lanes = np.divmod(np.flatnonzero(bits), 64)
        yield people[rows], values[rows, 0], values[rows, 1] * _WORD + lanes
