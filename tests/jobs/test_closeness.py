"""The closeness command, and its jobs against the embedded run."""

import json

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.graphs import edge_list, small_graphs
from tests.support.running import SAMPLES, cli, digest, largest_task, output, piped, simulated

pytestmark = pytest.mark.kernels

SOCIAL = SAMPLES / "social.tsv"
MODES = ["", "--top 5", "--top 900", "--sample 20", "--sample 9% --seed 7 --top 30", "--sample 100%"]

# Two components that need a sample, and small ones that do not.
MIXED = edge_list(
    nx.disjoint_union_all(
        [
            nx.barabasi_albert_graph(700, 2, seed=1),
            nx.barabasi_albert_graph(150, 1, seed=1),
            nx.star_graph(63),
            nx.path_graph(5),
            nx.empty_graph(2),
        ]
    )
)


@settings(max_examples=30)
@given(small_graphs(), st.sampled_from(MODES), st.integers(1, 9))
def test_job_matches_embedded_on_small_graphs(graph, mode, partitions):
    text = edge_list(graph)
    expected = output("closeness", "-", *mode.split(), stdin=text)
    assert simulated("closeness", *mode.split(), text=text, partitions=partitions) == expected


@pytest.mark.parametrize("partitions", [1, 3, 25])
@pytest.mark.parametrize("mode", MODES)
def test_job_matches_embedded(mode, partitions):
    expected = output("closeness", "-", *mode.split(), stdin=MIXED)
    assert simulated("closeness", *mode.split(), text=MIXED, partitions=partitions) == expected


@pytest.mark.parametrize(
    ("text", "mode", "partitions"),
    [
        (MIXED, "--sample 20", 4),
        (MIXED, "--sample 15% --seed 3 --top 200", 3),
        (MIXED, "--sample 100%", 1),
        ("a b\nb c\nZoë 李\nz z\n".encode(), "--sample 1", 11),
        (b"a b\nb a\nb c\n", "--sample 1 --mutual", 2),
        (b"", "--sample 1%", 2),
    ],
    ids=["count", "several words of lanes", "everyone", "empty partitions", "mutual", "nobody"],
)
def test_partitioned_matches_embedded(text, mode, partitions):
    arguments = ["closeness", "-", *mode.split()]
    in_pieces = ["--partitioned", "-r", "inline", "--partitions", partitions]
    assert output(*arguments, *in_pieces, stdin=text) == output(*arguments, stdin=text)


def test_partitioned_tasks_shrink():
    text = edge_list(nx.barabasi_albert_graph(20_000, 6, seed=1))
    flags = ["--sample", 20, "--top", 5, "--partitioned"]
    few, many = (largest_task("closeness", *flags, text=text, partitions=count) for count in (2, 16))
    assert many < few / 2.5


def test_a_sample_of_several_groups_of_lanes():
    flags = ["--sample", 600, "--seed", 3]
    in_pieces = simulated("closeness", *flags, "--partitioned", text=MIXED, partitions=4)
    assert in_pieces == output("closeness", "-", *flags, stdin=MIXED)


@pytest.mark.parametrize("mode", ["--top 5", "--sample 20"])
def test_pipe_matches_embedded(mode):
    arguments = ["closeness", SOCIAL, *mode.split(), "--partitions", 3]
    assert piped(*arguments).out == output(*arguments) != b""


def test_summary_counts_the_searches_on_every_runner():
    for runner in ("embedded", "inline"):
        assert "full searches: 20" in cli("closeness", SOCIAL, "--sample", 20, "-r", runner).err


def test_fields_are_named_in_other_formats():
    assert output("closeness", "-", "--output-format", "csv", stdin=b"a b\n") == b"person,score\na,1\nb,1\n"
    line = output("closeness", "-", "--sample", 9, "--top", 1, "--output-format", "jsonl", stdin=b"a b\n")
    assert json.loads(line) == {"person": "a", "score": 1, "error": 0}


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
    status, out, err = cli("closeness", SOCIAL, *flags.split())
    assert (status, out) == (2, b"") and complaint in err


@pytest.mark.parametrize(
    ("flags", "file", "expected"),
    [
        ("", "facebook_combined.txt.gz", (4039, "fb668cf8fc217da8")),
        ("", "ca-GrQc.txt.gz", (5242, "53ea4132348c5d03")),
        ("--top 10", "ca-GrQc.txt.gz", (10, "c4696b2110ed1438")),
    ],
)
@pytest.mark.parametrize("runner", ["embedded", "inline"])
def test_known_answers(data, flags, file, expected, runner):
    assert digest(output("closeness", data / "snap" / file, *flags.split(), "-r", runner)) == expected
