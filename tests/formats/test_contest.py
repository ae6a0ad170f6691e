"""The contest's tables and query files, as people save them and as they go wrong."""

from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mrsocial import InputError
from mrsocial.formats.contest.queries import Queries
from mrsocial.kernels.contest.contest_text import parse_rows
from tests.support.contest import SAMPLE_ANSWERS, SAVED_AS, answers, append, copy_of_sample

pytestmark = pytest.mark.kernels


@pytest.mark.parametrize("form", SAVED_AS)
def test_files_saved_in_other_ways(tmp_path, form):
    folder = copy_of_sample(tmp_path)
    append(folder / "queries.txt", "query4(1, Pétanque)\n")
    for path in list(folder.iterdir()):
        path.write_bytes(SAVED_AS[form](path.read_text(encoding="utf-8")))
        if path.suffix == ".csv":
            path.rename(f"{path}{ {'gzip': '.gz', 'bzip2': '.bz2'}.get(form, '') }")
    assert answers(folder, folder / "queries.txt") == [*SAMPLE_ANSWERS, "5"]


def test_parts_in_subfolders_with_columns_in_another_order(tmp_path):
    folder = copy_of_sample(tmp_path)
    for path in list(folder.glob("*.csv")):
        header, *rows = (line.split("|") for line in path.read_text(encoding="utf-8").splitlines())
        order = -1 if len(set(header)) == len(header) else 1
        for part, subfolder in enumerate(["static", "dynamic", "dynamic"]):
            (folder / subfolder).mkdir(exist_ok=True)
            text = "".join("|".join(row[::order]) + "\n" for row in [header, *rows[part::3]])
            (folder / subfolder / f"{path.stem}_{part}_0.csv").write_text(text, encoding="utf-8")
        path.unlink()
    (folder / "person_email_emailaddress_0_0.csv").write_text("not a table that is needed")
    assert answers(folder) == SAMPLE_ANSWERS


@pytest.mark.parametrize("twin", ["person.csv.gz", "person_0_0.csv", "old/person.csv"])
def test_two_copies_of_a_table_are_refused(tmp_path, twin):
    folder = copy_of_sample(tmp_path)
    (folder / "old").mkdir()
    (folder / twin).touch()
    with pytest.raises(InputError, match="the table person is there twice"):
        answers(folder)


@pytest.mark.parametrize(
    ("table", "row", "cause"),
    [
        ("person_knows_person", "1", "an id .* in field 2"),
        ("person_knows_person", "1|", "an id .* in field 2"),
        ("person_knows_person", "1,2", "an id .* in field 1"),
        ("person_knows_person", "-1|2", "an id .* in field 1"),
        ("person_knows_person", "1|2.5", "an id .* in field 2"),
        ("person_knows_person", f"1|{2**63}", "an id .* in field 2"),
        ("person_knows_person", f"1|{2**64 + 2}", "an id .* in field 2"),
        ("person", "11|a|b", "more fields"),
        ("person", "11|a|b|c|1985-02-29", "a birthday .* in field 5"),
        ("person", "11|a|b|c|01/02/1985", "a birthday .* in field 5"),
        ("tag", "9||url", "a name .* in field 2"),
        ("tag", "9|a\tb", "a name .* in field 2"),
    ],
)
def test_a_bad_row_is_named(tmp_path, table, row, cause):
    path = copy_of_sample(tmp_path) / f"{table}.csv"
    append(path, f"\n{row}")
    with pytest.raises(InputError, match=cause) as caught:
        answers(path.parent)
    assert (caught.value.source, caught.value.line) == (str(path), len(path.read_bytes().splitlines()))


def test_lines_are_counted_across_blocks(tmp_path):
    path = copy_of_sample(tmp_path) / "person_knows_person.csv"
    path.write_bytes(b"Person.id|Person.id\n" + (b"1|2|" + b"x" * 100 + b"\n") * 200_000 + b"oops\n")
    with pytest.raises(InputError, match="line 200002: expected an id"):
        answers(path.parent)


def test_a_header_without_a_needed_column_is_refused(tmp_path):
    folder = copy_of_sample(tmp_path)
    (folder / "person.csv").write_text("id;birthday\n1;1984-05-02\n")
    with pytest.raises(InputError, match=r"person.csv, line 1: expected a header like id\|firstName"):
        answers(folder)


@given(st.dates(), st.integers(0, 86_399_999))
def test_birthdays_as_dates_and_as_milliseconds(day, milliseconds):
    days = (day - date(1970, 1, 1)).days
    text = f"1|{day}\n2|{day}T10:00:00.000+0000\n3|{days * 86_400_000 + milliseconds}\n"
    assert parse_rows(text.encode(), b"kd")[1].tolist() == [days] * 3


@pytest.mark.parametrize(
    "query",
    [
        "query5(1, 2)",
        "query",
        "query1",
        "query1(1, 2)",
        "query1(1, 2, 3, 4)",
        "query1(1, 2, 3",
        "query1(1, 2, 3))",
        "query1(1, b, 3)",
        f"query1({2**63}, 2, 3)",
        "query2(-1, 1980-01-01)",
        "query2(3, 1980-04-31)",
        "query2(3, 80-01-01)",
        "query3(3, Asia)",
        "query3(3, -2, Asia)",
        "query4(3, )",
        "query4(3,",
        "query4(3, Chess",
    ],
)
def test_a_malformed_query_names_its_line(query):
    with pytest.raises(InputError, match=r"^asked, line 3: expected query") as caught:
        Queries.parse(f"query1(1, 2, 3)\n\n{query}".encode(), "asked")
    assert str(caught.value).endswith(f"found {query!r}")


def test_comments_and_loose_spelling_in_queries():
    queries = Queries.parse(b"# mine\n% theirs\n  Query3 ( 3,2 , A_(b), c )  \n", "asked")
    assert (queries.numbers.tolist(), queries.names.tolist()) == ([[3, 2, 0]], ["A_(b), c"])
