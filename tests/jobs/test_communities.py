"""The job of `communities` against the embedded run, and its loop against NetworkX."""

import random
from unittest import mock

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mrsocial import read_graph
from mrsocial.analyses import leiden
from mrsocial.pipelines import communities as loop
from mrsocial.pipelines import rounds
from mrsocial.reducers.community_records import Memberships
from mrsocial.reducers.graph import Block
from mrsocial.reducers.names import Roster
from mrsocial.streaming.partition import shuffled
from mrsocial.streaming.spill import Spool
from tests.support.communities import REAL_GRAPHS, checked_modularity, groups_in, weighted_list, with_weights
from tests.support.graphs import edge_list, random_graph, small_graphs
from tests.support.running import SAMPLES, SimulatedCluster, cli, output, piped, settings_of, simulated

pytestmark = pytest.mark.kernels

SOCIAL = SAMPLES / "social.tsv"
CIRCLES = nx.relabel_nodes(nx.powerlaw_cluster_graph(400, 4, 0.6, seed=1), str)


def partitioned(graph, *flags, partitions, resolution=1):
    """The modularity of the loop's result, which is checked, and whose summary must say the same."""
    text = weighted_list(graph) if "--weighted" in flags else edge_list(graph)
    flags = ["--partitioned", "--resolution", resolution, *flags]
    with mock.patch("mrsocial.runtime.diagnostics.info") as info:
        found = simulated("communities", *flags, text=text, partitions=partitions)
    return checked_modularity(graph, groups_in(found), resolution, info.call_args.args[0])


def embedded(graph, resolution=1):
    found = output("communities", "-", "--resolution", resolution, stdin=edge_list(graph))
    return checked_modularity(graph, groups_in(found), resolution)


@pytest.fixture
def large(monkeypatch):
    """Treats a small graph as a large one, whose groups pair off, and whose one task searches only once."""
    monkeypatch.setattr(loop, "_FEW_LINKS", 0)
    monkeypatch.setattr(leiden, "_LINKS_TO_SPEND", 0)


@pytest.mark.parametrize(
    ("flags", "partitions"), [("", 1), ("--seed 5 --resolution 2", 4), ("--weighted --output-format csv", 9)]
)
def test_the_gathered_job_gives_the_embedded_bytes(flags, partitions):
    text = weighted_list(with_weights(CIRCLES.copy(), [0, 0.1, 0.7, 3])) + b"1\t2\t0.2\n2\t1\t0.1\n"
    expected = output("communities", "-", *flags.split(), stdin=text)
    assert simulated("communities", *flags.split(), text=text, partitions=partitions) == expected


def test_a_pipe_gives_the_embedded_bytes_and_modularity():
    expected, result = cli("communities", SOCIAL), piped("communities", SOCIAL, "--partitions", 2)
    assert result.out == expected.out
    checked_modularity(read_graph(SOCIAL).to_networkx(), groups_in(result.out), summary=result.err)


def test_the_loop_runs_on_a_runner_and_reports_the_modularity(large, tmp_path):
    graph, path = random_graph(30, 0.15, seed=1), tmp_path / "graph.tsv"
    path.write_bytes(edge_list(graph))
    result = cli("communities", path, "-r", "inline", "--partitioned", "--partitions", 2)
    checked_modularity(graph, groups_in(result.out), summary=result.err)
    assert result.out == simulated("communities", "--partitioned", text=edge_list(graph), partitions=2)


@settings(max_examples=10)
@given(
    small_graphs(min_people=2),
    st.sampled_from([1, 0, 3, 1e300]),
    st.sampled_from([[1], [0, 0.5, 3], [1e308, 3e307, 1], [5e-324, 1e-310]]),
    st.integers(1, 3),
)
def test_partitioned_communities_are_connected(graph, resolution, weights, partitions):
    with mock.patch.object(loop, "_FEW_LINKS", 0), mock.patch.object(leiden, "_LINKS_TO_SPEND", 0):
        partitioned(with_weights(graph, weights), "--weighted", partitions=partitions, resolution=resolution)


@pytest.mark.parametrize(
    ("text", "expected"),
    [(b"", b""), (b"a a 1\n", b"a\n"), (b"a b 0\nb c 0\n", b"a\nb\nc\n"), (b"b c 2\nc a 0\n", b"b\tc\na\n")],
)
def test_partitioned_with_little_or_nothing_to_join(text, expected):
    assert simulated("communities", "--partitioned", "--weighted", text=text, partitions=4) == expected


