"""Results that every reducer writes a part of."""

import pytest

from mrsocial.formats.detect.detection import PLAIN_MARK
from mrsocial.jobs.table import ANALYSES
from mrsocial.pipelines import cluster
from mrsocial.streaming import results
from tests.support.running import SAMPLES, output

SOCIAL = SAMPLES / "social.tsv"


def parts(tmp_path, command, *arguments, partitions=4):
    name, *flags = command.split()
    given = [*flags, *arguments, "--partitions", partitions, "--output-dir", tmp_path / "out", "--no-conf"]
    with ANALYSES[name].job(list(map(str, given))).make_runner() as runner:
        runner.run()
    return [path.read_bytes() for path in sorted((tmp_path / "out").glob("part-*"))]


@pytest.mark.parametrize("output_format", ["tsv", "csv", "jsonl"])
@pytest.mark.parametrize("command", ["friends", "friends --count", "cliques", "graph", "closeness"])
def test_parts_are_of_like_size_and_join_to_the_result(tmp_path, monkeypatch, command, output_format):
    monkeypatch.setattr(results, "_RUN_BYTES", 1)
    arguments = SOCIAL, "--output-format", output_format
    found = parts(tmp_path, command, *arguments)
    assert b"".join(found) == output(*command.split(), *arguments)
    assert len(found) == 4 and min(map(len, found)) and max(map(len, found)) < 0.55 * sum(map(len, found))


@pytest.mark.parametrize("partitions", [1, 3, 40])
@pytest.mark.parametrize("command", ["cliques --count", "clusters", "max-clique --all", "peaktraffic"])
def test_short_results_have_one_header_and_number_their_groups(tmp_path, command, partitions):
    source = SAMPLES / ("traffic.log" if command == "peaktraffic" else "friendships.tsv")
    arguments = source, "--output-format", "csv"
    assert b"".join(parts(tmp_path, command, *arguments, partitions=partitions)) == output(
        *command.split(), *arguments
    )


def test_unsorted_groups_are_numbered_across_parts(tmp_path):
    rows = b"".join(parts(tmp_path, "cliques --unsorted", SOCIAL, "--output-format", "csv")).splitlines()[1:]
    numbers = [int(row.split(b",")[0]) for row in rows]
    assert (
        numbers == sorted(numbers)
        and len(set(numbers)) == output("cliques", SOCIAL).count(b"\n") == numbers[-1]
    )


@pytest.mark.parametrize("partitions", [2, 30])
@pytest.mark.parametrize(
    ("pairs", "is_marked"),
    [("from to;x y;y z", True), ("a b;b c;#d e", False), ("Name Other;a1 a2;a2 a3;a3 a1;a1 a4", None)],
)
def test_an_edge_list_is_marked_as_a_whole(tmp_path, pairs, is_marked, partitions):
    (path := tmp_path / "in").write_bytes(
        PLAIN_MARK + pairs.replace(" ", "\t").replace("#d", '"#d"').replace(";", "\n").encode()
    )
    joined = b"".join(parts(tmp_path, "graph", path, partitions=partitions))
    assert joined == output("graph", path) and is_marked in (None, joined.startswith(PLAIN_MARK))


@pytest.mark.parametrize("command", ["friends -k 3", "friends --count", "cliques", "cliques --count"])
def test_no_step_of_friends_or_cliques_has_a_single_reducer(command):
    name, *flags = command.split()
    job = ANALYSES[name].job([*flags, "--partitions", "6"])
    assert {step.sides.reducers for step in job.steps()} == {6}


@pytest.mark.parametrize(("launcher_cuts", "steps"), [(1 << 20, 3), (0, 4)])
def test_a_command_runs_only_the_steps_that_have_work(monkeypatch, launcher_cuts, steps):
    monkeypatch.setattr(cluster, "_LAUNCHER_CUTS_KIB", launcher_cuts)
    names, run = [], cluster.run_with_progress
    monkeypatch.setattr(
        cluster, "run_with_progress", lambda job, *rest: names.extend(job.steps()) or run(job, *rest)
    )
    assert output("cliques", SOCIAL, "-r", "inline") == output("cliques", SOCIAL)
    assert len(names) == steps


def test_a_command_that_keeps_its_steps_runs_them_as_one_job(tmp_path):
    assert output("cliques", SOCIAL, "-r", "inline", "--step-output-dir", tmp_path) == output(
        "cliques", SOCIAL
    )
    assert sorted(path.name for path in tmp_path.iterdir()) == ["0000", "0001", "0002", "0003"]
