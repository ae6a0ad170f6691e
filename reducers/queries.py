"""The contest's queries: join the big tables in the shuffle, then share the queries out.

A record's tag names its table (see `TAGS`). It holds many rows of numbers end to end, or one id
and name. Rows go to the partition of their first id, so a comment's or a forum's rows meet.
Every reducer passes on the small tables, which the last step needs whole.
"""

from collections.abc import Iterable, Iterator

import numpy as np

from mrsocial.analyses.queries import QueriesOptions, answer_all, answer_text, joins
from mrsocial.analyses.queries.network import REPLIES, TAG_MEMBERS, Network
from mrsocial.analyses.settings import Settings
from mrsocial.errors import UsageError
from mrsocial.formats.contest.queries import Queries
from mrsocial.formats.contest.tables import NAMED_TABLES, ColumnBatch, concatenate, select
from mrsocial.graph import CSR
from mrsocial.graph.rows import split_rows, text_rows
from mrsocial.kernels.contest.contest_text import format_rows, parse_numbers
from mrsocial.streaming.partition import Partition
from mrsocial.streaming.records import RESULT, line_records, record, results

CREATORS, PARENTS = "comment_hasCreator_person", "comment_replyOf_comment"
FORUM_TAGS, FORUM_MEMBERS = "forum_hasTag_tag", "forum_hasMember_person"
AUTHORED = "authored"  # parent comment, author of a reply to it
ASKED_TAGS = "asked_tags"  # the ids of the tags that query 4 names
WAKE = "W"  # an empty record, since a reducer runs only for a partition that has some

SMALL_TABLES = {
    "person": "p",
    "person_knows_person": "k",
    "person_hasInterest_tag": "i",
    "person_isLocatedIn_place": "l",
    "person_studyAt_organisation": "s",
    "person_workAt_organisation": "w",
    "organisation_isLocatedIn_place": "o",
    "place": "g",
    "place_isPartOf_place": "h",
    "tag": "t",
}
TAGS = {
    **SMALL_TABLES,
    CREATORS: "C",
    PARENTS: "P",
    AUTHORED: "A",
    REPLIES: "N",
    FORUM_TAGS: "F",
    FORUM_MEMBERS: "M",
    ASKED_TAGS: "Q",
    TAG_MEMBERS: "T",
}

ROWS_PER_RECORD = 2048  # as many fields as other jobs' longest records
_WIDTHS = {ASKED_TAGS: 1, REPLIES: 3}  # every other table has two columns


def asked_queries(settings: Settings[QueriesOptions]) -> Queries:
    path, name = settings.options.queries, settings.options.queries_name
    if path is None:
        raise UsageError("a stage of `queries` needs --queries FILE")
    return Queries.read(path, None if name else settings.reading.encoding, name or path)


def table_records(table: str, rows: ColumnBatch, to: int | Iterable[int]) -> Iterator[bytes]:
    """All the rows, for one partition or for several."""
    if table in NAMED_TABLES:
        return line_records(TAGS[table], to, [text_rows(zip(*rows, strict=True))])
    numbers = np.column_stack(rows)
    runs = (numbers[at : at + ROWS_PER_RECORD] for at in range(0, len(numbers), ROWS_PER_RECORD))
    return line_records(TAGS[table], to, (format_rows(run.reshape(1, -1), b"\t") for run in runs))


def spread(table: str, rows: ColumnBatch, partitions: int) -> Iterator[bytes]:
    """Each row, for the partition of its first id."""
    # Fibonacci hashing, because the contest's ids are multiples of 10.
    hashes = rows[0].astype(np.uint64) * np.uint64(0x9E3779B97F4A7C15) >> np.uint64(32)
    homes = (hashes * np.uint64(partitions) >> np.uint64(32)).astype(np.int32)
    shares = CSR.from_pairs(partitions, homes, np.arange(len(homes), dtype=np.int32))
    for home in np.flatnonzero(shares.sizes).tolist():
        yield from table_records(table, select(rows, shares.row(home)), home)


def _batches(partition: Partition, table: str) -> Iterator[ColumnBatch]:
    for block in partition.blocks(TAGS[table]):
        if table in NAMED_TABLES:
            ids, names = zip(*split_rows([block]), strict=True)
            yield np.array(ids, np.int64), np.array(names, object)
        else:
            yield tuple(parse_numbers(block).reshape(-1, _WIDTHS.get(table, 2)).T)


def _load(partition: Partition, table: str) -> ColumnBatch:
    return concatenate(_batches(partition, table), _WIDTHS.get(table, 2))


def _pass_on(partition: Partition, tables: Iterable[str], to: int | range) -> Iterator[bytes]:
    return partition.forward(*(TAGS[table] for table in tables), to=to)


def join_authors(partition: Partition, settings: Settings[QueriesOptions]) -> Iterator[bytes]:
    """CREATORS and PARENTS → AUTHORED; ASKED_TAGS, FORUM_TAGS and FORUM_MEMBERS → TAG_MEMBERS."""
    yield from _pass_on(partition, [*SMALL_TABLES, CREATORS], partition.index)
    authors = joins.Authors(_load(partition, CREATORS))
    for replies in _batches(partition, PARENTS):
        yield from spread(AUTHORED, authors.of_replies(replies), settings.partitions)
    tags, forums = joins.sorted_distinct(_load(partition, ASKED_TAGS)[0]), _load(partition, FORUM_TAGS)
    members = joins.tag_members(tags, forums, _batches(partition, FORUM_MEMBERS))
    yield from spread(TAG_MEMBERS, members, settings.partitions)


def join_parents(partition: Partition, settings: Settings[QueriesOptions]) -> Iterator[bytes]:
    """CREATORS and AUTHORED → this partition's share of the counts in REPLIES."""
    yield from _pass_on(partition, [*SMALL_TABLES, TAG_MEMBERS], partition.index)
    authors = joins.Authors(_load(partition, CREATORS))
    replies = concatenate(map(authors.of_parents, _batches(partition, AUTHORED)), 3)
    yield from spread(REPLIES, joins.totals(replies), settings.partitions)


def total_and_share(partition: Partition, settings: Settings[QueriesOptions]) -> Iterator[bytes]:
    """REPLIES and TAG_MEMBERS → one row for each pair. These and the small tables go to every partition."""
    everyone = range(settings.partitions)
    yield from _pass_on(partition, SMALL_TABLES, everyone)
    yield from table_records(REPLIES, joins.totals(_load(partition, REPLIES)), everyone)
    tags, people = _load(partition, TAG_MEMBERS)
    yield from table_records(TAG_MEMBERS, joins.totals((tags, people, np.ones_like(tags)))[:2], everyone)
    if partition.index == 0:
        yield record(WAKE, everyone, [0])


def answer_share(partition: Partition, settings: Settings[QueriesOptions]) -> Iterator[bytes]:
    """The small tables, REPLIES and TAG_MEMBERS → a RESULT of number and answer for every n-th query."""
    asked = asked_queries(settings)
    numbers = np.arange(len(asked))
    own = numbers % settings.partitions == partition.index
    if own.any():
        network = Network(lambda table: _batches(partition, table), settings.threads, settings.reading.mutual)
        answers = map(answer_text, answer_all(network, asked[own]))
        yield from results([text_rows(zip(numbers[own].tolist(), answers, strict=True))])


def finish(partition: Partition, settings: Settings[QueriesOptions]) -> Iterator[bytes]:
    """The answers in the order of their queries."""
    answers = {int(number): "".join(text) for number, *text in partition.fields(RESULT)}
    yield text_rows([answers[number]] for number in range(len(answers)))
