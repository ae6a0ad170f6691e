"""Core numbers, a round per job (after Montresor, De Pellegrini and Miorandi).

Everyone has an upper bound on their core number. A round peels each block to the end, with other
partitions' people held at their last bounds, and sends the new bounds on. Bounds only fall, and
once nobody falls below some level, those at or above it are that level's core.

    E  person  bound       ESTIMATE, to the person's partition and their friends'
    T  bound               TOP: a partition's highest, to all
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from mrsocial.analyses.structure import peel
from mrsocial.arrays import Counts
from mrsocial.graph import trusted_graph
from mrsocial.lists import Lists
from mrsocial.options.running import Settings
from mrsocial.reducers.graph import FRIENDS, Block, load_block
from mrsocial.streaming import remarks
from mrsocial.streaming.partition import Partition
from mrsocial.streaming.records import line_records, list_records, partitions_holding, partitions_of, record

ESTIMATE, TOP = "E", "T"

FALLEN, HIGHEST = "fell out of the core", "highest core"

_UNKNOWN = 2**31 - 1


def start_bounds(partition: Partition, settings: Settings[Any]) -> Iterator[bytes]:
    """The first mapper's records → FRIENDS, ESTIMATE and TOP."""
    block = load_block(partition, first=True)
    remarks.count(FALLEN, len(block.own))
    return _tell(block, _peeled(block, np.full(len(block.names), _UNKNOWN)), settings.partitions)


def lower_bounds(partition: Partition, settings: Settings[Any]) -> Iterator[bytes]:
    """FRIENDS, ESTIMATE and TOP → the same. The level watched is values["core"], or else the top."""
    block = load_block(partition)
    before = _estimates(partition, block)
    after = _peeled(block, before)
    top = max((int(bound) for (bound,) in partition.fields(TOP)), default=0)
    level = settings.values.get("core", top)
    remarks.count(FALLEN, np.count_nonzero((before[block.own] >= level) & (after < level)))
    remarks.count(HIGHEST, top if partition.index == 0 else 0)
    return _tell(block, after, settings.partitions)


def gather(partition: Partition, settings: Settings[Any]) -> Iterator[bytes]:
    """FRIENDS → the same, in partition 0."""
    return line_records(FRIENDS, 0, partition.blocks(FRIENDS))


def peel_gathered(partition: Partition, settings: Settings[Any]) -> Iterator[bytes]:
    """All FRIENDS → FRIENDS and an exact ESTIMATE, back in their partitions."""
    block = load_block(partition)
    cores = _peeled(block, np.full(len(block.names), _UNKNOWN))
    remarks.count(HIGHEST, cores.max(initial=0))
    return _tell(block, cores, settings.partitions)


def core_block(partition: Partition, k: int) -> Block:
    """Once nobody falls below `k`: the partition's block of the k-core."""
    block = load_block(partition)
    return block.induced(_estimates(partition, block) >= k)


def _estimates(partition: Partition, block: Block) -> Counts:
    bounds = np.zeros(len(block.names), np.int64)
    for rows in partition.stream(ESTIMATE, block.table(), values=1):
        bounds[rows.heads] = rows.values[:, 0]
    return bounds


def _peeled(block: Block, bounds: Counts) -> Counts:
    """New bounds for the block's own people."""
    friends = block.friends
    pinned = np.minimum(bounds, friends.sizes.max(initial=0)).astype(np.int32)
    pinned[block.own] = -1
    both_ways = Lists.from_pairs(friends.rows, friends.row_of_each_item(), friends.items, both_ways=True)
    return peel(trusted_graph(block.names, *both_ways), pinned)[1][block.own].astype(np.int64)


def _tell(block: Block, bounds: Counts, partitions: int) -> Iterator[bytes]:
    homes, friends = partitions_of(block.names, partitions), block.friends.take(block.own)
    elsewhere = partitions_holding(friends, homes)
    elsewhere = elsewhere.keep(elsewhere.items != np.repeat(homes[block.own], elsewhere.sizes))
    yield from list_records(FRIENDS, homes[block.own], block.names, block.own, friends)
    for to in (homes[block.own], elsewhere):
        yield from list_records(ESTIMATE, to, block.names, block.own, values=bounds)
    yield record(TOP, range(partitions), [bounds.max(initial=0)])
