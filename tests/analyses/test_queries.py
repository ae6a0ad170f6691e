"""The contest's queries, against the official answers and a plain solver."""

import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mrsocial
from benchmarks.peers.networkx_queries import solve
from mrsocial import InputError, MrsocialWarning
from mrsocial.analyses.queries.joins import index_of
from mrsocial.formats.contest.tables import HEADERS
from mrsocial.generate import contest
from tests.support.contest import (
    SAMPLE,
    SAMPLE_ANSWERS,
    answers,
    append,
    copy_of_sample,
    write_awkward_tables,
)

pytestmark = pytest.mark.kernels


def test_answers_are_python_values():
    assert mrsocial.queries(SAMPLE, SAMPLE / "queries.txt") == [
        3,
        4,
        -1,
        ["Chess", "Pétanque"],
        ["Pétanque", "Go_(game)"],
        [(1, 2), (2, 4), (1, 3)],
        [3, 5],
    ]
    assert mrsocial.queries(SAMPLE, []) == []


@pytest.mark.parametrize("seed", range(40))
def test_awkward_tables_against_the_plain_solver(tmp_path, seed):
    queries = write_awkward_tables(tmp_path, seed)
    assert answers(tmp_path, queries, threads=1 + seed % 3) == list(solve(tmp_path, queries))


@pytest.mark.parametrize("people", [1, 2, 9, 300])
def test_generated_tables_against_the_plain_solver(tmp_path, monkeypatch, people):
    monkeypatch.setattr(contest, "PEOPLE_PER_BATCH", 200)
    contest.write_contest(tmp_path, people, 30, seed=3)
    queries = (tmp_path / "queries.txt").read_text(encoding="utf-8").splitlines()
    assert len(queries) == 120
    assert answers(tmp_path, queries) == list(solve(tmp_path, queries))


def test_reply_thresholds_matter_in_generated_tables(tmp_path):
    contest.write_contest(tmp_path, 300, 0, seed=3)
    by_threshold = [[f"query1({p}, {p + 1}, {x})" for p in range(100)] for x in (-1, 0, 1, 4, 30)]
    found = [answers(tmp_path, queries) for queries in by_threshold]
    assert found == [list(solve(tmp_path, queries)) for queries in by_threshold]
    assert len(set(map(tuple, found))) == len(found)


def test_generated_tables_follow_the_seed(tmp_path):
    def written(name, seed):
        (tmp_path / name).mkdir()
        contest.write_contest(tmp_path / name, 40, 5, seed)
        return {path.name: path.read_bytes() for path in (tmp_path / name).iterdir()}

    first = written("first", 1)
    assert set(first) == {"queries.txt", *(f"{table}.csv" for table in HEADERS)}
    assert first == written("again", 1) != written("other", 2)


def test_official_answers(data, tmp_path):
    folder = data / "sigmod2014"
    asked, official = ((folder / f"queries/1k-{name}.txt").read_bytes() for name in ("queries", "answers"))
    # The comment and forum tables, which the other queries need, are not published.
    cases = [
        (query, answer.partition(b"%")[0].strip().decode("mac_roman"))
        for query, answer in zip(asked.splitlines(), official.splitlines(), strict=True)
        if re.match(rb"query[23]|query1.*-1\)", query)
    ]
    assert len(cases) == 2996 + 100 + 100
    (tmp_path / "queries").write_bytes(b"\n".join(query for query, _ in cases))
    assert answers(folder / "1k", tmp_path / "queries") == [answer for _, answer in cases]


def test_ldbc_answers(data):
    expected = (data.parent / "ldbc-answers.txt").read_text(encoding="utf-8").splitlines()
    assert answers(data / "sigmod2014/ldbc-snb-v1", data.parent / "ldbc-queries.txt") == expected


@pytest.mark.parametrize(
    ("query", "answer", "warning"),
    [
        ("query1(1, 99, -1)", "-1", "line 2: unknown person 99"),
        ("query1(99, 99, 0)", "-1", "line 2: unknown person 99"),
        ("query3(3, 2, Atlantis)", "", "line 2: unknown place 'Atlantis'"),
        ("query4(3, Polo)", "", "line 2: unknown tag 'Polo'"),
    ],
)
def test_an_unknown_name_gives_the_empty_answer(query, answer, warning):
    with pytest.warns(MrsocialWarning, match=warning):
        assert answers(SAMPLE, ["query1(10, 10, 5)", query]) == ["0", answer]


