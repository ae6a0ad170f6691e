"""The four queries of the ACM SIGMOD 2014 Programming Contest, a module each.

Queries of one kind are answered together, and only the tables that they need are read.
"""

import os
from collections.abc import Iterable, Iterator, Sequence
from importlib import import_module

import numpy as np

from mrsocial import notes
from mrsocial.analyses.queries import joins
from mrsocial.analyses.queries.network import REPLIES, TAG_MEMBERS, Network
from mrsocial.errors import InputError
from mrsocial.formats.contest_queries import Queries
from mrsocial.formats.contest_tables import Table, files_of, read_stream
from mrsocial.formats.sources import expand, open_source, shown_name
from mrsocial.options.reading import ReadOptions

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

    def read(table: str) -> Iterator[Table]:
        for path in files_of(table, files):
            with open_source(path) as stream:
                yield from read_stream(stream, table, path, threads=threads, encoding=reading.encoding)

    def batches(table: str) -> Iterable[Table]:
        if table == REPLIES:
            authors = joins.Authors(network.load("comment_hasCreator_person"))
            return map(authors.of_parents, map(authors.of_replies, read("comment_replyOf_comment")))
        if table == TAG_MEMBERS:
            tags = joins.ids_named(network.tags, asked.of_kind(4).names)
            return [joins.tag_members(tags, network.load("forum_hasTag_tag"), read("forum_hasMember_person"))]
        return read(table)

    network = Network(batches, threads, reading.mutual)
    notes.tally("people", network.people)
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
