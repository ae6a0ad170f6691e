"""What the loops of `distances` and `path` share: a breadth-first search that makes a level in each round.

Each person in the frontier is announced to the partitions that hold a friend of theirs, which look for them
in the lists of the unreached. A list is dropped once its person has been announced, so the state shrinks.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np

from mrsocial import parallel
from mrsocial.analyses.lookup import as_read
from mrsocial.analyses.settings import Settings
from mrsocial.arrays import Mask
from mrsocial.graph import CSR, Names
from mrsocial.kernels.search.bfs import BFS
from mrsocial.reducers.graph import Block, build_block
from mrsocial.reducers.names import Roster
from mrsocial.streaming import counters
from mrsocial.streaming.partition import Partition

# Counters of the entries in lists: the frontiers', and theirs together with those of the unreached.
FRONTIER_ARCS, ARCS_LEFT = "arcs in the frontier", "arcs left"


class Unreached(Block):
    names: Names


def everyone(partition: Partition, wanted: Sequence[str], settings: Settings) -> tuple[Unreached, list[Mask]]:
    """Roster and Ends → the partition's people, and for each wanted name, which of them has it, if any."""
    block, names = build_block(partition, settings), partition.rows(Roster).names
    in_order, ranks = names.sorted()
    named = [ranks == in_order.find(as_read(name, settings.reading.ignore_case)) for name in wanted]
    return Unreached(block.people, block.friends, names), named


def count_arcs(unreached: Unreached, *frontiers: Block) -> None:
    arcs = sum(len(frontier.friends.indices) for frontier in frontiers)
    counters.increment(FRONTIER_ARCS, arcs)
    counters.increment(ARCS_LEFT, arcs + len(unreached.friends.indices))


def search_on_disk(lists: CSR, file: int, sources: int) -> BFS:
    """A whole search of `lists_on_disk`, from their first few people."""
    search = BFS(*lists, np.arange(sources, dtype=np.int32), file)
    parallel.run_one(partial(search.advance, int(lists.indptr[-1])), "searching")
    return search
