"""The four queries of the ACM SIGMOD 2014 Programming Contest, a module each.

Queries of one kind are answered together, and only the tables that they need are read.
"""

import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from importlib import import_module

import numpy as np

from mrsocial.analyses.queries import joins
from mrsocial.analyses.queries.network import REPLIES, TAG_MEMBERS, Network
from mrsocial.analyses.settings import AnalysisOptions, Settings
from mrsocial.errors import InputError, UsageError
from mrsocial.formats.contest.queries import Queries
from mrsocial.formats.contest.tables import ColumnBatch, files_of, read_stream, table_of
from mrsocial.formats.options import ReadOptions
from mrsocial.formats.streams.sources import expand, open_source, shown_name
from mrsocial.formats.writers.results import Number, Schema
from mrsocial.options import flags, option
from mrsocial.runtime import diagnostics

Answer = int | list[str] | list[tuple[int, int]] | list[int]

_MODULES = {1: "hops", 2: "ranges", 3: "pairs", 4: "central"}
_TABLES = {
    2: ("person_hasInterest_tag", "tag"),
    3: (
        "person_hasInterest_tag",
        "place",
        "place_isPartOf_place",
        "person_isLocatedIn_place",
        "organisation_isLocatedIn_place",
        "person_studyAt_organisation",
        "person_workAt_organisation",
    ),
    4: ("tag", "forum_hasTag_tag", "forum_hasMember_person"),
}


# The tables have one format, so most ways of reading a graph mean nothing for them.
_IDLE_READING_FLAGS = [entry for entry in flags(ReadOptions) if entry[0] not in ("mutual", "encoding")]


class _Answers(Schema):
    def csv_rows(self, fields: list[str], line: int) -> list[list[str]]:
        # The answer for "no path" is no formula, so it needs no apostrophe.
        return super().csv_rows([Number(text) if text == "-1" else text for text in fields], line)


@dataclass(frozen=True)
class QueriesOptions(AnalysisOptions):
    """Answer the SIGMOD 2014 contest's four kinds of query on a folder of its tables, a line per query."""

    EXAMPLES = (
        "mrsocial queries sample_data/contest sample_data/contest/queries.txt",
        "echo 'query3(5, 2, Asia)' | mrsocial queries sample_data/contest -",
    )
    INPUTS = "DATA_DIR QUERY_FILE"
    READS_GRAPH = False
    HIDDEN_FLAGS = tuple(name for name, _, _ in _IDLE_READING_FLAGS)

    queries: str | None = option(None, "The query file.", is_file=True, stage_only=True)
    queries_name: str | None = None  # what the user calls it, if `queries` is the launcher's UTF-8 copy

    def schema(self) -> Schema:
        return _Answers("answer", numbered="query")

    def reads(self, path: str) -> bool:
        return table_of(path) is not None

    def adjust_reading(self, reading: ReadOptions) -> ReadOptions:
        for name, default, flag in _IDLE_READING_FLAGS:
            if getattr(reading, name) != default:
                raise UsageError(f"{flag.spellings[0]} does not apply to the contest's tables")
        return reading

    def run_embedded(self, inputs: Sequence[str], settings: Settings) -> Iterable[bytes]:
        folder, query_file = folder_and_query_file(inputs)
        asked = Queries.read(query_file, settings.reading.encoding)
        answers = answer_from_folder(folder, asked, settings.reading, settings.threads)
        return ["\n".join([*map(answer_text, answers), ""]).encode()]


def folder_and_query_file(inputs: Sequence[str]) -> tuple[str, str]:
    if len(inputs) != 2:
        raise UsageError("queries takes two inputs: DATA_DIR and QUERY_FILE")
    return inputs[0], inputs[1]