def test_many_unknown_people_give_few_warnings():
    with pytest.warns(MrsocialWarning) as caught:
        answers(SAMPLE, [f"query1(1, {person}, -1)" for person in range(100, 200)])
    assert len(caught) == 6
    assert "more queries" in str(caught[-1].message)


@pytest.mark.parametrize("table", HEADERS)
def test_a_missing_table_fails_only_the_queries_that_need_it(tmp_path, table):
    folder = copy_of_sample(tmp_path)
    (folder / f"{table}.csv").unlink()
    needing = {
        "person|person_knows_person": range(7),
        "comment_.*": [1, 2],
        "person_hasInterest_tag": [3, 4, 5],
        "tag": [3, 4, 6],
        "forum_.*": [6],
        ".*": [5],
    }
    failing = next(numbers for pattern, numbers in needing.items() if re.fullmatch(pattern, table))
    for number, query in enumerate((SAMPLE / "queries.txt").read_text().splitlines()):
        if number in failing:
            with pytest.raises(InputError, match=f"line 1: {query[:6]} needs the table {table},"):
                answers(folder, [query])
        else:
            assert answers(folder, [query]) == [SAMPLE_ANSWERS[number]]


def test_repeated_rows_count_once(tmp_path):
    folder = copy_of_sample(tmp_path)
    for table in HEADERS:
        rows = (folder / f"{table}.csv").read_text(encoding="utf-8").partition("\n")[2]
        append(folder / f"{table}.csv", rows)
        (folder / f"{table}.csv").rename(folder / f"{table}_0_0.csv")
        (folder / f"{table}_1_0.csv").write_text(rows, encoding="utf-8")
    assert answers(folder) == SAMPLE_ANSWERS


@pytest.mark.parametrize("part", ["0", "1"])
@pytest.mark.parametrize(
    ("table", "row"),
    [
        ("comment_hasCreator_person", "20|7"),
        ("comment_replyOf_comment", "20|60"),
        ("person", "2|||x|1990-01-01"),
        ("tag", "2|Blues"),
    ],
)
def test_rows_that_disagree_are_refused(tmp_path, table, row, part):
    folder = copy_of_sample(tmp_path)
    (folder / f"{table}.csv").rename(folder / f"{table}_0_0.csv")
    with open(folder / f"{table}_{part}_0.csv", "a") as file:
        file.write(row)
    with pytest.raises(InputError, match=f"{table} has rows for the id {row.split('|')[0]} that disagree"):
        answers(folder)


@pytest.mark.parametrize(
    ("table", "rows"),
    [
        ("person_knows_person", "1|99\n99|6\n"),
        ("person_hasInterest_tag", "1|99\n"),
        ("comment_replyOf_comment", "10|999\n998|10\n"),
        ("forum_hasMember_person", "100|99\n"),
        ("place_isPartOf_place", "99|1\n"),
        ("person_workAt_organisation", "7|99\n"),
    ],
)
def test_rows_about_unknown_ids_are_reported(tmp_path, table, rows):
    folder = copy_of_sample(tmp_path)
    append(folder / f"{table}.csv", rows)
    with pytest.warns(MrsocialWarning, match=f"rows of {table} name an id that"):
        assert answers(folder) == SAMPLE_ANSWERS


def test_places_that_contain_each_other(tmp_path):
    folder = copy_of_sample(tmp_path)
    append(folder / "place_isPartOf_place.csv", "1|5\n")
    assert answers(folder, ["query3(3, 2, Osaka)"]) == answers(SAMPLE, ["query3(3, 2, Asia)"])


def test_birthdays_in_the_wrong_unit_are_reported(tmp_path):
    folder = copy_of_sample(tmp_path)
    (folder / "person.csv").write_text((folder / "person.csv").read_text().replace("-", ""))
    with pytest.warns(MrsocialWarning, match="read as milliseconds"):
        answers(folder, ["query2(1, 1980-01-01)"])


IDS = st.integers(0, 40) | st.integers(0, 2**63 - 1)
EVEN_STEPS = st.builds(lambda first, step, n: [first + step * i for i in range(n)], *[st.integers(0, 40)] * 3)


@given(st.lists(IDS) | st.sets(IDS).map(sorted) | EVEN_STEPS, st.lists(IDS))
def test_the_id_index_finds_first_positions(ids, others):
    index, wanted = index_of(np.array(ids, np.int64)), ids + others
    assert index.find(np.array(wanted, np.int64)).tolist() == [
        ids.index(i) if i in ids else -1 for i in wanted
    ]
    assert index.has_repeats == (len(set(ids)) < len(ids))
