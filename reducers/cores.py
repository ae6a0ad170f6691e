"""Core numbers, a round per job (after Montresor, De Pellegrini and Miorandi).

Everyone has an upper bound on their core number. A round peels each block to the end, with other
partitions' people held at their last bounds, and sends the new bounds on. Bounds only fall, and
once nobody falls below some level, those at or above it are that level's core.

    E  person  bound       ESTIMATE, to the person's partition and their friends'
    T  bound               TOP: a partition's highest, to all
"""

from collections.abc import Iterator

import numpy as np

from mrsocial.analyses.graph import GraphOptions
from mrsocial.analyses.settings import Settings
from mrsocial.analyses.structure import peel
from mrsocial.arrays import Counts
from mrsocial.graph import CSR, trusted_graph
from mrsocial.graph.rows import friendship_lines
from mrsocial.reducers.graph import FRIENDS, Block, load_block
from mrsocial.streaming import counters
from mrsocial.streaming.partition import Partition
from mrsocial.streaming.records import list_records, partitions_holding, partitions_of, record, results

ESTIMATE, TOP = "E", "T"

FALLEN, HIGHEST = "fell out of the core", "highest core"

_UNKNOWN = 2**31 - 1


def start_bounds(partition: Partition, settings: Settings) -> Iterator[bytes]:
    """The first mapper's records → FRIENDS, ESTIMATE and TOP."""
    block = load_block(partition, first=True)
    counters.increment(FALLEN, len(block.own))
    return _send_state(block, _peeled(block, np.full(len(block.names), _UNKNOWN)), settings.partitions)


def peel_to_core(partition: Partition, settings: Settings[GraphOptions]) -> Iterator[bytes]:
    return _lower_bounds(partition, settings, settings.options.core)


def peel_to_top(partition: Partition, settings: Settings) -> Iterator[bytes]:
    return _lower_bounds(partition, settings, None)


def _lower_bounds(partition: Partition, settings: Settings, core: int | None) -> Iterator[bytes]:
    """FRIENDS, ESTIMATE and TOP → the same. FALLEN counts who left `core`, or else the highest core."""
    block = load_block(partition)
    before = _estimates(partition, block)
    after = _peeled(block, before)
    top = max((int(bound) for (bound,) in partition.fields(TOP)), default=0)
    level = top if core is None else core
    counters.increment(FALLEN, np.count_nonzero((before[block.own] >= level) & (after < level)))
    counters.increment(HIGHEST, top if partition.index == 0 else 0)
    return _send_state(block, after, settings.partitions)


def gather(partition: Partition, settings: Settings) -> Iterator[bytes]:
    """FRIENDS → the same, in partition 0."""
    return partition.forward(FRIENDS, to=0)


def peel_gathered(partition: Partition, settings: Settings) -> Iterator[bytes]:
    """All FRIENDS → FRIENDS and an exact ESTIMATE, back in their partitions."""
    block = load_block(partition)
    cores = _peeled(block, np.full(len(block.names), _UNKNOWN))
    counters.increment(HIGHEST, cores.max(initial=0))
    return _send_state(block, cores, settings.partitions)


def core_block(partition: Partition, settings: Settings[GraphOptions]) -> Block:
    """Once nobody falls out of the core: the partition's block of it."""
    block = load_block(partition)
    return block.induced(_estimates(partition, block) >= (settings.options.core or 0))


def list_core(partition: Partition, settings: Settings[GraphOptions]) -> Iterator[bytes]:
    """FRIENDS and ESTIMATE → a RESULT per friendship of the core."""
    block = core_block(partition, settings)
    return results(friendship_lines(block.names, block.friends))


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
    both_ways = CSR.from_pairs(friends.rows, friends.row_indices(), friends.indices, both_ways=True)
    return peel(trusted_graph(block.names, *both_ways), pinned)[1][block.own].astype(np.int64)


def _send_state(block: Block, bounds: Counts, partitions: int) -> Iterator[bytes]:
    homes, friends = partitions_of(block.names, partitions), block.friends.take(block.own)
    elsewhere = partitions_holding(friends, homes)
    elsewhere = elsewhere.keep(elsewhere.indices != np.repeat(homes[block.own], elsewhere.sizes))
    yield from list_records(FRIENDS, homes[block.own], block.names, block.own, friends)
    for to in (homes[block.own], elsewhere):
        yield from list_records(ESTIMATE, to, block.names, block.own, values=bounds)
    yield record(TOP, range(partitions), [bounds.max(initial=0)])
