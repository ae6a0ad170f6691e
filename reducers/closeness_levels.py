"""Sampled closeness with the graph in pieces: every search advances one level in each round.

A component's sources are numbered into lanes, and every component uses the same ones. Lanes travel as bits,
in groups of up to 512. Each partition adds up its part of every source's sum of distances, and the partition
of the component's label adds up the parts.
"""

from collections.abc import Iterator
from typing import NamedTuple, Self

import numpy as np

from mrsocial.analyses.closeness import ClosenessOptions
from mrsocial.analyses.closeness_sample import (
    SMALL_COMPONENT,
    Sums,
    quota,
    require_exact_sums,
    scaled_means,
)
from mrsocial.analyses.searches import rank_in_run
from mrsocial.analyses.settings import Settings
from mrsocial.arrays import Bits, Counts, Ids, Offsets
from mrsocial.graph.csr import CSR, indptr_of
from mrsocial.kernels.common.numbering import Numbering
from mrsocial.kernels.search import lanes as lane_kernels
from mrsocial.kernels.search.searches import DISTANCE_SCALE
from mrsocial.reducers.closeness import write_estimates
from mrsocial.reducers.components import Labels
from mrsocial.reducers.graph import Block, partitions_holding
from mrsocial.reducers.names import Roster
from mrsocial.reducers.sample import Membership, Sources, everyone_in, size_of_sample
from mrsocial.streaming import counters
from mrsocial.streaming.partition import Partition
from mrsocial.streaming.records import Output, People, Rows

ADVANCING = "searches advancing"  # a counter

GROUP_WORDS = 8


class Level(Rows):
    """The lanes of one group that first reach a partition's own people at this distance."""

    people: People
    lanes: Bits
    distance: int
    group: int


class LevelWave(Level):
    """The same for their friends, at the last distance."""


class LastLevel(Level):
    """The newest Level, with the partitions that need it. The next mapper makes LevelWaves of it."""

    partitions: CSR


class Totals(Rows):
    """For each lane of a component, a part of the sum of its distances, or the whole sum.

    The row after a component's lanes is the sum of the distances between its sources.
    """

    labels: People
    lanes: Counts
    amounts: Counts
    senders: Ids


