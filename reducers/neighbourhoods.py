"""Bring each person's neighbourhood to their partition, for the clique searches.

People are ordered by degree, then name, and a clique belongs to its first member (PECO: Svendsen,
Mukherjee and Tirthapura). Only lists of later friends are shipped, which are short even for hubs:
they hold the friendships among a person's later friends, and show what the earlier ones know.

    D  person  degree      DEGREE, to each partition that owns a friend
    P  person  friend…     OWN_LATER friends, to the person's partition
    L  person  friend…     LATER friends, to each partition where they can close a triangle
"""

from collections.abc import Iterator

import numpy as np

from mrsocial.analyses.cliques import Oriented
from mrsocial.analyses.settings import Settings
from mrsocial.arrays import Ids
from mrsocial.graph import CSR, Names
from mrsocial.kernels.cliques.orient import TriangleFilter, is_later
from mrsocial.kernels.text.name_table import NameTable
from mrsocial.reducers.graph import Block, load_block
from mrsocial.streaming.partition import Partition
from mrsocial.streaming.records import list_records, partitions_holding, partitions_of

DEGREE, OWN_LATER, LATER = "D", "P", "L"


def share_degrees(partition: Partition, settings: Settings) -> Iterator[bytes]:
    """The first mapper's records → FRIENDS and DEGREE."""
    block = load_block(partition, first=True)
    friends = block.friends.take(block.own)
    homes = partitions_of(block.names, settings.partitions)
    # Degree 1 is the commonest, so it is not sent: a missing degree means 1.
    sent = np.flatnonzero(friends.sizes > 1).astype(np.int32)
    yield from block.records(partition)
    to_friends = partitions_holding(friends.take(sent), homes)
    yield from list_records(DEGREE, to_friends, block.names, block.own[sent], values=friends.sizes[sent])


def later_records(partition: Partition, block: Block, partitions: int) -> Iterator[bytes]:
    """The block and DEGREE → OWN_LATER and LATER."""
    names, _, friends = block
    rank = np.maximum(friends.sizes, 1)
    for rows in partition.stream(DEGREE, block.table(), values=1):
        rank[rows.heads] = rows.values[:, 0]
    rank <<= 32  # by degree, then by name
    rank |= np.arange(len(names), dtype=np.int32)
    later = friends.keep(is_later(*friends, rank))
    starts = np.flatnonzero(later.sizes).astype(np.int32)
    friends, later = friends.take(starts), later.take(starts)
    # A triangle has a member after its middle one, so nobody's last friend needs their list.
    # That spares a hub the lists of all its followers.
    last = np.maximum.reduceat(rank[later.indices], later.indptr[:-1])
    needing = friends.keep(rank[friends.indices] != np.repeat(last, friends.sizes))
    to_needing = partitions_holding(needing, partitions_of(names, partitions))
    yield from list_records(OWN_LATER, partition.index, names, starts, later, whole=True)
    yield from list_records(LATER, to_needing, names, starts, later, whole=True)


def load_neighbourhoods(partition: Partition) -> tuple[Oriented, Ids]:
    """OWN_LATER and LATER → the partition's people who have a later friend, and what their searches need.

    The LATER lists add up to much of the graph, so they stream past, and only friendships that
    close a triangle with one of these people are kept.
    """
    table = NameTable()
    own = partition.rows(OWN_LATER, table)
    own_pairs = np.column_stack([np.repeat(own.heads, own.lists.sizes), own.lists.indices])
    inverted = CSR.from_pairs(len(table), own_pairs[:, 1], own_pairs[:, 0])
    triangles = TriangleFilter(own.by_head(len(table)), inverted)
    for rows in partition.stream(LATER, table, add_names=False):
        triangles.add(rows.heads, *rows.lists)
    names = Names.in_table(table)
    del table
    kept, earlier = triangles.pairs()
    del triangles, inverted
    names, numbers = names.sorted()

    def lists(pairs: Ids) -> CSR:
        return CSR.from_pairs(len(names), numbers[pairs[:, 0]], numbers[pairs[:, 1]])

    graph = Oriented(names, lists(np.concatenate([own_pairs, kept])), lists(earlier))
    return graph, np.sort(numbers[own.heads])
