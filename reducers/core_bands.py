"""Everyone's core number, as an upper bound that falls until it is exact.

A bound starts as the person's number of friends, and falls to the h-index of their friends' bounds
(Montresor, De Pellegrini and Miorandi). That alone can take a round for each person of a chain. So a round
also sorts people into bands by their bounds, and one task peels each band: friends in higher bands stay to
the end, and those in lower bands do not count. That follows a wave to its end, however thin it is.

The bounds are exact after a round in which nobody changes band. Each round settles at least the highest band
that is not settled yet, and bands widen geometrically, so m friendships take O(log m) rounds at worst.
"""

from collections.abc import Iterator
from math import isqrt

import numpy as np

from mrsocial.analyses.settings import Settings
from mrsocial.arrays import Counts, Ids
from mrsocial.graph import CSR
from mrsocial.kernels.search.structure import h_indices
from mrsocial.reducers.cores import peel_from_disk, row_finder
from mrsocial.reducers.graph import Block, partitions_holding
from mrsocial.streaming import counters
from mrsocial.streaming.partition import Partition
from mrsocial.streaming.records import Output, People, PeopleLists, Record, Rows

CHANGED_BAND = "people who changed band"  # a counter

_MOST_BANDS_PER_DOUBLING = 8  # at which the social graphs that we tried took 5 to 10 rounds


class HeardBounds(Rows):
    """The bounds of a partition's own people, and of their friends. People may repeat."""

    people: People
    bounds: Ids


class CoreBounds(Rows):
    """New bounds, and the partitions that own each person's friends."""

    people: People
    bounds: Ids
    partitions: CSR


class BandMembers(Rows):
    """People on their way to the tasks of their bands."""

    people: People
    bands: Ids
    above: Ids  # how many of their friends were in higher bands
    partitions: CSR
    peers: PeopleLists  # their friends who were in this band


class Movers(Record):
    """How many of a partition's people an h-index has put into a lower band."""

    count: int


class Bands:
    """More partitions get narrower bands, which make smaller tasks and more rounds."""

    def __init__(self, partitions: int) -> None:
        count = min(isqrt(partitions), _MOST_BANDS_PER_DOUBLING)
        floors = (np.arange(count, 2 * count) << np.arange(32)[:, None]) // count
        self.floors: Counts = np.unique(np.append(0, floors))

    def of(self, bounds: Ids) -> Ids:
        highest = bounds.max(initial=0)
        return (np.searchsorted(self.floors, np.arange(highest + 1), "right") - 1).astype(np.int32)[bounds]


def first_bounds(block: Block, partitions: int) -> CoreBounds:
    degrees = block.friends.sizes.astype(np.int32)
    return CoreBounds(block.people, degrees, partitions_holding(block.friends, partitions))


def heard_bounds(partition: Partition, *groups: Ids) -> list[Ids]:
    """The bounds of each of these groups of people. It uses up the HeardBounds."""
    heard = partition.rows(HeardBounds)
    partition.discard(HeardBounds)
    rows_of = row_finder(heard.people)
    return [heard.bounds.take(rows_of(people)) for people in groups]


def lower_bounds(partition: Partition, settings: Settings) -> Output:
    """Block and HeardBounds → CoreBounds."""
    block = partition.rows(Block)
    (theirs,) = heard_bounds(partition, block.friends.indices)
    bounds = h_indices(block.friends.indptr, theirs)
    yield CoreBounds(block.people, bounds, partitions_holding(block.friends, settings.partitions))


def sort_into_bands(partition: Partition, settings: Settings) -> Output:
    """Block and HeardBounds → BandMembers, Movers, and the CoreBounds that are below 2, which are exact."""
    block, bands = partition.rows(Block), Bands(settings.partitions)
    people, friends = block.people, block.friends
    before, theirs = heard_bounds(partition, people, friends.indices)
    bounds = np.minimum(h_indices(friends.indptr, theirs), before)
    own, homes = bands.of(bounds), partitions_holding(friends, settings.partitions)
    yield Movers(int(np.count_nonzero(own != bands.of(before))))
    yield CoreBounds(people, bounds, homes).take(bounds < 2)
    higher_by = bands.of(theirs) - own.repeat(friends.sizes)
    above = friends.keep(higher_by > 0).sizes.astype(np.int32)
    members = BandMembers(people, own, above, homes, friends.keep(higher_by == 0)).take(bounds >= 2)
    yield from members.by_partition(members.bands % settings.partitions, settings.partitions)
    yield from partition.forward_except()


def peel_bands(partition: Partition, settings: Settings) -> Output:
    """BandMembers and Movers → CoreBounds. It keeps a few numbers for each, and their lists on disk."""
    columns = ([each.people, each.bands, each.above] for each in partition.each(BandMembers))
    people, bands, above = np.concatenate([np.empty((3, 0), np.int32), *columns], axis=1)

    def lists() -> Iterator[CSR]:
        rows_of = row_finder(people)
        for each in partition.each(BandMembers):
            rows = rows_of(each.peers.indices)
            rows[bands[rows] != each.bands.repeat(each.peers.sizes)] = -1  # they have just left the band
            yield each.peers.renumbered(rows)

    cores, floors, start = peel_from_disk(lists(), above), Bands(settings.partitions).floors, 0
    changed = sum(each.count for each in partition.each(Movers))
    for each in partition.each(BandMembers):
        found, start = cores[start : start + len(each)], start + len(each)
        changed += int(np.count_nonzero(found < floors[each.bands]))
        # Below its floor, a band shows only that a person does not belong in it.
        bounds = found.clip(floors[each.bands] - 1, floors[each.bands + 1] - 1)
        yield CoreBounds(each.people, bounds.astype(np.int32), each.partitions)
    counters.increment(CHANGED_BAND, changed)
    yield from partition.forward_except(BandMembers, Movers)
