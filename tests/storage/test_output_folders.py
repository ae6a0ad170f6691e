"""One rule decides whether a folder receives a result, however the run is started."""

import os
import sys

import pytest

from mrsocial.errors import MrsocialError
from mrsocial.jobs.cliques import MRCliques
from tests.support.running import SAMPLES, Result, cli, output, process

GRAPH = SAMPLES / "friendships.tsv"


def from_code(graph, folder, *flags):
    try:
        with MRCliques([str(graph), "--output-dir", str(folder), *flags]).make_runner() as runner:
            runner.run()
    except MrsocialError as error:
        return Result(1, b"", str(error))
    return Result(0, b"", "")


WAYS = {
    "embedded uri": lambda graph, folder, *flags: cli("cliques", graph, "-o", f"file://{folder}", *flags),
    "embedded": lambda graph, folder, *flags: cli("cliques", graph, "--output-dir", folder, *flags),
    "inline uri": lambda graph, folder, *flags: cli(
        "cliques", graph, "-r", "inline", "-o", f"file://{folder}", *flags
    ),
    "inline": lambda graph, folder, *flags: cli(
        "cliques", graph, "-r", "inline", "--output-dir", folder, *flags
    ),
    "script": lambda graph, folder, *flags: process(
        [sys.executable, "-m", "mrsocial.jobs.cliques", graph, "-o", f"file://{folder}", *flags]
    ),
    "code": from_code,
}
each_way = pytest.mark.parametrize("run", WAYS.values(), ids=WAYS)


def files(folder):
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def result_in(folder):
    return b"".join(path.read_bytes() for path in sorted(folder.glob("part-*")))


@each_way
def test_a_result_is_replaced_whole_and_only_when_asked(run, tmp_path):
    out = tmp_path / "new/out"
    assert run(GRAPH, out)[:2] == (0, b"")
    assert result_in(out) == output("cliques", GRAPH)

    (out / "part-00077").write_text("from a run with more reducers\n")
    (out / ".gitignore").write_text("*\n")
    before = files(out)
    refused = run(GRAPH, out, "--count")
    assert refused.status == 1 and "--overwrite replaces them" in refused.err
    (tmp_path / "bad").write_text("a\tb\nb\tc\nalone\n")
    assert run(tmp_path / "bad", out, "--overwrite").status == 1
    assert files(out) == before

    assert run(GRAPH, out, "--count", "--overwrite").status == 0
    assert result_in(out) == output("cliques", "--count", GRAPH)
    assert sorted(name for name in os.listdir(out) if "part-" not in name) == [".gitignore", "_SUCCESS"]


@each_way
@pytest.mark.parametrize("name", ["notes.txt", "part-list.txt", "old/part-00000"])
def test_a_folder_with_anything_else_is_never_written(run, tmp_path, name):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text("mine\n")
    result = run(GRAPH, tmp_path, "--overwrite")
    assert result.status == 1 and f"holds {name}, which is no part of a result" in result.err
    assert files(tmp_path) == {name: b"mine\n"}


@each_way
def test_a_file_is_not_taken_for_a_folder(run, tmp_path):
    (tmp_path / "out").write_text("mine\n")
    result = run(GRAPH, tmp_path / "out", "--overwrite")
    assert result.status == 1 and "is a file" in result.err
    assert files(tmp_path) == {"out": b"mine\n"}


@pytest.mark.parametrize(
    "run",
    [
        ["cliques", "--output-format", "csv", "-r", "local"],
        ["stats", "-r", "inline"],
        ["graph", "--core", 3, "-r", "inline"],
    ],
    ids=lambda run: run[0],
)
def test_output_dir_holds_results_and_cat_output_prints_them(run, tmp_path):
    status, printed, summary = cli(*run, GRAPH, "--output-dir", tmp_path, "--cat-output")
    assert status == 0, summary
    assert printed == result_in(tmp_path) == output(*run[:-2], GRAPH)
    assert summary.endswith(f"lines written: {len(printed.splitlines())}\n")


def test_kept_steps_of_an_earlier_job_are_not_read(tmp_path):
    def run(graph, *flags):
        with MRCliques([str(graph), "--step-output-dir", str(tmp_path), *flags]).make_runner() as runner:
            runner.run()
            return b"".join(runner.cat_output())

    run(SAMPLES / "social.tsv", "--partitions", "9", "--num-cores", "4")
    assert run(GRAPH, "--partitions", "1") == output("cliques", GRAPH)
