"""The job and the loops of `people`, against the embedded run."""

import random
import sys

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mrsocial.pipelines import rounds
from tests.support.graphs import edge_list, random_graph, small_graphs
from tests.support.people import column_of, printed_by_own_command
from tests.support.running import (
    ROOT,
    SAMPLES,
    SimulatedCluster,
    cli,
    largest_task,
    output,
    process,
    simulated,
)

pytestmark = pytest.mark.kernels


def check(text, partitions, *flags):
    """Returns the cluster that ran it."""
    cluster = SimulatedCluster()
    found = cluster.output("people", *flags, text=text, partitions=partitions)
    assert found == output("people", *flags, "-", stdin=text)
    return cluster


@settings(max_examples=20)
@given(small_graphs(max_people=30), st.integers(1, 4))
def test_the_loop_matches_the_embedded_run(network, partitions):
    check(edge_list(network), partitions, "--partitioned")


@pytest.mark.parametrize("seed", range(4))
def test_cores_that_span_many_bands(seed):
    """A tree's inner people start in high bands, and fall through them over several rounds."""
    parts = [nx.barabasi_albert_graph(80, k, seed) for k in (2, 7)] + [random_graph(120, 0.07, seed)]
    network = nx.disjoint_union_all(
        [*parts, nx.complete_graph(17), nx.balanced_tree(2, 8), nx.empty_graph(3)]
    )
    chance = random.Random(seed)
    network.add_edges_from(chance.sample(range(len(network)), 2) for _ in range(40))
    check(edge_list(network), 2 + seed, "--partitioned")


def test_a_long_chain_takes_few_steps():
    names = [f"{number:05}" for number in range(20_000)]
    random.Random(1).shuffle(names)
    assert check(edge_list(nx.path_graph(names)), 3, "--partitioned").steps <= 9


def test_a_graph_is_gathered_only_if_it_fits(monkeypatch):
    text, flags = edge_list(random_graph(40, 0.2, seed=1)), ["--with", "community,betweenness"]
    assert check(text, 3, *flags).steps == 2
    monkeypatch.setattr(rounds, "GATHERED_FRIENDSHIPS", 10)
    assert check(text, 3, "--output-format", "csv").steps > 2


def test_the_largest_task_shrinks_as_partitions_are_added():
    text = output("generate", "social", "--people", 3000, "--friendships", 30_000)
    few, many = (largest_task("people", "--partitioned", text=text, partitions=count) for count in (2, 9))
    assert many < 0.6 * few


@pytest.mark.parametrize("network", [nx.empty_graph(0), nx.empty_graph(["a"]), random_graph(50, 0.1, seed=3)])
def test_added_scores_match_the_embedded_run(network):
    check(edge_list(network), 3, "--partitioned", "--with", "betweenness,pagerank,closeness")


@pytest.mark.parametrize("network", [nx.empty_graph(0), random_graph(60, 0.05, seed=4)])
def test_communities_follow_the_partitioned_command(network):
    def run(*words):
        return simulated(*words, "--partitioned", "--seed", 7, text=edge_list(network), partitions=2)

    table = run("people", "--with", "community,pagerank")
    assert column_of(table, 6) == printed_by_own_command("community", run)


def test_the_loop_runs_on_a_runner_and_leaves_part_files(tmp_path):
    run = ["people", SAMPLES / "friendships.tsv", "--with", "closeness", "--output-format", "csv"]
    result = cli(*run, "-r", "inline", "--partitioned", "--partitions", 2, "--output-dir", tmp_path / "out")
    assert result.status == 0, result.err
    assert b"".join(part.read_bytes() for part in sorted(tmp_path.glob("out/part-*"))) == output(*run)


def test_it_runs_as_a_script():
    run = [SAMPLES / "social.tsv", "--with", "pagerank,community", "--output-format", "jsonl"]
    result = process([sys.executable, ROOT / "jobs/people.py", "-r", "inline", "--partitions", 3, *run])
    assert (result.status, result.out) == (0, output("people", *run))
