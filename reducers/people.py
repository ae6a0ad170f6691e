"""The table of people, from what the steps for each column have left in each person's partition."""

import numpy as np

from mrsocial.analyses.people import PeopleOptions, clustering
from mrsocial.analyses.settings import Settings
from mrsocial.graph.columns import Named, column_lines
from mrsocial.reducers.components import ComponentNames, components_of
from mrsocial.reducers.core_bands import heard_bounds
from mrsocial.reducers.cores import row_finder
from mrsocial.reducers.graph import Block
from mrsocial.reducers.names import Roster
from mrsocial.reducers.triangles import Triangles
from mrsocial.streaming.partition import Partition
from mrsocial.streaming.records import Output
from mrsocial.streaming.results import to_ranges


def write_people(partition: Partition, settings: Settings[PeopleOptions]) -> Output:
    """Block, Roster, Sample and each column's records → Lines, for the partitions of their ranges."""
    block, firsts = partition.rows(Block), partition.rows(ComponentNames)
    friends, triangles = block.friends.sizes, partition.rows(Triangles).counts
    lines = column_lines(
        Named(partition.rows(Roster).names, np.arange(len(block))),
        friends,
        triangles,
        clustering(friends, triangles),
        *heard_bounds(partition, block.people),
        Named(firsts.names, row_finder(firsts.labels)(components_of(block, partition).labels)),
    )
    return to_ranges(lines, partition, settings)
