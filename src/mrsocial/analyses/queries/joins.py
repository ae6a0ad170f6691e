"""Reduce the big tables, of comments and forums, to the little that queries need of them.

Each function works on any set of rows that holds all rows of its keys, so the embedded run calls
it on whole tables and a reducer on its partition.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mrsocial import parallel
from mrsocial.arrays import Counts, Mask
from mrsocial.errors import InputError
from mrsocial.formats.contest.tables import ColumnBatch, concatenate, select
from mrsocial.graph import CSR
from mrsocial.kernels.common.control import Control
from mrsocial.kernels.contest.id_index import IdIndex
from mrsocial.runtime import diagnostics

_WORTH_A_THREAD = 1 << 20  # fewer ids are indexed long before a Ctrl-C would seem ignored


def index_of(ids: Counts) -> IdIndex:
    ids = np.ascontiguousarray(ids)
    if len(ids) < _WORTH_A_THREAD:
        return IdIndex(ids, Control())
    return parallel.run_one(lambda control: IdIndex(ids, control))


def sorted_distinct(values: NDArray[Any]) -> NDArray[Any]:
    """As `np.unique`, whose first call costs more than a small run: it imports `numpy.ma`."""
    values = np.sort(values)
    return np.concatenate([values[:1], values[1:][values[1:] != values[:-1]]])


def distinct(rows: ColumnBatch, table: str) -> tuple[ColumnBatch, IdIndex]:
    """A table in which an id has one value, without its repeated rows; and the index of its ids."""
    ids, values = rows
    index = index_of(ids)
    if not index.has_repeats:
        return rows, index
    first = index.find(ids)
    _require_none(ids[values != values[first]], table)
    return distinct(select(rows, first == np.arange(len(ids))), table)


def _require_none(conflicts: Counts, table: str) -> None:
    if len(conflicts):
        raise InputError(f"the table {table} has rows for the id {conflicts.min()} that disagree")


def resolved(table: str, target: str, *positions: NDArray[Any]) -> Mask | slice:
    """The rows of `table` all of whose ids were found in `target`. The others are reported."""
    if all(column.min(initial=0) >= 0 for column in positions):
        return slice(None)  # which copies nothing
    found: Mask = np.logical_and.reduce([column >= 0 for column in positions])
    diagnostics.warn(f"rows of {table} name an id that {target} lacks, and are left out")
    diagnostics.count("rows left out", len(found) - np.count_nonzero(found))
    return found


class Authors:
    """Who wrote each comment. Replies pass through in batches, so only this table fills memory."""

    def __init__(self, creators: ColumnBatch) -> None:
        self.rows, self._index = distinct(creators, "comment_hasCreator_person")
        self._parents: Counts | None = None

    def of_replies(self, replies: ColumnBatch) -> ColumnBatch:
        """From (reply, parent comment) to (parent comment, reply's author). A repeated row counts once."""
        replies = distinct(replies, "comment_replyOf_comment")[0]
        at, comments, parents = self._located(replies)
        if self._parents is None:
            self._parents = np.full(len(self.rows[0]), -1)
        earlier = self._parents[at]
        if earlier.max(initial=-1) >= 0:
            _require_none(comments[(earlier >= 0) & (earlier != parents)], "comment_replyOf_comment")
            at, parents = select((at, parents), earlier < 0)
        self._parents[at] = parents
        return parents, self.rows[1][at]

    def of_parents(self, authored: ColumnBatch) -> ColumnBatch:
        """From (parent comment, reply's author) to (reply's author, parent's author, 1)."""
        at, _, repliers = self._located(authored)
        return repliers, self.rows[1][at], np.ones(len(at), np.int64)

    def _located(self, rows: ColumnBatch) -> ColumnBatch:
        """Rows that start with a comment, with its position put first."""
        at = self._index.find(rows[0]).astype(np.intp)
        return select((at, *rows), resolved("comment_replyOf_comment", "comment_hasCreator_person", at))


def totals(rows: ColumnBatch) -> ColumnBatch:
    """Add up the rows of (id, id, count) that have the same two ids."""
    if not len(rows[0]):
        return rows
    first, second, counts = select(rows, np.lexsort(rows[:2]))
    starts = np.flatnonzero(np.r_[True, (np.diff(first) != 0) | (np.diff(second) != 0)])
    return first[starts], second[starts], np.add.reduceat(counts, starts)


def ids_named(tags: ColumnBatch, names: Iterable[str]) -> Counts:
    wanted = set(names)
    return np.array([tag for tag, name in zip(*tags, strict=True) if name in wanted], np.int64)


def tag_members(tags: Counts, forum_tags: ColumnBatch, memberships: Iterable[ColumnBatch]) -> ColumnBatch:
    """Distinct rows of (tag, member of a forum with that tag), for these tags.

    Other forums' members are dropped batch by batch, so they never fill memory.
    """
    tag_numbers = index_of(tags).find(forum_tags[1])
    forums, tag_numbers = select((forum_tags[0], tag_numbers), tag_numbers >= 0)
    forum_index = index_of(forums)
    numbered = ((forum_index.find(batch[0]), batch[1]) for batch in memberships)
    forum_numbers, people = concatenate(select(batch, batch[0] >= 0) for batch in numbered)
    # A forum or person is numbered by the first row that names them.
    members = CSR.from_pairs(len(forums), forum_numbers, index_of(people).find(people))
    tagged = CSR.from_pairs(len(tags), tag_numbers, forum_index.find(forums))
    found = (people[sorted_distinct(members.take(tagged.row(tag)).indices)] for tag in range(len(tags)))
    return concatenate((np.full(len(ids), tag), ids) for tag, ids in zip(tags, found, strict=True))
