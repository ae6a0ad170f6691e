"""The table of people, from what the steps for each column have left in each person's partition."""

import numpy as np

from mrsocial.analyses.people import PeopleOptions, clustering
from mrsocial.analyses.settings import Settings
from mrsocial.graph.columns import Named, column_lines
from mrsocial.reducers.components import ComponentNames, components_of
from mrsocial.reducers.core_bands import heard_bounds
from mrsocial.reducers.cores import row_finder
from mrsocial.reducers.graph import Block, build_block
from mrsocial.reducers.names import Roster
from mrsocial.reducers.people_added import ADDED
from mrsocial.reducers.triangles import Triangles
from mrsocial.streaming.partition import Partition
from mrsocial.streaming.records import Output
from mrsocial.streaming.results import Sample, to_ranges


def link_people(partition: Partition, settings: Settings[PeopleOptions]) -> Output:
    """Roster and Ends → Block, and the arcs that PageRank starts from if it is asked for."""
    yield (block := build_block(partition, settings))
    if "pagerank" in settings.options.with_:
        from mrsocial.reducers.pagerank import arcs_of

        yield from arcs_of(block, None, settings.partitions)
    yield from partition.forward(Roster, Sample)


def write_people(partition: Partition, settings: Settings[PeopleOptions]) -> Output:
    """Block, Roster, Sample and each column's records → Lines, for the partitions of their ranges."""
    block, firsts = partition.rows(Block), partition.rows(ComponentNames)
    if not len(block):
        return
    friends, triangles = block.friends.sizes, partition.rows(Triangles).counts
    labels, _, whole = components_of(block, partition)
    lines = column_lines(
        Named(partition.rows(Roster).names, np.arange(len(block))),
        friends,
        triangles,
        clustering(friends, triangles),
        *heard_bounds(partition, block.people),
        Named(firsts.names, row_finder(firsts.labels)(labels)),
        *(ADDED[name](partition, settings, len(block), whole.people) for name in settings.options.with_),
    )
    yield from to_ranges(lines, partition, settings)
