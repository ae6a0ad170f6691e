"""Each person's triangles, on the partitioning of `reducers.neighbourhoods`.

A triangle is counted in the partition of its member with the highest number, which gets the middle member's
list of later friends. Those lists stream past, so a task holds only its own people's.
"""

from functools import partial

import numpy as np

from mrsocial import parallel
from mrsocial.analyses.settings import Settings
from mrsocial.arrays import Counts
from mrsocial.graph import CSR
from mrsocial.kernels.cliques.triangles import TriangleCounter
from mrsocial.kernels.common.numbering import Numbering
from mrsocial.reducers.graph import Block
from mrsocial.reducers.names import Roster
from mrsocial.reducers.neighbourhoods import Later
from mrsocial.streaming.partition import Partition
from mrsocial.streaming.records import Output, People, Rows


class Triangles(Rows):
    """How many triangles one task has found at each of some people."""

    people: People
    counts: Counts


def count_triangles(partition: Partition, settings: Settings) -> Output:
    """Block and Later → Triangles, for the partitions of their people."""
    block = partition.rows(Block)
    later = block.lower_friends()
    known = Numbering([block.people, later.indices])
    pairs = known.number(block.people).repeat(later.sizes), known.number(later.indices)
    counter, listed_by = (
        TriangleCounter(CSR.grouped(len(known), *pairs)),
        CSR.grouped(len(known), *pairs[::-1]),
    )
    del block, later, pairs
    for lists in partition.each(Later):
        heads, theirs = known.number(lists.people), lists.later.renumbered(known.number(lists.later.indices))
        parallel.run_one(partial(counter.add, heads, theirs, listed_by.take(heads)))
    partition.discard(Later)
    found = Triangles(known.people(), counter.counts).take(counter.counts > 0)
    yield from found.by_partition(found.people % settings.partitions, settings.partitions)


def add_triangles(partition: Partition, settings: Settings) -> Output:
    """Triangles from every task → Triangles with a row for each of the partition's people."""
    people = partition.rows(Roster).people
    totals = np.zeros(len(people), np.int64)
    for each in partition.each(Triangles):
        totals[each.people // settings.partitions] += each.counts
    partition.discard(Triangles)
    yield Triangles(people, totals)