def test_a_community_that_moves_have_disconnected_is_split(large, monkeypatch):
    """Here the one task puts everyone in one community, which nobody can then leave."""
    monkeypatch.setattr(leiden.Leiden, "best", lambda self, network, start: leiden.Found(start * 0, 0.0))
    graph = nx.relabel_nodes(nx.disjoint_union_all([nx.path_graph(size) for size in (90, 40, 9)]), str)
    found = simulated("communities", "--partitioned", text=edge_list(graph), partitions=3)
    checked_modularity(graph, groups_in(found))
    assert len(found.splitlines()) == 3


@pytest.mark.parametrize(("file", "partitions"), [*zip(REAL_GRAPHS, [7, 3, 2, 4], strict=True)])
def test_partitioned_reaches_igraphs_modularity(data, file, partitions):
    assert (
        partitioned(read_graph(data / file).to_networkx(), partitions=partitions) >= 0.98 * REAL_GRAPHS[file]
    )


def test_the_first_pass_does_not_join_two_communities_for_good(data):
    """At the plain resolution it would, and reach only 97.6% of the modularity that igraph does."""
    assert (
        partitioned(read_graph(data / "snap/wiki-Vote.txt.gz").to_networkx(), partitions=3) >= 0.98 * 0.4271
    )


def test_the_one_task_gets_no_more_links_than_it_may_hold(large, monkeypatch):
    expected = embedded(CIRCLES)
    monkeypatch.setattr(loop, "_MOST_LINKS", CIRCLES.number_of_edges())
    with mock.patch.object(leiden.Leiden, "best", autospec=True, side_effect=leiden.Leiden.best) as best:
        assert partitioned(CIRCLES, partitions=3) >= 0.97 * expected
    assert 0 < max(len(call.args[1].links.indices) for call in best.call_args_list) <= loop._MOST_LINKS


def test_groups_that_never_fit_one_task_become_the_communities(large, monkeypatch):
    monkeypatch.setattr(loop, "_MOST_LINKS", 10)
    with mock.patch("mrsocial.runtime.diagnostics.warn") as warn:
        assert partitioned(CIRCLES, partitions=2, resolution=4) >= 0.8 * embedded(CIRCLES, 4)
    assert "too many links" in warn.call_args.args[0]


@pytest.mark.parametrize("flags", [[], ["--weighted"]])
def test_the_loop_repeats_itself_whatever_the_line_order_and_splits(large, flags):
    """Repeats that fall into different splits change the people's numbers."""
    lines = weighted_list(with_weights(random_graph(120, 0.06, 1), [0.1, 0.7, 3])).splitlines(keepends=True)
    lines += lines[:150]
    results = set()
    for seed in range(2):
        random.Random(seed).shuffle(lines)
        text = b"".join(lines)
        results.add(simulated("communities", "--partitioned", *flags, text=text, partitions=3, seed=seed))
    assert len(results) == 1


def test_a_graph_too_large_for_one_task_takes_the_loop(large, monkeypatch):
    monkeypatch.setattr(rounds, "GATHERED_FRIENDSHIPS", 2)
    cluster = SimulatedCluster()
    assert cluster.output("communities", text=b"a b\nb c\nx y\n", partitions=2) == b"a\tb\tc\nx\ty\n"
    assert cluster.steps > 2


def test_other_loops_get_memberships_beside_their_own_records(large):
    text, cluster = edge_list(random_graph(60, 0.06, 1)), SimulatedCluster()
    given = settings_of("communities", partitions=3)
    linked = cluster.run(rounds.round_job(rounds.linking, rounds.number_graph(cluster, text, given), given))
    lines = {}
    with Spool() as spool:
        for partition in shuffled([loop.label_communities(cluster, linked, given).text], spool):
            roster, found = partition.rows(Roster), partition.rows(Memberships)
            assert set(partition.kinds()) - {"Messages", "Sample"} == {
                "Block",
                "Directory",
                "Memberships",
                "Roster",
            }
            assert list(found.people) == list(roster.people) == list(partition.rows(Block).people)
            lines |= zip(roster.names, found.communities, strict=True)
    groups = groups_in(simulated("communities", "--partitioned", text=text, partitions=3))
    assert lines == {name: line for line, group in enumerate(groups) for name in group}
