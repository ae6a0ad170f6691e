"""Bring each person's neighbourhood to their partition, for the clique searches.

A clique belongs to its member with the highest number, who has about the fewest friends (PECO: Svendsen,
Mukherjee and Tirthapura). The others come later. Only lists of later friends are shipped, which are short
even for hubs: they hold the friendships among a person's later friends, and show what the earlier ones know.
"""

from itertools import chain
from typing import NamedTuple

import numpy as np

from mrsocial.analyses.cliques import Oriented
from mrsocial.arrays import Ids
from mrsocial.graph import CSR, Names
from mrsocial.kernels.cliques.orient import TriangleFilter
from mrsocial.kernels.common.numbering import Numbering
from mrsocial.reducers.names import NameOrder
from mrsocial.streaming.partition import Partition
from mrsocial.streaming.records import People, PeopleLists, Rows


class OwnLater(Rows):
    """Those of a partition's people who have later friends, and those friends."""

    people: People
    later: PeopleLists


class Later(OwnLater):
    """The same for other partitions' people, where the list may close a triangle."""


class Loners(Rows):
    people: People


class Neighbourhoods(NamedTuple):
    graph: Oriented
    own: Ids  # those in `graph` whose cliques this partition finds


def load_neighbourhoods(partition: Partition, order: NameOrder | None) -> Neighbourhoods:
    """Without an `order`, the graph has no names.

    The Later lists add up to much of the graph, so they stream past, and only friendships that close a
    triangle with one of the partition's people are kept.
    """
    own = partition.rows(OwnLater)
    numbering = order or Numbering([own.people, own.later.indices])
    people = known = len(order.names if order else numbering)
    starts = numbering.number(own.people)
    own_pairs = starts.repeat(own.later.sizes), numbering.number(own.later.indices)
    del own
    triangles = TriangleFilter(CSR.grouped(known, *own_pairs), CSR.grouped(known, *own_pairs[::-1]))
    for lists in chain(partition.each(OwnLater), partition.each(Later)):
        heads = numbering.number(lists.people)
        strangers = np.flatnonzero(heads < 0)  # earlier friends, who are members of no clique found here
        heads[strangers], people = people + np.arange(len(strangers)), people + len(strangers)
        triangles.add(heads, *lists.later.renumbered(numbering.number(lists.later.indices)))
    kept, earlier = triangles.pairs()
    del triangles
    later = CSR.from_pairs(people, *map(np.concatenate, zip(own_pairs, kept.T, strict=True)))
    graph = Oriented(order.names if order else Names.of([]), later, CSR.from_pairs(people, *earlier.T))
    return Neighbourhoods(graph, np.sort(starts))
