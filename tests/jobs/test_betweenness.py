"""The betweenness command, and its jobs against the embedded run."""

import json

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mrsocial.analyses import betweenness_sample
from mrsocial.reducers import betweenness_levels
from tests.support.graphs import edge_list, small_graphs
from tests.support.running import SAMPLES, cli, largest_task, output, piped, simulated

pytestmark = pytest.mark.kernels

SOCIAL = SAMPLES / "social.tsv"
MODES = ["", "--top 5", "--sample 20", "--sample 9% --seed 7 --top 30"]

# Two components that need a sample, and small ones that do not.
MIXED = edge_list(
    nx.disjoint_union_all(
        [
            nx.powerlaw_cluster_graph(400, 3, 0.5, seed=1),
            nx.random_partition_graph([40, 50], 0.3, 0.01, seed=1),
            nx.complete_bipartite_graph(3, 30),
            nx.path_graph(5),
            nx.empty_graph(2),
        ]
    )
)


@settings(max_examples=12)
@given(small_graphs(max_people=12), st.sampled_from([*MODES, "--sample 9 --partitioned"]), st.integers(1, 4))
def test_job_matches_embedded_on_small_graphs(graph, mode, partitions):
    text = edge_list(graph)
    expected = output("betweenness", "-", *mode.split(), stdin=text)
    assert simulated("betweenness", *mode.split(), text=text, partitions=partitions) == expected


@pytest.mark.parametrize("partitions", [1, 7])
@pytest.mark.parametrize("mode", MODES)
def test_job_matches_embedded(mode, partitions):
    expected = output("betweenness", "-", *mode.split(), stdin=MIXED)
    assert simulated("betweenness", *mode.split(), text=MIXED, partitions=partitions) == expected


@pytest.mark.parametrize(
    ("text", "mode", "partitions"),
    [
        (MIXED, "--sample 25% --seed 3 --top 200", 3),
        ("a b\nb c\nZoë 李\nz z\n".encode(), "--sample 1", 11),
        (b"a b\nb a\nb c\n", "--sample 1 --mutual", 2),
        (b"a a\n", "--sample 1", 2),
        (b"", "--sample 1%", 2),
    ],
    ids=["several batches", "empty partitions", "one level", "no level", "nobody"],
)
def test_partitioned_matches_embedded(text, mode, partitions):
    in_pieces = simulated("betweenness", *mode.split(), "--partitioned", text=text, partitions=partitions)
    assert in_pieces == output("betweenness", "-", *mode.split(), stdin=text)


def test_partitioned_sums_have_the_same_bits(monkeypatch):
    """Ten printed digits would nearly always hide a different order of additions."""
    seen = []

    def recording(sums, *rest):
        seen.append(sums)
        return betweenness_sample.estimate(sums, *rest)

    monkeypatch.setattr("mrsocial.analyses.betweenness.estimate", recording)
    monkeypatch.setattr(betweenness_levels, "estimate", recording)
    output("betweenness", "-", "--sample", 40, stdin=MIXED)
    simulated("betweenness", "--sample", 40, "--partitioned", text=MIXED, partitions=3)
    whole, *parts = seen
    assert sorted(np.concatenate(parts).tolist()) == sorted(whole.tolist())


def test_partitioned_tasks_shrink():
    text = edge_list(nx.barabasi_albert_graph(3000, 3, seed=1))
    flags = ["--sample", 8, "--top", 5, "--partitioned"]
    few, many = (largest_task("betweenness", *flags, text=text, partitions=count) for count in (2, 12))
    assert many < few / 2.5


def test_real_runners_match_embedded():
    arguments = ["betweenness", SOCIAL, "--sample", 20, "--partitions", 2]
    expected = output(*arguments)
    assert output(*arguments, "--partitioned", "-r", "inline") == piped(*arguments).out == expected != b""


def test_fields_are_named_in_other_formats():
    as_csv = output("betweenness", "-", "--output-format", "csv", stdin=b"a b\nb c\n")
    assert as_csv == b"person,score\nb,1\na,0\nc,0\n"
    line = output(
        "betweenness", "-", "--sample", 9, "--top", 1, "--output-format", "jsonl", stdin=b"a b\nb c\n"
    )
    assert json.loads(line) == {"person": "b", "score": 1, "error": 0}


@pytest.mark.parametrize(
    ("flags", "complaint"),
    [
        ("--top 0", "at least 1"),
        ("--sample 0.5", "must be a count"),
        ("--partitioned", "needs --sample"),
        ("--sample 9 --partitioned --print-pipe", "loop"),
    ],
)
def test_wrong_usage(flags, complaint):
    status, out, err = cli("betweenness", SOCIAL, *flags.split())
    assert (status, out) == (2, b"") and complaint in err
