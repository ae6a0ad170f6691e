"""What the loops of `distances` and `path` share: a breadth-first search that makes a level in each round.

Each person in the frontier is announced to the partitions that hold a friend of theirs, which look for them
in the lists of the unreached. A list is dropped once its person has been announced, so the state shrinks.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial

import numpy as np

from mrsocial import parallel
from mrsocial.analyses.lookup import as_read
from mrsocial.analyses.settings import Settings
from mrsocial.arrays import Mask
from mrsocial.graph import CSR, Names
from mrsocial.kernels.search.bfs import BFS
from mrsocial.reducers.cores import row_finder
from mrsocial.reducers.disk_lists import lists_on_disk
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


@contextmanager
def search_on_disk(partition: Partition, frontier: type[Block], *others: type[Block]) -> Iterator[BFS]:
    """A whole search from the frontier, with the lists on disk. People are numbered as their records come."""

    def blocks() -> Iterator[Block]:
        return (block for kind in (frontier, *others) for block in partition.each(kind))

    def lists() -> Iterator[CSR]:
        rows_of = row_finder(np.concatenate([block.people for block in blocks()]))
        return (block.friends.renumbered(rows_of(block.friends.indices)) for block in blocks())

    sources = np.arange(sum(map(len, partition.each(frontier))), dtype=np.int32)
    with lists_on_disk(lists()) as (stored, file):
        search = BFS(*stored, sources, file)
        parallel.run_one(partial(search.advance, int(stored.indptr[-1])), "searching")
        yield search
