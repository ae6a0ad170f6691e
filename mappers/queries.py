"""The mappers of the contest's queries."""

from collections.abc import Iterator

from mrsocial.analyses.queries import QueriesOptions
from mrsocial.analyses.queries.joins import ids_named
from mrsocial.analyses.settings import Settings
from mrsocial.errors import InputError
from mrsocial.formats.contest.tables import ColumnBatch, read_stream, table_of
from mrsocial.formats.streams.sources import open_source
from mrsocial.reducers.queries import ASKED_TAGS, KINDS, SHARED_TABLES, asked_queries, spread, table_rows
from mrsocial.streaming import counters
from mrsocial.streaming.records import Output
from mrsocial.streaming.steps import Split, copy_to_all

copy_tables = copy_to_all(*(KINDS[table] for table in SHARED_TABLES))


def send_rows(split: Split, settings: Settings[QueriesOptions]) -> Output:
    """A piece of a table → each row for the partition of its first id, and ASKED_TAGS for all partitions."""
    for path in split.paths:
        with open_source(path) as stream:
            yield from send_rows(Split(stream, path), settings)
    table = table_of(split.name)
    if table is None:  # after `paths`, or the empty stand-in where no query needs any table
        return
    asked_names = set(asked_queries(settings).of_kind(4).names) if table == "tag" else set()
    for rows in _rows_in(split, table, settings):
        yield from spread(table, rows, settings.partitions)
        if table == "tag":
            yield table_rows(ASKED_TAGS, (ids_named(rows, asked_names),)).to(range(settings.partitions))
        counters.increment("rows read", len(rows[0]))


def _rows_in(split: Split, table: str, settings: Settings[QueriesOptions]) -> Iterator[ColumnBatch]:
    # A split's form is its file's header, and the launcher has applied any encoding to such a file.
    encoding = None if split.form else settings.reading.encoding
    try:
        yield from read_stream(split.stream, table, split.name, encoding=encoding, header=split.form)
    except InputError as error:
        if split.at_start or error.line is None:
            raise
        raise InputError(f"in the line shown, {error.cause}", split.name) from None
