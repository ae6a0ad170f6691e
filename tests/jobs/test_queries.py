"""The `queries` and `generate contest` commands, embedded, as a job and through pipes."""

import gzip
import json
import sys
from pathlib import Path

import pytest

from mrsocial.jobs.queries import MRQueries
from mrsocial.reducers import queries as reducers
from mrsocial.storage import locate
from mrsocial.streaming import records
from tests.support.aws import FakeEmr
from tests.support.contest import (
    SAMPLE,
    SAMPLE_ANSWERS,
    SAVED_AS,
    append,
    copy_of_sample,
    write_awkward_tables,
)
from tests.support.running import ROOT, cli, output, piped, process

QUERIES = SAMPLE / "queries.txt"
EXPECTED = "".join(f"{answer}\n" for answer in SAMPLE_ANSWERS).encode()
IN_PROCESS = pytest.mark.parametrize("runner", ["embedded", "inline"])


@pytest.mark.kernels
@pytest.mark.parametrize(("seed", "partitions"), [(0, 1), (1, 2), (2, 3), (3, 7), (4, 150)])
def test_the_job_agrees_with_the_embedded_run(tmp_path, monkeypatch, seed, partitions):
    monkeypatch.setattr(records, "NUMBERS_PER_BLOCK", 20)
    asked = "\n".join(write_awkward_tables(tmp_path, seed)).encode()
    as_job = output("queries", tmp_path, "-", "-r", "inline", "--partitions", partitions, stdin=asked)
    assert as_job == output("queries", tmp_path, "-", stdin=asked)


def test_generated_tables_through_a_pipe(tmp_path):
    output("generate", "contest", "--people", 200, "--queries", 30, "-o", tmp_path / "it's [new]")
    arguments = "queries", tmp_path / "it's [new]", tmp_path / "it's [new]" / "queries.txt"
    assert piped(*arguments, "--partitions", 3)[:2] == (0, output(*arguments))


def test_the_job_as_a_script_keeps_empty_answers_in_place(tmp_path):
    (tmp_path / "asked").write_text("query4(1, Polo)\nquery1(1, 6, 0)\nquery2(0, 1980-01-01)\n")
    result = process([sys.executable, ROOT / "jobs/queries.py", SAMPLE, tmp_path / "asked"])
    assert result[:2] == (0, b"\n4\n\n")
    assert f"{tmp_path / 'asked'}, line 1: unknown tag 'Polo'" in result.err


def test_ldbc_answers_from_the_job(data):
    tables, asked = data / "sigmod2014/ldbc-snb-v1", data.parent / "ldbc-queries.txt"
    expected = (data.parent / "ldbc-answers.txt").read_bytes()
    assert output("queries", tables, asked, "-r", "inline", "--partitions", 4) == expected


def test_the_joins_shrink_with_more_partitions(tmp_path, monkeypatch):
    output("generate", "contest", "--people", 100, "-o", tmp_path)
    sizes, authors = [], reducers.joins.Authors
    monkeypatch.setattr(reducers.joins, "Authors", lambda rows: sizes.append(len(rows[0])) or authors(rows))
    output("queries", tmp_path, "-", "-r", "inline", "--partitions", 8, stdin=b"query1(1, 2, 0)")
    comments = (tmp_path / "comment_hasCreator_person.csv").read_bytes().count(b"\n") - 1
    assert sum(sizes) == 2 * comments
    assert max(sizes) < comments / 7


@pytest.mark.parametrize("form", ["bom", "utf-16", "mac roman", "cr", "blank lines", "gzip"])
def test_the_job_reads_files_saved_in_other_ways(tmp_path, form):
    folder = copy_of_sample(tmp_path)
    for path in folder.iterdir():
        path.write_bytes(SAVED_AS[form](path.read_text(encoding="utf-8")))
    assert output("queries", folder, folder / "queries.txt", "-r", "inline") == EXPECTED


@IN_PROCESS
def test_a_given_encoding_and_reordered_columns(tmp_path, runner):
    folder = copy_of_sample(tmp_path)
    rows = (line.split("|") for line in (folder / "tag.csv").read_text(encoding="utf-8").splitlines())
    (folder / "tag.csv").write_text("".join(f"{name}|{id}\n" for id, name, _ in rows), encoding="cp1252")
    asked = "query4(1, Pétanque)\nquery2(1, 1986-01-01)".encode("cp1252")
    printed = output("queries", folder, "-", "--encoding", "cp1252", "-r", runner, stdin=asked)
    assert printed.decode() == "5\nPétanque\n"


@IN_PROCESS
def test_mutual_drops_friendships_listed_one_way(tmp_path, runner):
    folder = copy_of_sample(tmp_path)
    append(folder / "person_knows_person.csv", "1|6\n")
    arguments, asked = ("queries", folder, "-", "-r", runner), b"query1(6, 1, -1)"
    assert (output(*arguments, stdin=asked), output(*arguments, "--mutual", stdin=asked)) == (b"1\n", b"3\n")


