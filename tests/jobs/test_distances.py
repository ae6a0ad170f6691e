"""The jobs of `distances` and `path`, which share a loop."""

import random
import sys

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mrsocial.pipelines import levels, rounds
from tests.support.graphs import edge_list, small_graphs
from tests.support.running import (
    ROOT,
    SimulatedCluster,
    cli,
    largest_task,
    output,
    process,
    run_stages,
    stages_of,
)

pytestmark = pytest.mark.kernels

BOTH = pytest.mark.parametrize("name", ["distances", "path"])
FRIENDS = b"ann\tbo\nbo\tcy\nann\tanna\nanna\tcy\ncy\tdi\nx\ty\n"


def ends(name, source, target):
    return ["--from", source, *(["--to", target] if name == "path" else [])]


def check(name, flags, text, partitions):
    """Returns how many steps it took."""
    cluster = SimulatedCluster()
    found = cluster.output(name, *flags, text=text, partitions=partitions)
    assert found == output(name, *flags, "--format", "edges", "-", stdin=text)
    return cluster.steps


def shuffled(original):
    """Its edges under names in no order, and the names of its first and last person."""
    names = random.Random(1).sample(range(10 * len(original)), len(original))
    return edge_list(nx.relabel_nodes(original, dict(zip(original, names, strict=True)))), names[0], names[-1]


@BOTH
@settings(max_examples=15)
@given(small_graphs(min_people=1), st.integers(1, 5), st.sampled_from([["--partitioned"], []]), st.data())
def test_jobs_match_embedded(name, original, partitions, flags, data):
    source, target = (data.draw(st.sampled_from(list(original))) for _ in range(2))
    check(name, [*ends(name, source, target), *flags], edge_list(original), partitions)


@BOTH
@pytest.mark.parametrize("sure_rounds", [1, 10])
@pytest.mark.parametrize("width", [5, 6])
def test_a_grids_ties_in_rounds_and_in_the_last_task(monkeypatch, name, sure_rounds, width):
    monkeypatch.setattr(levels, "_SURE_ROUNDS", sure_rounds)
    monkeypatch.setattr(rounds, "GATHERED_FRIENDSHIPS", 0)
    monkeypatch.setattr(levels, "_THICK_LEVEL", 1)
    text, first, last = shuffled(nx.grid_2d_graph(5, width))
    check(name, ends(name, first, last), text, 3)


@pytest.mark.parametrize("hops", range(6))
def test_a_round_finds_two_steps_of_a_path_and_none_traces_it_back(monkeypatch, hops):
    monkeypatch.setattr(rounds, "GATHERED_FRIENDSHIPS", 0)
    assert check("path", ends("path", 0, hops), edge_list(nx.cycle_graph(20)), 3) == 3 + (hops + 1) // 2


@BOTH
@pytest.mark.parametrize("shape", [nx.path_graph, lambda size: nx.circulant_graph(size, [2])])
def test_a_long_thin_graph_takes_few_steps(name, shape):
    """The second is two rings, with no path between its first person and its last."""
    text, first, last = shuffled(shape(2000))
    assert check(name, [*ends(name, first, last), "--partitioned"], text, 2) <= 14


@BOTH
def test_the_largest_task_shrinks(name):
    text = output("generate", "social", "--people", 2000, "--friendships", 30_000)
    flags = [name, *ends(name, 17, 1900), "--partitioned"]
    assert largest_task(*flags, text=text, partitions=12) < largest_task(*flags, text=text, partitions=2) / 3


@pytest.mark.parametrize("flags", [[], ["--partitioned"]])
@pytest.mark.parametrize("command", ["distances --from annn", "path --from bo --to annn"])
def test_an_unknown_name_fails_as_it_does_embedded(command, flags):
    embedded = cli(*command.split(), "-", stdin=FRIENDS)
    job = cli(*command.split(), *flags, "-", "-r", "inline", "--partitions", 3, stdin=FRIENDS)
    assert job == embedded
    assert job.status == 1 and "did you mean 'ann' or 'anna'?" in job.err


@pytest.mark.parametrize(
    "command", ["distances --from ANN", "path --from ANN --to Di", "path --from bo --to x"]
)
def test_a_partitioned_run_on_a_runner_says_what_the_embedded_one_does(command):
    words = [*command.split(), "--ignore-case", "--output-format", "csv", "-"]
    embedded = cli(*words, stdin=FRIENDS)
    job = cli(*words, "--partitioned", "-r", "inline", "--partitions", 3, stdin=FRIENDS)
    assert (job.status, job.out) == (0, embedded.out)
    assert all(part in job.err for line in embedded.err.splitlines() for part in line[10:].split("; "))


@BOTH
def test_the_pipe_and_the_script(name, tmp_path):
    flags, source = ends(name, "ann", "di"), tmp_path / "friends.tsv"
    source.write_bytes(FRIENDS)
    expected = output(name, *flags, source)
    assert run_stages(stages_of(output(name, *flags, source, "--print-pipe")), FRIENDS).out == expected
    assert process([sys.executable, ROOT / f"jobs/{name}.py", *flags, source]).out == expected