def start_searches(partition: Partition, settings: Settings[ClosenessOptions]) -> Output:
    """Sources → the LastLevel, at distance 0."""
    block, sources, words = partition.rows(Block), partition.rows(Sources), _words(partition, settings)
    groups, lanes = np.divmod(sources.lanes, 64 * words)
    bits = np.zeros((len(sources), words), np.uint64)
    bits[np.arange(len(sources)), lanes // 64] = np.uint64(1) << (lanes % 64).astype(np.uint64)
    to_friends = partitions_holding(
        block.friends.take(sources.people // settings.partitions), settings.partitions
    )
    for group in np.unique(groups).tolist():
        yield LastLevel(sources.people, bits, 0, group, to_friends).take(groups == group)
    yield from partition.forward_except()
    counters.increment(ADVANCING, len(sources))


def advance(partition: Partition, settings: Settings[ClosenessOptions]) -> Output:
    """Block, Level and LevelWave → the LastLevel, a step further."""
    block, words = partition.rows(Block), _words(partition, settings)
    friends, to_friends = (
        Numbering([block.friends.indices]),
        partitions_holding(block.friends, settings.partitions),
    )
    rows = friends.number(block.friends.indices)
    counters.increment(ADVANCING, 0)
    for group in range(-(-_lanes(partition, settings) // (64 * words))):
        arriving, distance = np.zeros((len(friends), words), np.uint64), 0
        for wave in _of_group(partition, LevelWave, group):
            arriving[friends.number(wave.people)], distance = wave.lanes, wave.distance + 1
        reached = lane_kernels.pull(block.friends.indptr, rows, arriving)
        for level in _of_group(partition, Level, group):
            reached[level.people // settings.partitions] &= ~level.lanes
        newest = LastLevel(block.people, reached, distance, group, to_friends).take(
            np.flatnonzero(reached.any(axis=1))
        )
        counters.increment(ADVANCING, len(newest))
        yield newest
    yield from partition.forward_except(LevelWave)


class _Slots(NamedTuple):
    """A row of `Totals` for each lane of each component that a partition's people are in, and one more."""

    labels: Ids
    sizes: Counts
    indptr: Offsets
    component: Ids  # of each person
    group_lanes: int

    @classmethod
    def load(cls, partition: Partition, settings: Settings[ClosenessOptions]) -> Self:
        members = partition.rows(Membership)
        labels = Numbering([members.labels])
        component, sizes = labels.number(members.labels), np.empty(len(labels), np.int64)
        sizes[component] = members.sizes
        indptr = indptr_of(quota(sizes, size_of_sample(partition, settings)) + 1)
        return cls(labels.people(), sizes, indptr, component, 64 * _words(partition, settings))

    def levels(self, partition: Partition, partitions: int) -> Iterator[tuple[Level, Ids, Offsets]]:
        """Each Level, its people's places, and the slots of their first lanes."""
        for level in partition.each(Level):
            places = level.people // partitions
            yield level, places, self.indptr[self.component[places]] + level.group * self.group_lanes


def measure(partition: Partition, settings: Settings[ClosenessOptions]) -> Output:
    """Membership, Sources and Level → this partition's part of the Totals."""
    slots, partitions = _Slots.load(partition, settings), settings.partitions
    amounts, distances = np.zeros(slots.indptr[-1], np.int64), np.zeros(len(slots.component), np.int64)
    for level, places, firsts in slots.levels(partition, partitions):
        distances[places] += level.distance * lane_kernels.add_to_lanes(
            level.lanes, firsts, level.distance, amounts
        )
    sources = partition.rows(Sources).people // partitions
    np.add.at(amounts, slots.indptr[slots.component[sources] + 1] - 1, distances[sources])
    labels = slots.labels.repeat(np.diff(slots.indptr))
    parts = Totals(labels, rank_in_run(labels), amounts, np.full(len(labels), partition.index, np.int32))
    yield from parts.by_partition(labels % partitions, partitions)
    yield from partition.forward(Roster, Labels, Membership, Sources, Level)


def pool(partition: Partition, settings: Settings[ClosenessOptions]) -> Output:
    """The parts of the Totals → the whole sums, back to each sender."""
    totals = partition.rows(Totals)
    keys, key_of_row = np.unique(totals.labels.astype(np.int64) << 32 | totals.lanes, return_inverse=True)
    wholes = np.zeros(len(keys), np.int64)
    np.add.at(wholes, key_of_row, totals.amounts)
    totals.amounts = wholes[key_of_row]
    yield from totals.by_partition(totals.senders, settings.partitions)
    yield from partition.forward_except(Totals)


def report(partition: Partition, settings: Settings[ClosenessOptions]) -> Output:
    """Membership, Sources, Level and the whole Totals → Lines."""
    slots, wholes, sources = _Slots.load(partition, settings), partition.rows(Totals), partition.rows(Sources)
    totals, component = wholes.amounts[np.lexsort((wholes.lanes, wholes.labels))], slots.component
    firsts, lasts = slots.indptr[:-1], slots.indptr[1:] - 1
    mutual, totals[lasts] = totals[lasts], 0
    means = scaled_means(totals, slots.sizes.repeat(np.diff(slots.indptr)))
    shared = lasts - firsts, np.add.reduceat(means, firsts), np.add.reduceat(totals, firsts), mutual
    sums = Sums(*np.zeros((3, len(component)), np.int64), *(each[component] for each in shared))
    for level, places, starts in slots.levels(partition, settings.partitions):
        require_exact_sums(int(shared[0].max()), int(slots.sizes.max()), level.distance)
        searches, scatter = lane_kernels.squared_gaps(
            level.lanes, starts, DISTANCE_SCALE * level.distance, means
        )
        sums.distance[places] += level.distance * searches
        sums.scatter[places] += scatter
    places = sources.people // settings.partitions
    sums.own_total[places] = totals[firsts[component[places]] + sources.lanes]
    roster, sizes = partition.rows(Roster), slots.sizes[component]
    return write_estimates(roster, sums, sizes, everyone_in(partition), partition, settings)


def _of_group(partition: Partition, kind: type[Level], group: int) -> Iterator[Level]:
    return (level for level in partition.each(kind) if level.group == group)


def _lanes(partition: Partition, settings: Settings[ClosenessOptions]) -> int:
    return max(size_of_sample(partition, settings), SMALL_COMPONENT)


def _words(partition: Partition, settings: Settings[ClosenessOptions]) -> int:
    """The width of a group of lanes."""
    return min(-(-_lanes(partition, settings) // 64), GROUP_WORDS)