@IN_PROCESS
def test_no_queries_and_no_people(tmp_path, runner):
    assert output("queries", tmp_path, "-", "-r", runner) == b""
    for table in SAMPLE.glob("*.csv"):
        (tmp_path / table.name).touch()
    result = cli("queries", tmp_path, QUERIES, "-r", runner)
    assert result[:2] == (0, b"-1\n" * 3 + b"\n" * 4)
    assert "person.csv is empty" in result.err


@IN_PROCESS
def test_a_bad_row_is_one_line_with_its_true_number(tmp_path, runner):
    path = copy_of_sample(tmp_path) / "person_knows_person.csv"
    append(path, "7|x\n")
    message = f"mrsocial: {path}, line 18: expected an id from 0 to 2^63 - 1 in field 2 of '7|x'\n"
    assert cli("queries", path.parent, QUERIES, "-r", runner) == (1, b"", message)


@IN_PROCESS
@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ([SAMPLE], 2, "two inputs"),
        ([SAMPLE, QUERIES, "--format", "edges"], 2, "--format does not apply"),
        ([SAMPLE / "tag.csv", QUERIES], 1, "expected a folder"),
        ([QUERIES, SAMPLE], 1, "Is a directory"),
        ([SAMPLE / "nowhere", QUERIES], 1, "no such file or folder"),
        ([ROOT / "docs", QUERIES], 1, "line 1: query1 needs the table person,"),
        ([SAMPLE, SAMPLE / "tag.csv"], 1, "tag.csv, line 1: expected query1"),
        (["hdfs:///contest", QUERIES], 1, "-r hadoop"),
    ],
)
def test_wrong_arguments(runner, arguments, status, message):
    result = cli("queries", *arguments, "-r", runner)
    assert (result.status, result.out) == (status, b"")
    assert message in result.err


def test_remote_tables_stay_in_place_unless_hadoop_would_misread_them(tmp_path, aws):
    folder = copy_of_sample(tmp_path)
    (folder / "queries.txt").write_text("query2(1, 1980-01-01)")
    (folder / "tag.csv").write_text("id|name\n1|Chess\n", encoding="utf-16")
    (folder / "person.csv").rename(folder / "person_0_0.csv")
    (folder / "person_1_0.csv").write_text("birthday|id\n")
    for file in folder.iterdir():
        locate(f"s3://graphs/tables/{file.name}").write([file.read_bytes()])
    given = ["s3://graphs/tables", "s3://graphs/tables/queries.txt"]
    with MRQueries([*given, "--no-conf", *FakeEmr.OPTIONS, *FakeEmr.OWN_PLACES]).make_runner() as runner:
        fetched, *in_place = sorted(runner.staging.paths)
        names = ["person_0_0", "person_1_0", "person_hasInterest_tag", "person_knows_person"]
        assert in_place == [f"s3://graphs/tables/{name}.csv" for name in names]
        assert runner.job.task_config.files["graphs/tables/person_1_0.csv"].form == "birthday|id"
        assert Path(fetched).read_text() == "id|name\n1|Chess\n"
        assert Path(runner.job.task_config.settings.options.queries).read_text() == "query2(1, 1980-01-01)\n"


def test_a_pipe_needs_the_queries_in_a_file():
    assert cli("queries", SAMPLE, "-", "--print-pipe").status == 2


def test_other_output_formats():
    asked = b"query1(1, 10, -1)\nquery4(1, Polo)\nquery3(2, 2, Asia)\n"
    as_csv = output("queries", SAMPLE, "-", "--output-format", "csv", stdin=asked)
    assert as_csv == b"query,answer\n1,-1\n2,\n3,1|2 2|4\n"
    lines = output("queries", SAMPLE, "-", "--output-format", "jsonl", stdin=asked).splitlines()
    assert [json.loads(line)["answer"] for line in lines] == ["-1", "", "1|2 2|4"]


def test_generate_leaves_earlier_files_alone(tmp_path):
    (tmp_path / "person.csv").write_text("mine")
    result = cli("generate", "contest", "-o", tmp_path)
    assert (result.status, "already holds files" in result.err) == (1, True)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_a_job_reads_every_member_of_a_gzipped_table_and_reports_a_cut_one(tmp_path):
    folder = copy_of_sample(tmp_path)
    run = ["queries", folder, folder / "queries.txt"]
    expected, table = output(*run), folder / "person_knows_person.csv"
    members = b"".join(map(gzip.compress, table.read_bytes().splitlines(keepends=True)))
    table.unlink()
    table.with_suffix(".csv.gz").write_bytes(members)
    assert output(*run, "-r", "inline") == expected
    table.with_suffix(".csv.gz").write_bytes(members[:-9])
    result = cli(*run, "-r", "inline")
    assert (result.status, result.out) == (1, b"") and "person_knows_person.csv.gz" in result.err
