"""Sampled betweenness with the graph in pieces: a round for each level forward, and one for each level back.

A component's sources are numbered into lanes, and every component uses the same ones. A task works on one
batch of lanes at a time. Each person adds up what their friends sent in the order of the embedded run's
lists, so the rounding is the same.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from typing import TypeVar

import numpy as np

from mrsocial import parallel
from mrsocial.analyses.betweenness import BetweennessOptions
from mrsocial.analyses.betweenness_sample import coverage_of, estimate
from mrsocial.analyses.closeness_sample import quota
from mrsocial.analyses.searches import by_falling_degree
from mrsocial.analyses.settings import Settings
from mrsocial.arrays import Counts, Floats, Ids
from mrsocial.graph.csr import CSR
from mrsocial.kernels.common.numbering import Numbering
from mrsocial.kernels.ranks.brandes import BATCH_SIZE, SUM_LIMBS
from mrsocial.kernels.ranks.brandes_partitioned import UNREACHED, Arrivals, add_batch
from mrsocial.names import Names
from mrsocial.reducers.graph import Block, partitions_holding
from mrsocial.reducers.names import Roster
from mrsocial.reducers.rankings import send_ranking
from mrsocial.reducers.sample import Membership, Sources, everyone_in, size_of_sample
from mrsocial.streaming import counters
from mrsocial.streaming.partition import Partition
from mrsocial.streaming.records import Output, People, Record, Rows
from mrsocial.streaming.spill import Handle, Spool

LANES_LEFT = "lanes not reached"  # a counter


class FriendDegrees(Rows):
    """What decides the order of a partition's friends."""

    people: People
    names: Names
    degrees: Counts


class OrderedFriends(Record):
    """A partition's Block, with its friends numbered by falling degree and then by name."""

    friends: People
    lists: CSR
    homes: CSR  # for each of its own people, the partitions that own their friends


class PathCounts(Rows):
    """A partition's own people in one batch of searches, which has got to `level`.

    Each lane has the level at which it reached the person, and their count of shortest paths as a value and a
    scale. The way back replaces the value with a dependency. A lane without a search is at level 0.
    """

    people: People
    levels: Ids
    values: Floats
    scales: Ids
    batch: int
    level: int


class PathFrontier(Rows):
    """The counts or shares of that level, and 0 in other lanes. The next mapper makes PathWaves of it."""

    people: People
    values: Floats
    scales: Ids
    homes: CSR
    batch: int


class PathWave(Rows):
    """The same for a partition's friends, with a row for each lane."""

    people: People
    lanes: Ids
    values: Floats
    scales: Ids
    batch: int


Batched = TypeVar("Batched", PathCounts, PathWave)


def introduce(partition: Partition, settings: Settings) -> Output:
    """Block and Roster → FriendDegrees, for the partitions of each person's friends."""
    block, names = partition.rows(Block), partition.rows(Roster).names
    homes = partitions_holding(block.friends, settings.partitions)
    yield from FriendDegrees(block.people, names, block.friends.sizes).by_partition(
        homes, settings.partitions
    )
    yield from partition.forward_except()


