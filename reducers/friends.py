"""Friends within k steps, a step per degree.

Whoever is d + 1 steps from a person is exactly d from one of their friends. So after each step a
person's newest frontier goes once to each partition that owns a friend of theirs:

    K  person  other…      KNOWN: those 2 or more steps away; stays in the person's partition
    N  person  other…      FRONTIER: those found in the last step

With --people, lists hold only the people asked for, so only their work is done. Distance is
symmetric: at the end each list is inverted, and a last step gathers the inverted lists.

    T  asked-for  other…   REACHED_BY
"""

from collections.abc import Iterator
from typing import NamedTuple, TypeVar

import numpy as np

from mrsocial.analyses.friends import FriendsOptions, Search, warn_of_unknown
from mrsocial.analyses.settings import Settings
from mrsocial.arrays import Ids, Mask, distinct
from mrsocial.graph import CSR, Names
from mrsocial.graph.rows import split_rows
from mrsocial.kernels.search.reach import BoundedBFS
from mrsocial.kernels.text.name_table import NameTable
from mrsocial.reducers.graph import Block, load_block, sort_results
from mrsocial.streaming.partition import Partition
from mrsocial.streaming.records import RESULT, list_records, partitions_holding, partitions_of
from mrsocial.streaming.spill import SpillableCSR

KNOWN, FRONTIER, REACHED_BY = "K", "N", "T"

Batch = TypeVar("Batch")


class _Round(NamedTuple):
    block: Block
    search: Search
    scratch: list[SpillableCSR]

    def lists(self, threads: int | None, only_onward: bool = False) -> Iterator[tuple[Ids, CSR]]:
        return self.paging_out(self.search.lists(self.block.own, threads, only_onward))

    def paging_out(self, batches: Iterator[Batch]) -> Iterator[Batch]:
        for batch in batches:
            for lists in self.scratch:
                lists.release_pages()
            yield batch


def _load(partition: Partition) -> _Round:
    block = load_block(partition, first=not partition.has(KNOWN))
    table = block.table()
    scratch = [SpillableCSR(partition.stream(tag, table)) for tag in (FRONTIER, KNOWN)]
    names, numbers = Names.in_table(table).sorted()
    del table
    friends = CSR.from_pairs(len(names), numbers[block.friends.row_indices()], numbers[block.friends.indices])
    frontiers, known = (lists.by_head(numbers) for lists in scratch)
    return _Round(Block(names, numbers[block.own], friends), Search(friends, frontiers, known, 2), scratch)


def _asked_for(names: Names, settings: Settings[FriendsOptions]) -> Mask:
    if (asked_for := settings.options.asked_for(settings.reading)) is None:
        return np.ones(len(names), bool)
    table = NameTable()
    table.number(Names.of(asked_for))
    return table.number(names, add=False) >= 0


def widen(partition: Partition, settings: Settings[FriendsOptions]) -> Iterator[bytes]:
    """FRIENDS, KNOWN and FRONTIER → the same, a step further."""
    current = _load(partition)
    names, own, friends = current.block
    to_friends = partitions_holding(friends, partitions_of(names, settings.partitions))
    yield from current.block.records(partition)
    if partition.has(KNOWN):
        yield from partition.forward(KNOWN)
        for people, newest in current.lists(settings.threads, only_onward=True):
            grown = np.flatnonzero(newest.sizes).astype(np.int32)
            people, newest = people[grown], newest.take(grown)
            yield from list_records(KNOWN, partition.index, names, people, newest)
            yield from list_records(FRONTIER, to_friends.take(people), names, people, newest)
    else:
        # A hand-made chain has no step numbers, so an empty KNOWN shows that the first step is over.
        yield from list_records(KNOWN, partition.index, names, own[:1])
        newest = friends.keep(_asked_for(names, settings)[friends.indices])
        people = np.flatnonzero(newest.sizes).astype(np.int32)
        yield from list_records(FRONTIER, to_friends.take(people), names, people, newest.take(people))


def report(partition: Partition, settings: Settings[FriendsOptions]) -> Iterator[bytes]:
    """FRIENDS, KNOWN and FRONTIER → a RESULT per person, a step further."""
    current = _load(partition)
    return _results(current, settings)


def invert_lists(partition: Partition, settings: Settings[FriendsOptions]) -> Iterator[bytes]:
    """FRIENDS, KNOWN and FRONTIER → REACHED_BY, a step further."""
    current = _load(partition)
    names, own, _ = current.block
    asked_for, homes = _asked_for(names, settings), partitions_of(names, settings.partitions)
    yield from list_records(REACHED_BY, partition.index, names, own[asked_for[own]])
    for people, reached in current.lists(settings.threads):
        reached = reached.keep(asked_for[reached.indices])
        heads, rows = np.unique(reached.indices, return_inverse=True)
        reached_by = CSR.from_pairs(len(heads), rows.astype(np.int32), people[reached.row_indices()])
        yield from list_records(REACHED_BY, homes[heads], names, heads, reached_by)


def gather_lists(partition: Partition, settings: Settings[FriendsOptions]) -> Iterator[bytes]:
    """REACHED_BY → a RESULT per person asked for."""
    table = NameTable()
    gathered = SpillableCSR(partition.stream(REACHED_BY, table))
    heads = [rows.heads for rows in partition.stream(REACHED_BY, table)]
    names, numbers = Names.in_table(table).sorted()
    people = distinct(np.empty(0, np.int32), *(numbers[some] for some in heads))
    lists, nobody = gathered.by_head(numbers), CSR.empty(len(names))
    return _results(
        _Round(Block(names, people, lists), Search(lists, nobody, nobody, 1), [gathered]), settings
    )


def _results(current: _Round, settings: Settings[FriendsOptions]) -> Iterator[bytes]:
    names, own, _ = current.block
    if settings.options.count:
        batches = current.search.in_batches(BoundedBFS.counts, own, settings.threads)
        counts = np.concatenate([np.empty(0, np.int64), *current.paging_out(batches)])
        yield from list_records(RESULT, 0, names, own, values=counts)
    else:
        for people, reached in current.lists(settings.threads):
            yield from list_records(RESULT, 0, names, people, reached, whole=True)


def finish(partition: Partition, settings: Settings[FriendsOptions]) -> Iterator[bytes]:
    if asked_for := settings.options.asked_for(settings.reading):
        found = {row[0] for row in split_rows(partition.blocks(RESULT))}
        warn_of_unknown(sorted(set(asked_for) - found))
    yield from sort_results(partition, settings)
