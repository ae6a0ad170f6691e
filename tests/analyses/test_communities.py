"""Communities, against NetworkX's modularity, brute force and igraph's figures."""

import json
import random

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mrsocial import Graph, communities, read_graph
from mrsocial.analyses import networks
from mrsocial.analyses.communities import community_numbers
from mrsocial.errors import UsageError
from tests.support.communities import REAL_GRAPHS, checked_modularity, groups_in, weighted_list, with_weights
from tests.support.graphs import edge_list, random_graph, small_graphs
from tests.support.running import SAMPLES, cli, output

pytestmark = pytest.mark.kernels

SOCIAL = SAMPLES / "social.tsv"


def splits(people):
    if not people:
        yield []
        return
    for rest in splits(people[1:]):
        yield [people[:1], *rest]
        for at, group in enumerate(rest):
            yield [*rest[:at], [people[0], *group], *rest[at + 1 :]]


@settings(max_examples=25)
@given(
    small_graphs(max_people=40),
    st.sampled_from([1, 0.3, 2.5, 1e300]),
    st.sampled_from([[1], [0, 0.5, 3], [0], [1e308, 3e307, 1], [5e-324, 1e-310]]),
)
def test_communities_are_connected_and_the_summary_has_their_modularity(graph, resolution, weights):
    text = weighted_list(with_weights(graph, weights))
    result = cli("communities", "-", "--weighted", "--resolution", resolution, stdin=text)
    checked_modularity(graph, groups_in(result.out), resolution, result.err)


@pytest.mark.parametrize(("seed", "resolution"), [(0, 1), (1, 1), (2, 1), (3, 0.5), (4, 2)])
def test_a_tiny_graph_gets_the_best_of_all_splits(seed, resolution):
    graph = with_weights(random_graph(7, 0.5, seed), [1, 2, 7], seed)
    found = communities(Graph.from_networkx(graph, weight="weight"), resolution=resolution, weighted=True)
    best = max(nx.community.modularity(graph, split, resolution=resolution) for split in splits(list(graph)))
    assert checked_modularity(graph, found, resolution) == pytest.approx(best)


@pytest.mark.parametrize("file", REAL_GRAPHS)
def test_real_graphs_reach_igraphs_modularity(data, file):
    graph = read_graph(data / file)
    assert checked_modularity(graph.to_networkx(), communities(graph)) >= 0.99 * REAL_GRAPHS[file]


def test_planted_groups_are_recovered():
    planting = ("generate", "planted", "--people", 600)
    found = output("communities", "-", stdin=output(*planting))
    assert sorted(found.splitlines()) == output(*planting, "--groups").splitlines()


def test_a_resolution_of_0_gives_the_components():
    graph = random_graph(300, 0.005, seed=1)
    found = communities(Graph.from_networkx(graph), resolution=0)
    assert sorted(found) == sorted(map(sorted, nx.connected_components(graph)))


def test_weights_count_only_when_asked_for():
    ring = ["ab", "bc", "cd", "da"]
    one, other = (Graph.from_pairs(ring, weights=weights) for weights in ([9, 1, 9, 1], [1, 9, 1, 9]))
    assert communities(one, weighted=True) == [["a", "b"], ["c", "d"]]
    assert communities(other, weighted=True) == [["a", "d"], ["b", "c"]]
    assert communities(one) == communities(other)


def test_repeats_may_add_up_to_more_than_a_float_holds():
    text = b"a b 1e308\nb a 1e308\nb c 1\nc d 1e308\n"
    assert output("communities", "-", "--weighted", stdin=text) == b"a\tb\nc\td\n"


def test_threads_and_line_order_change_nothing_but_the_seed_does(monkeypatch):
    monkeypatch.setattr(networks, "_LINKS_FOR_THREADS", 0)
    monkeypatch.setattr(networks, "_LINKS_PER_RUN", 500)
    monkeypatch.setattr("mrsocial.analyses.leiden._LINKS_TO_SPEND", 0)
    lines = edge_list(nx.powerlaw_cluster_graph(5000, 3, 0.3, seed=1)).splitlines(keepends=True)
    expected = output("communities", "-", "--threads", 1, stdin=b"".join(lines))
    random.Random(1).shuffle(lines)
    for threads in (2, 4):
        assert output("communities", "-", "--threads", threads, stdin=b"".join(lines)) == expected
    assert output("communities", "-", "--seed", 2, stdin=b"".join(lines)) != expected


def test_the_library_the_numbers_and_each_format_agree():
    graph = read_graph(SOCIAL)
    found, numbers = communities(graph), community_numbers(graph, 1.0, False, 1, None)
    assert [list(graph.names.take(np.flatnonzero(numbers == line))) for line in range(len(found))] == found
    assert groups_in(output("communities", SOCIAL)) == found
    objects = output("communities", SOCIAL, "--output-format", "jsonl").splitlines()
    assert [json.loads(line)["members"] for line in objects] == found
    rows = [f"{line},{name}" for line, group in enumerate(found, 1) for name in group]
    table = output("communities", SOCIAL, "--output-format", "csv").decode().splitlines()
    assert table == ["community,member", *rows]


def test_graphs_without_friendships():
    assert communities(Graph.from_pairs([])) == []
    assert communities(Graph.from_pairs([], people="ba")) == [["a"], ["b"]]


@pytest.mark.parametrize("resolution", [-1, float("nan"), float("inf")])
def test_a_bad_resolution_is_refused(resolution):
    result = cli("communities", SOCIAL, "--resolution", resolution)
    assert result.status == 2 and "--resolution must be" in result.err
    with pytest.raises(UsageError, match="resolution must be"):
        communities(Graph.from_pairs(["ab"]), resolution=resolution)


@pytest.mark.parametrize("wrong", [{"seed": -1}, {"threads": 0}, {"weighted": True}])
def test_other_bad_arguments_are_refused(wrong):
    with pytest.raises(UsageError, match=next(iter(wrong))):
        communities(Graph.from_pairs(["ab"]), **wrong)
