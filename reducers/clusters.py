"""Gather each component of the graph in one partition, and cluster it there.

A person's leader is the smallest name among them and their friends. Components are worked out on
the leaders, who are far fewer than the people, in a fixed number of steps:

    L  person  leader               LEADER, for the partitions of the person's friends
    J  leader  asker  leader…       JOINED: leaders that partition `asker` knows to be connected
    H  leader  home   leader…       HOME: the partition that takes those leaders' component
    F  person  friend…              FRIENDS, carried along in their own partition until the move
"""

from collections.abc import Iterator

import numpy as np

from mrsocial.analyses.clusters import ClustersOptions
from mrsocial.analyses.settings import Settings
from mrsocial.analyses.structure import component_labels
from mrsocial.arrays import Ids, distinct
from mrsocial.graph import CSR, Names, trusted_graph
from mrsocial.reducers.graph import FRIENDS, Block, load_block, load_graph
from mrsocial.streaming.partition import Partition
from mrsocial.streaming.records import list_records, partitions_holding, partitions_of, results

LEADER, JOINED, HOME = "L", "J", "H"


def name_leaders(partition: Partition, settings: Settings[ClustersOptions]) -> Iterator[bytes]:
    """→ FRIENDS and LEADER."""
    block = load_block(partition, first=True)
    people, leaders = _leaders(block)
    to = partitions_holding(block.friends.take(people), partitions_of(block.names, settings.partitions))
    yield from block.records(partition)
    yield from list_records(LEADER, to, block.names, people, CSR.of_one(leaders))


def link_leaders(partition: Partition, settings: Settings[ClustersOptions]) -> Iterator[bytes]:
    """FRIENDS and LEADER → FRIENDS, and JOINED for partition 0: the leaders of two friends are connected."""
    block = load_block(partition)
    table = block.table()
    received = partition.rows(LEADER, table)
    names, leader_of = Names.in_table(table), np.empty(len(block.names), np.int32)
    leader_of[received.heads] = received.lists.indices
    people, leaders = _leaders(block)
    leader_of[people] = leaders
    ends = leader_of[block.friends.row_indices()], leader_of[block.friends.indices]
    seen = distinct(leaders, received.lists.indices)
    groups = CSR.from_pairs(len(names), _first_names(names, *ends)[seen], seen)
    heads = np.flatnonzero(groups.sizes).astype(np.int32)
    yield from block.records(partition)
    yield from list_records(JOINED, 0, names, heads, groups.take(heads), np.full(len(heads), partition.index))


def place_components(partition: Partition, settings: Settings[ClustersOptions]) -> Iterator[bytes]:
    """JOINED → HOME, in reply. A component goes to the partition that owns its smallest name."""
    yield from partition.forward(FRIENDS)
    names, (heads, joined, askers) = partition.load(JOINED, values=1)
    firsts = _first_names(names, np.repeat(heads, joined.sizes), joined.indices)
    homes = partitions_of(names, settings.partitions)[firsts[heads]]
    yield from list_records(HOME, askers[:, 0].astype(np.int32), names, heads, joined, homes.astype(np.int64))


def move_to_components(partition: Partition, settings: Settings[ClustersOptions]) -> Iterator[bytes]:
    """FRIENDS and HOME → each friendship once, as FRIENDS, for its component's partition."""
    block = load_block(partition)
    table = block.table()
    _, placed, homes = partition.rows(HOME, table, values=1)
    home_of = np.empty(len(table), np.int32)
    home_of[placed.indices] = np.repeat(homes[:, 0], placed.sizes)
    people, leaders = _leaders(block)
    later = block.friends.keep(block.friends.row_indices() < block.friends.indices)
    return list_records(FRIENDS, home_of[leaders], block.names, people, later.take(people))


def cluster_components(partition: Partition, settings: Settings[ClustersOptions]) -> Iterator[bytes]:
    """The FRIENDS of whole components → a RESULT per cluster."""
    return results(settings.options.result_lines(load_graph(partition), settings))


def _leaders(block: Block) -> tuple[Ids, Ids]:
    """The partition's people who have friends, and their leaders."""
    people = np.flatnonzero(block.friends.sizes).astype(np.int32)
    return people, np.minimum(people, block.friends.indices[block.friends.indptr[people]])


def _first_names(names: Names, sources: Ids, targets: Ids) -> Ids:
    """For each name, the smallest that these pairs connect it to."""
    in_order, numbers = names.sorted()
    links = CSR.from_pairs(len(names), numbers[sources], numbers[targets], both_ways=True)
    firsts: Ids = np.argsort(numbers).astype(np.int32)[
        component_labels(trusted_graph(in_order, *links))[numbers]
    ]
    return firsts