def start_searches(partition: Partition, settings: Settings[BetweennessOptions]) -> Output:
    """Block, FriendDegrees, Membership and Sources → OrderedFriends, and level 0."""
    block, sources = partition.rows(Block), partition.rows(Sources)
    friends = _in_order(block, partition.rows(FriendDegrees), settings)
    yield friends
    quotas = quota(partition.rows(Membership).sizes, size_of_sample(partition, settings))
    own_lanes = np.full(len(block), -1)
    own_lanes[sources.people // settings.partitions] = sources.lanes
    counters.increment(LANES_LEFT, int(quotas.sum()) - len(sources))
    for batch, first in enumerate(range(0, quotas.max(initial=0), BATCH_SIZE)):
        places, lanes = np.flatnonzero(quotas > first), np.arange(first, first + BATCH_SIZE)
        is_source = own_lanes[places, None] == lanes
        levels = np.where(is_source | (lanes >= quotas[places, None]), 0, UNREACHED).astype(np.int32)
        counts = PathCounts(block.people[places], levels, np.zeros(levels.shape), 0 * levels, batch, 0)
        yield counts
        yield _frontier(counts, is_source.astype(np.float64), friends, settings)
    yield from partition.forward_except(Block, FriendDegrees)


def advance(partition: Partition, settings: Settings) -> Output:
    """PathCounts and PathWave → PathCounts and the PathFrontier, a level further."""
    counters.increment(LANES_LEFT, 0)
    for counts, arrivals, friends in _with_arrivals(partition):
        counts.level += 1
        parallel.run_one(partial(arrivals.count_paths, *_arguments(counts, settings)))
        counters.increment(LANES_LEFT, np.count_nonzero(counts.levels == UNREACHED))
        yield counts
        yield _frontier(counts, np.where(counts.levels == counts.level, counts.values, 0), friends, settings)
    yield from partition.forward_except(PathCounts, PathWave)


def retreat(partition: Partition, settings: Settings) -> Output:
    """PathCounts and PathWave → PathCounts and the PathFrontier, a level nearer."""
    for counts, arrivals, friends in _with_arrivals(partition):
        shares = parallel.run_one(partial(arrivals.pass_back, *_arguments(counts, settings)))
        counts.level -= 1
        yield counts
        yield _frontier(counts, shares, friends, settings)
    yield from partition.forward_except(PathCounts, PathWave)


def report(partition: Partition, settings: Settings[BetweennessOptions]) -> Output:
    """PathCounts and PathWave → Lines, after the last level back."""
    sizes, sources = partition.rows(Membership).sizes, partition.rows(Sources).people // settings.partitions
    sums, (friends,) = np.zeros((len(sizes), 2 * SUM_LIMBS), np.int64), partition.each(OrderedFriends)
    for counts, arrivals, _ in _with_arrivals(partition):
        if counts.level:
            parallel.run_one(partial(arrivals.pass_back, *_arguments(counts, settings)))
        add_batch(counts.people // settings.partitions, counts.values, sums)
    coverage = coverage_of(sizes, friends.lists.sizes, sources, size_of_sample(partition, settings))
    columns = estimate(sums, coverage, everyone_in(partition))
    return send_ranking(partition.rows(Roster).names, *columns, partition=partition, settings=settings)


def _in_order(block: Block, introduced: FriendDegrees, settings: Settings) -> OrderedFriends:
    by_name = np.argsort(introduced.names.sorted()[1])
    friends = introduced.people[by_name[by_falling_degree(introduced.degrees[by_name])]]
    lists = CSR(block.friends.indptr, _Rows(friends).of(block.friends.indices)).sorted_in_place()
    return OrderedFriends(friends, lists, partitions_holding(block.friends, settings.partitions))


class _Rows:
    """Finds people in an array that is not sorted."""

    def __init__(self, people: Ids) -> None:
        self._known = Numbering([people])
        self._rows = np.argsort(people).astype(np.int32)

    def of(self, people: Ids) -> Ids:
        return self._rows[self._known.number(people)]


def _with_arrivals(partition: Partition) -> Iterator[tuple[PathCounts, Arrivals, OrderedFriends]]:
    """Each block of PathCounts, with all that has arrived for its batch."""
    (friends,) = partition.each(OrderedFriends)
    rows = _Rows(friends.friends)
    with Spool() as spool:
        waves = _by_batch(partition, PathWave, spool)
        for batch, blocks in sorted(_by_batch(partition, PathCounts, spool).items()):
            arrivals = Arrivals(*friends.lists, len(friends.friends))
            for handle in waves[batch]:
                wave = PathWave.unpack(spool.read(handle))
                arrivals.receive(rows.of(wave.people), wave.lanes, wave.values, wave.scales)
            yield from ((PathCounts.unpack(spool.read(handle)), arrivals, friends) for handle in blocks)


def _by_batch(partition: Partition, kind: type[Batched], spool: Spool) -> dict[int, list[Handle]]:
    """All the batches together may not fit in memory."""
    handles = defaultdict(list)
    for line in partition.forward(kind):
        handles[kind.unpack(line.packed).batch].append(spool.add(bytes(line.packed)))
    return handles


def _arguments(counts: PathCounts, settings: Settings) -> tuple[Ids, int, Ids, Floats, Ids]:
    return counts.people // settings.partitions, counts.level, counts.levels, counts.values, counts.scales


def _frontier(
    counts: PathCounts, values: Floats, friends: OrderedFriends, settings: Settings
) -> PathFrontier:
    homes = friends.homes.take(counts.people // settings.partitions)
    frontier = PathFrontier(counts.people, values, counts.scales, homes, counts.batch)
    return frontier.take(np.flatnonzero(values.any(axis=1)))
