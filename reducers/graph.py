"""A partition's block of the graph, and the reducers that only clean it.

Records, each sent to the partition that owns its person:

    F  person  friend…      FRIENDS; there may be several, with repeats
    O  person  other…       NAMED, and
    I  person  other…       NAMED_BY: with --mutual, a friend is on both lists
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from mrsocial.analyses.settings import Settings
from mrsocial.arrays import Counts, Ids, Mask, distinct
from mrsocial.formats.graph_warnings import warn_of_case_variants
from mrsocial.graph import CSR, Graph, Names, build_graph
from mrsocial.graph.rows import friendship_lines, row_blocks
from mrsocial.kernels.text.name_table import NameTable
from mrsocial.runtime import diagnostics
from mrsocial.sorting import sort_lines
from mrsocial.streaming.partition import Partition, Rows
from mrsocial.streaming.records import NAMES_PER_RECORD, RESULT, line_records, list_records, results
from mrsocial.streaming.tasks import TASK_SORT_BYTES

FRIENDS, NAMED, NAMED_BY = "F", "O", "I"


class Block(NamedTuple):
    """A partition's own people and their friends, numbered in name order whatever order they came in."""

    names: Names
    own: Ids
    friends: CSR  # a list for every name; those of other partitions' people are empty

    def table(self) -> NameTable:
        """A table with the same numbers, for reading further records."""
        table = NameTable()
        table.number(self.names)
        return table

    def induced(self, kept: Mask) -> "Block":
        """Only the people at whom `kept` is true, and the friendships among them."""
        friends = self.friends.keep(kept[self.friends.indices] & np.repeat(kept, self.friends.sizes))
        own = self.own[kept[self.own]]
        present = distinct(own, friends.indices)
        offsets, items = friends.take(present)
        own, items = (np.searchsorted(present, people).astype(np.int32) for people in (own, items))
        return Block(self.names.take(present), own, CSR(offsets, items))

    def records(self, partition: Partition) -> Iterator[bytes]:
        """The block again, for the same partition in the next step."""
        return list_records(FRIENDS, partition.index, self.names, self.own, self.friends.take(self.own))

    def friendship_records(self, to: int | range) -> Iterator[bytes]:
        """Each friendship once, and each person without any, for `load_graph` in those partitions."""
        later = self.friends.keep(self.friends.row_indices() < self.friends.indices)
        listed = self.own[(later.sizes[self.own] > 0) | (self.friends.sizes[self.own] == 0)]
        lines = row_blocks(self.names, listed, later.take(listed), max_per_line=NAMES_PER_RECORD)
        return line_records(FRIENDS, to, lines)


def load_graph(partition: Partition) -> Graph:
    """All the FRIENDS that a partition has received, as a graph."""
    table = NameTable()
    heads, lists, _ = partition.rows(FRIENDS, table)
    return build_graph(Names.in_table(table), np.repeat(heads, lists.sizes), lists.indices)


def load_block(partition: Partition, *, first: bool = False) -> Block:
    """Read FRIENDS, NAMED and NAMED_BY. A job's `first` reducer also counts the graph for the summary."""
    table = NameTable()
    listed, named, named_by = (partition.rows(tag, table) for tag in (FRIENDS, NAMED, NAMED_BY))
    names = Names.in_table(table)
    del table  # its slots are the largest thing here
    names, numbers = names.sorted()
    own = distinct(numbers[listed.heads], numbers[named.heads])
    heads, items = listed.pairs(numbers)
    if len(named.heads):
        mutual = np.intersect1d(_packed(named, numbers), _packed(named_by, numbers), assume_unique=True)
        mutual = mutual[mutual >> 32 != mutual & 0xFFFFFFFF]
        heads, items = np.append(heads, mutual >> 32), np.append(items, mutual & 0xFFFFFFFF)
    block = Block(names, own, CSR.from_pairs(len(names), heads, items))
    if first:
        warn_of_case_variants(names.take(own))
        diagnostics.count(diagnostics.PEOPLE, len(own))
        diagnostics.count(
            diagnostics.FRIENDSHIPS, np.count_nonzero(block.friends.row_indices() < block.friends.indices)
        )
    return block


def _packed(rows: Rows, numbers: Ids) -> Counts:
    """The distinct pairs, each as one number."""
    lists = CSR.from_pairs(len(numbers), *rows.pairs(numbers))
    return lists.row_indices().astype(np.int64) << 32 | lists.indices


def clean(partition: Partition, settings: Settings) -> Iterator[bytes]:
    """→ FRIENDS without repeats. Each job that goes on from them counts the graph itself."""
    return load_block(partition).records(partition)


def list_friendships(partition: Partition, settings: Settings) -> Iterator[bytes]:
    """→ a RESULT per friendship, from the partition of its smaller name."""
    block = load_block(partition, first=True)
    return results(friendship_lines(block.names, block.friends))


def sort_results(partition: Partition, settings: Settings) -> Iterable[bytes]:
    """The `finish` of a job whose results are its lines."""
    lines = partition.blocks(RESULT)
    return lines if settings.options.in_any_order else sort_lines(lines, settings.threads, TASK_SORT_BYTES)