def queries(
    folder: str | os.PathLike[str],
    asked: os.PathLike[str] | str | Iterable[str],
    *,
    encoding: str | None = None,
    threads: int | None = None,
) -> list[Answer]:
    """Answer the contest's queries, given as a file's path or as lines, on a folder of its tables.

    The answer to ``query1`` is a number of hops, or -1; to ``query2`` a list of tag names; to
    ``query3`` a list of pairs of ids; and to ``query4`` a list of ids. A query that names an unknown
    person, place or tag gets the empty answer, with a `MrsocialWarning`. Without an `encoding`, a name
    that is not UTF-8 is read as Mac Roman.

    >>> queries("sample_data/contest", ["query1(3, 3, -1)", "query3(2, 2, Asia)"])
    [0, [(1, 2), (2, 4)]]
    """
    if isinstance(asked, str | os.PathLike):
        parsed = Queries.read(os.fspath(asked), encoding)
    else:
        parsed = Queries.parse("\n".join(line.rstrip() for line in asked).encode(), "queries")
    return answer_from_folder(os.fspath(folder), parsed, ReadOptions(encoding=encoding), threads)


def answer_from_folder(
    folder: str, asked: Queries, reading: ReadOptions, threads: int | None
) -> list[Answer]:
    files = needed_files(asked, folder, files_in(folder))
    if not len(asked):
        return []

    def read(table: str) -> Iterator[ColumnBatch]:
        for path in files_of(table, files):
            with open_source(path) as stream:
                yield from read_stream(stream, table, path, threads=threads, encoding=reading.encoding)

    def batches(table: str) -> Iterable[ColumnBatch]:
        if table == REPLIES:
            authors = joins.Authors(network.load("comment_hasCreator_person"))
            return map(authors.of_parents, map(authors.of_replies, read("comment_replyOf_comment")))
        if table == TAG_MEMBERS:
            tags = joins.ids_named(network.tags, asked.of_kind(4).names)
            return [joins.tag_members(tags, network.load("forum_hasTag_tag"), read("forum_hasMember_person"))]
        return read(table)

    network = Network(batches, threads, reading.mutual)
    diagnostics.count(diagnostics.PEOPLE, network.people)
    return answer_all(network, asked)


def files_in(folder: str) -> list[str]:
    if folder == "-" or os.path.isfile(folder):
        raise InputError("expected a folder of tables, and then the query file", shown_name(folder))
    return expand([folder])


def needed_files(asked: Queries, folder: str, paths: Sequence[str]) -> dict[str, str]:
    """Among a folder's files, those that the queries need, each with its table."""
    counts_replies = (asked.kinds == 1) & (asked.numbers[:, 2] >= 0)
    needs = [
        (asked.kinds > 0, ("person", "person_knows_person")),
        (counts_replies, ("comment_hasCreator_person", "comment_replyOf_comment")),
        *((asked.kinds == kind, tables) for kind, tables in _TABLES.items()),
    ]
    files: dict[str, str] = {}
    for first, tables in sorted((needing.argmax(), tables) for needing, tables in needs if needing.any()):
        for table in tables:
            files |= dict.fromkeys(parts := files_of(table, paths), table)
            if not parts:
                cause = f"query{asked.kinds[first]} needs the table {table}, but {folder} has no {table}.csv"
                raise InputError(f"{cause} or {table}_0_0.csv", asked.source, int(asked.lines[first]))
    return files


def answer_all(network: Network, asked: Queries) -> list[Answer]:
    answers = np.empty(len(asked), object)
    for kind, module in _MODULES.items():
        chosen = asked.kinds == kind
        if chosen.any():
            found = import_module(f"{__name__}.{module}").answer(network, asked[chosen])
            answers[chosen] = np.fromiter(found, object, len(found))
    return answers.tolist()


def answer_text(answer: Answer) -> str:
    """An answer as the contest prints it.

    >>> answer_text(-1), answer_text([(1, 2), (3, 4)]), answer_text([])
    ('-1', '1|2 3|4', '')
    """
    if isinstance(answer, int):
        return str(answer)
    return " ".join(f"{item[0]}|{item[1]}" if isinstance(item, tuple) else str(item) for item in answer)
