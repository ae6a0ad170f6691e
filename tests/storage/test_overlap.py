"""An output never replaces an input, and is never read as one by the next run."""

import os
import shlex
import shutil
import sys
from pathlib import Path

import pytest

from mrsocial.storage.overlap import input_taking_in
from tests.support.aws import BUCKET, FakeEmr
from tests.support.nights import FIRST, Project
from tests.support.running import MRSOCIAL, SAMPLES, cli, output, process

REPLACED, READ = "would replace the input", "would be read as part of the input"


def contents():
    return {path: path.is_file() and path.read_bytes() for path in Path().rglob("*")}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("logs/sub").mkdir(parents=True)
    for name in ("f.tsv", "logs/a.tsv", "logs/sub/b.tsv"):
        shutil.copy(SAMPLES / "friendships.tsv", name)
    Path("people.txt").write_text("Ada\n")
    os.symlink("f.tsv", "soft.tsv")
    os.link("f.tsv", "hard.tsv")
    os.symlink("logs", "linked")
    os.symlink("logs/new.tsv", "dangling.tsv")


def assert_refused(run, words):
    before = contents()
    result = run()
    assert (result.status, result.out, result.err.count("\n")) == (2, b"", 1), result.err
    assert words in result.err
    assert contents() == before


@pytest.mark.parametrize("runner", ["embedded", "inline", "local", "hadoop"])
@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("f.tsv -o f.tsv", REPLACED),
        ("f.tsv -o ./logs/../f.tsv --overwrite", REPLACED),
        ("f.tsv -o soft.tsv", REPLACED),
        ("soft.tsv -o f.tsv", REPLACED),
        ("f.tsv -o hard.tsv", REPLACED),
        ("*.tsv -o f.tsv", REPLACED),
        ("logs -o linked/sub/b.tsv", REPLACED),
        ("f.tsv --people people.txt -o people.txt", REPLACED),
        ("logs -o logs/out.tsv", READ),
        ("logs/ -o logs/sub/out.tsv", READ),
        ("logs -o linked/out.tsv", READ),
        ("linked -o logs/out.tsv", READ),
        ("logs -o dangling.tsv", READ),
        ("logs/*.tsv -o logs/out.tsv", READ),
        ("l?gs/s* -o logs/sub/out", READ),
        ("logs -o file://logs/out", READ),
        ("logs/* --output-dir file://logs/out", READ),
    ],
)
def test_an_output_among_the_inputs_is_refused(line, words, runner):
    assert_refused(lambda: cli("friends", *line.split(), "-r", runner), words)


@pytest.mark.parametrize(
    "command", ["graph", "stats", "cliques", "peaktraffic", "max-clique", "min-cut", "clusters", "report"]
)
def test_every_command_refuses(command):
    assert_refused(lambda: cli(command, "f.tsv", "-o", "soft.tsv"), REPLACED)
    assert_refused(lambda: cli(command, "logs", "-o", "logs/out"), READ)


@pytest.mark.parametrize(
    "line",
    ["logs/*.tsv -o logs/out.txt", "logs -o logs/_out.tsv", "logs -o logs.tsv", "logs/sub -o logs/out"],
)
def test_an_output_that_no_run_reads_is_allowed(line):
    given, *destination = line.split()
    before = output("stats", given)
    output("stats", given, *destination)
    assert Path(destination[-1]).read_bytes() == before == output("stats", given)


def test_a_result_folder_cannot_replace_itself():
    output("graph", "f.tsv", "--output-dir", "out")
    for given in ("out", "out/part-*", "out/part-00000"):
        assert_refused(
            lambda given=given: cli("graph", given, "--output-dir", "out", "--overwrite"), REPLACED
        )


def test_answers_may_lie_beside_the_tables_but_replace_no_input():
    shutil.copytree(SAMPLES / "contest", "tables")
    run = ["queries", "tables", "tables/queries.txt", "-o"]
    for _ in range(2):
        output(*run, "tables/answers.txt")
    for name in ("queries.txt", "person.csv"):
        assert_refused(lambda name=name: cli(*run, f"tables/{name}"), REPLACED)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (f"{shlex.join(MRSOCIAL)} stats - -o f.tsv < f.tsv", "the file on standard input"),
        (f"{shlex.join(MRSOCIAL)} stats f.tsv >> f.tsv", "would be added to the input f.tsv"),
        (f"{sys.executable} -m mrsocial.jobs.cliques -q logs >> logs/a.tsv", "would be added"),
        (f"{sys.executable} -m mrsocial.jobs.cliques -q logs --output-dir logs/out", READ),
        (f"{sys.executable} -m mrsocial.jobs.cliques -q logs --step-output-dir logs/steps", READ),
    ],
    ids=["stdin", "appending", "script appending", "script", "script's steps"],
)
def test_redirections_and_job_scripts(line, words):
    assert_refused(lambda: process(line), words)


def test_a_later_steps_output_never_replaces_an_input(tmp_path):
    part = tmp_path / "steps/0002/part-00000"
    part.parent.mkdir(parents=True)
    part.write_text("a b\n")
    script = [sys.executable, "-m", "mrsocial.jobs.cliques", part, "--step-output-dir", part.parents[1]]
    assert "would replace the input" in process(script).err and part.read_text() == "a b\n"


@pytest.mark.parametrize(
    ("given", "is_read"),
    [
        ("s3://b/logs", True),
        ("s3a://b/logs/", True),
        ("s3://b/l*", True),
        ("s3://b/{old,logs}/*", True),
        ("s3://b", True),
        ("s3://b/logs/*.tsv", False),
        ("s3://b/log", False),
        ("s3://other/logs", False),
        ("hdfs://b/logs", False),
    ],
)
def test_which_uris_take_in_an_output(given, is_read):
    assert input_taking_in(["s3://b/logs/out/part-00000"], [given]) == (given if is_read else None)


@pytest.mark.parametrize("command", ["cliques", "stats"])
def test_no_cluster_starts_for_an_output_inside_its_input(command, emr, aws):
    aws.put("logs/a.tsv", b"a\tb\n")
    run = [command, f"s3://{BUCKET}/logs", "-o", f"s3://{BUCKET}/logs/out", *FakeEmr.OPTIONS]
    assert_refused(lambda: cli(*run, *FakeEmr.OWN_PLACES), READ)
    assert not aws.clusters()


@pytest.mark.parametrize(
    "keys",
    [
        {"input": "logs", "output": "logs/results"},
        {"input": "logs", "output": "linked/results"},
        {"input": "logs/{date}/*", "output": "logs"},
    ],
)
def test_a_night_is_not_written_into_its_input(tmp_path, keys):
    project = Project(tmp_path)
    project.configure(**keys)
    before = contents()
    result = project.command("run", "--date", FIRST)
    assert result.status == 1 and "which lies in the output" in result.err
    assert contents() == before


def test_such_a_night_is_neither_deployed_nor_sent_to_emr(tmp_path, aws):
    project = Project(tmp_path, f"s3://{BUCKET}")
    emr = f'[emr]\nname = "n"\nregion = "us-east-1"\nfolder = "s3://{BUCKET}/deploy"\n'
    project.configure(tables=emr, output=f"s3://{BUCKET}/logs")
    for arguments in (["deploy"], ["run", "--date", FIRST, "-r", "emr"]):
        result = project.command(*arguments)
        assert result.status == 1 and "which lies in the output" in result.err
    assert not aws.clusters() and not aws.keys("deploy")
