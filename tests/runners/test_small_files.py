"""Many small files are one map task and one stage of a pipe, and give the embedded run's answer."""

import gzip
import random
import shlex
from pathlib import Path

import pytest

from mrsocial.jobs.graph import MRGraph
from mrsocial.runners.inputs import graph
from mrsocial.runtime import diagnostics
from mrsocial.storage import locate
from tests.runners.test_inputs import facts
from tests.runners.test_staging import runner_on
from tests.support.reading import TABLES, saved_forms
from tests.support.running import SAMPLES, cli, output, piped, process

WAYS = {
    "inline": lambda *run: cli(*run, "-r", "inline", "--partitions", 3),
    "local": lambda *run: cli(*run, "-r", "local"),
    "pipe": piped,
}


def fill(folder, contents):
    folder.mkdir(exist_ok=True)
    for number, content in enumerate(contents):
        (folder / f"{number:05}.txt").write_bytes(content)
    return folder


def edge_lists(count, weights=("",)):
    chance = random.Random(0)
    for number in range(count):
        rows = [f"{chance.randrange(40)}\t{chance.randrange(40)}{chance.choice(weights)}\n" for _ in range(5)]
        text = "".join(rows).encode()
        yield gzip.compress(text) if number % 3 == 0 else text


def assert_as_embedded(way, *run):
    embedded, other = cli(*run), WAYS[way](*run)
    assert (other.status, other.out, facts(other.err)) == (embedded.status, embedded.out, facts(embedded.err))
    return embedded


@pytest.mark.parametrize("flags", [[], ["--mutual", "--ignore-case"]], ids=str)
@pytest.mark.parametrize("way", WAYS)
def test_files_in_mixed_forms_give_the_embedded_answer(tmp_path, way, flags):
    contents = [content for kind in TABLES for content in saved_forms(kind).values()]
    contents += [b"p edge 50 2\ne 1 2\ne 2 3\n", b"% sym\nx y\n", b"", b'"#a",b\nb,"""c"\n', b"a b\nx\nb c\n"]
    contents += [*edge_lists(100), b"u v\n1 2\n2 3\n", b"u v\n3 4\n4 5\n"]
    random.Random(0).shuffle(contents)
    embedded = assert_as_embedded(way, "graph", fill(tmp_path, contents), "--skip-bad-lines", *flags)
    assert b"x\ty\n" in embedded.out and embedded.err.count("taken for a header") == 2


@pytest.mark.parametrize("way", ["inline", "pipe"])
def test_weights_in_many_files_add_up(tmp_path, way):
    folder = fill(tmp_path, edge_lists(200, ["\t0.1", "\t2", "\t0.7"]))
    assert assert_as_embedded(way, "min-cut", folder, "--weighted").status == 0


def test_a_bad_line_in_a_late_file_is_named(tmp_path):
    fill(tmp_path, [b"7 8\n2 3\n3 4\n" + b"5\n" * (number == 7000) for number in range(7010)])
    for run in cli, *WAYS.values():
        status, out, err = run("graph", tmp_path)
        assert (status, out, err.count("\n")) == (1, b"", 1)
        assert err.startswith(f"mrsocial: {tmp_path}/07000.txt, line 4: expected two names")


def test_only_small_files_are_packed(tmp_path, monkeypatch):
    monkeypatch.setattr(graph, "_SMALL_BYTES", 1000)
    fill(tmp_path, [*edge_lists(20), b"a b\n" * 1000])
    with diagnostics.collecting(), MRGraph([str(tmp_path), "--no-conf"]).make_runner() as runner:
        assert [Path(path).is_symlink() for path in runner.staging.paths] == [False, True]
    assert_as_embedded("inline", "graph", tmp_path)


def test_many_small_files_on_s3_are_fetched_and_packed(aws, tmp_path, monkeypatch):
    monkeypatch.setattr(graph, "_SMALL_BYTES", 1000)
    monkeypatch.setattr(graph, "_FEW_REMOTE_FILES", 5)
    for path in fill(tmp_path, edge_lists(8)).glob("*.txt"):
        locate(f"s3://graphs/logs/{path.name}").write([path.read_bytes()])
    locate("s3://graphs/logs/large").write([b"a b\n" * 1000])
    with runner_on("s3://graphs/logs") as runner:
        packed, in_place = runner.staging.paths
        assert in_place == "s3://graphs/logs/large"
        assert output("graph", packed) == output("graph", tmp_path / "*.txt")
    monkeypatch.setattr(graph, "_MOST_FETCHED_BYTES", 100)
    with runner_on("s3://graphs/logs") as runner:
        assert len(runner.staging.paths) == 9


def inputs_in_pipe(*given):
    words = shlex.split(output("graph", "--print-pipe", "--", *given).decode())
    assert " ".join(words).count(" map 1 ") == 1
    return [words[at + 1] for at, word in enumerate(words) if word == "--input"]


def test_a_pipe_names_its_inputs_as_given_or_else_as_briefly(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    paths = sorted(map(str, fill(Path("logs[1]"), edge_lists(120)).iterdir()))
    Path("logs[1]/_SUCCESS").touch()
    for given in ["logs[1]/"], ["logs*/*.txt"], paths[:3], paths[1:], [*paths, paths[0]]:
        assert inputs_in_pipe(*given) == given
    assert inputs_in_pipe(*reversed(paths)) == ["logs[1]"]
    Path("logs[1]/notes").write_text("not one of them\n")
    assert inputs_in_pipe(*paths) == ["logs[[]1]/00*.txt"]
    assert piped("graph", *paths).out == output("graph", *paths)


def test_a_pipe_reads_standard_input_among_its_files():
    run = ["graph", SAMPLES / "friendships.tsv", "-"]
    result = process(output(*run, "--print-pipe").decode(), input=b"x y\n")
    assert result.out == output(*run, stdin=b"x y\n")


@pytest.mark.parametrize("stage", ["reduce 1", "map 2", "map 1 --file a"])
def test_only_the_first_mapper_takes_inputs(stage):
    assert cli("stage", "graph", *stage.split(), "--input", SAMPLES / "friendships.tsv").status == 2
