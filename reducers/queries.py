"""The contest's queries: join the big tables in the shuffle, then share the queries out.

Each table has a kind of record. Rows go to the partition of their first id, so a comment's or a forum's rows
meet. Every reducer passes on the small tables, which the last step needs whole.
"""

from collections.abc import Iterator
from itertools import zip_longest

import numpy as np

from mrsocial.analyses.queries import QueriesOptions, answer_all, answer_text, joins
from mrsocial.analyses.queries.network import REPLIES, TAG_MEMBERS, Network
from mrsocial.analyses.settings import Settings
from mrsocial.arrays import Counts
from mrsocial.errors import UsageError
from mrsocial.formats.contest.queries import Queries
from mrsocial.formats.contest.tables import NAMED_TABLES, ColumnBatch, concatenate
from mrsocial.graph.rows import text_rows
from mrsocial.names import Names
from mrsocial.streaming.partition import Partition
from mrsocial.streaming.records import Output, Record, Rows

CREATORS, PARENTS = "comment_hasCreator_person", "comment_replyOf_comment"
FORUM_TAGS, FORUM_MEMBERS = "forum_hasTag_tag", "forum_hasMember_person"
AUTHORED = "authored"  # parent comment, author of a reply to it
ASKED_TAGS = "asked_tags"  # the ids of the tags that query 4 names

SMALL_TABLES = (
    "person",
    "person_knows_person",
    "person_hasInterest_tag",
    "person_isLocatedIn_place",
    "person_studyAt_organisation",
    "person_workAt_organisation",
    "organisation_isLocatedIn_place",
    "place",
    "place_isPartOf_place",
    "tag",
)
SHARED_TABLES = (*SMALL_TABLES, REPLIES, TAG_MEMBERS)  # which the last step needs whole

_WIDTHS = {ASKED_TAGS: 1, REPLIES: 3}  # every other table has two columns


class TableRows(Rows):
    numbers: Counts  # a row of the table in each row


class NamedRows(Rows):
    ids: Counts
    names: Names


KINDS: dict[str, type[Rows]] = {
    table: type(table, (NamedRows if table in NAMED_TABLES else TableRows,), {})
    for table in (*SHARED_TABLES, CREATORS, PARENTS, AUTHORED, FORUM_TAGS, FORUM_MEMBERS, ASKED_TAGS)
}


class Asked(Record):
    """Wakes a partition that may have queries to answer, since one without records is not reduced."""


class Answers(Record):
    """The answers to every n-th query, from the `first`."""

    first: int
    text: bytes


def asked_queries(settings: Settings[QueriesOptions]) -> Queries:
    path, name = settings.options.queries, settings.options.queries_name
    if path is None:
        raise UsageError("a stage of `queries` needs --queries FILE")
    return Queries.read(path, None if name else settings.reading.encoding, name or path)


def table_rows(table: str, rows: ColumnBatch) -> Rows:
    fields = (rows[0], Names.of(rows[1])) if table in NAMED_TABLES else (np.column_stack(rows),)
    return KINDS[table](*fields)


def spread(table: str, rows: ColumnBatch, partitions: int) -> Output:
    """Each row, for the partition of its first id."""
    # Fibonacci hashing, because the contest's ids are multiples of 10.
    hashes = rows[0].astype(np.uint64) * np.uint64(0x9E3779B97F4A7C15) >> np.uint64(32)
    homes = (hashes * np.uint64(partitions) >> np.uint64(32)).astype(np.int32)
    return table_rows(table, rows).by_partition(homes, partitions)


def _batches(partition: Partition, table: str) -> Iterator[ColumnBatch]:
    for rows in partition.each(KINDS[table]):
        if isinstance(rows, NamedRows):
            yield rows.ids, np.array(list(rows.names), object)
        elif isinstance(rows, TableRows):
            yield tuple(rows.numbers.T)


def _load(partition: Partition, table: str) -> ColumnBatch:
    return concatenate(_batches(partition, table), _WIDTHS.get(table, 2))


def _pass_on(partition: Partition, *tables: str) -> Output:
    return partition.forward(*(KINDS[table] for table in (*SMALL_TABLES, *tables)))


def join_authors(partition: Partition, settings: Settings[QueriesOptions]) -> Output:
    """CREATORS and PARENTS → AUTHORED; ASKED_TAGS, FORUM_TAGS and FORUM_MEMBERS → TAG_MEMBERS."""
    yield from _pass_on(partition, CREATORS)
    authors = joins.Authors(_load(partition, CREATORS))
    for replies in _batches(partition, PARENTS):
        yield from spread(AUTHORED, authors.of_replies(replies), settings.partitions)
    tags, forums = joins.sorted_distinct(_load(partition, ASKED_TAGS)[0]), _load(partition, FORUM_TAGS)
    members = joins.tag_members(tags, forums, _batches(partition, FORUM_MEMBERS))
    yield from spread(TAG_MEMBERS, members, settings.partitions)


def join_parents(partition: Partition, settings: Settings[QueriesOptions]) -> Output:
    """CREATORS and AUTHORED → this partition's share of the counts in REPLIES."""
    yield from _pass_on(partition, TAG_MEMBERS)
    authors = joins.Authors(_load(partition, CREATORS))
    replies = concatenate(map(authors.of_parents, _batches(partition, AUTHORED)), 3)
    yield from spread(REPLIES, joins.totals(replies), settings.partitions)


def add_up(partition: Partition, settings: Settings[QueriesOptions]) -> Output:
    """REPLIES and TAG_MEMBERS → one row for each pair."""
    yield from _pass_on(partition)
    yield table_rows(REPLIES, joins.totals(_load(partition, REPLIES)))
    tags, people = _load(partition, TAG_MEMBERS)
    yield table_rows(TAG_MEMBERS, joins.totals((tags, people, np.ones_like(tags)))[:2])
    if partition.index == 0:
        yield Asked().to(range(settings.partitions))


def answer_share(partition: Partition, settings: Settings[QueriesOptions]) -> Output:
    """The SHARED_TABLES → Answers."""
    asked = asked_queries(settings)
    own = np.arange(len(asked)) % settings.partitions == partition.index
    if own.any():
        network = Network(lambda table: _batches(partition, table), settings.threads, settings.reading.mutual)
        answers = map(answer_text, answer_all(network, asked[own]))
        yield Answers(partition.index, text_rows([answer] for answer in answers)).to(0)


def finish(partition: Partition, settings: Settings[QueriesOptions]) -> Iterator[bytes]:
    """The answers in the order of their queries."""
    shares = sorted(partition.each(Answers), key=lambda answers: answers.first)
    for turn in zip_longest(*(answers.text.split(b"\n")[:-1] for answers in shares)):
        yield b"".join(answer + b"\n" for answer in turn if answer is not None)
