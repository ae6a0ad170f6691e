"""Betweenness, exact and sampled, against exact fractions, igraph and closed forms."""

from collections import Counter
from fractions import Fraction
from functools import cache

import igraph
import networkx as nx
import numpy as np
import pytest
from hypothesis import given

from mrsocial import Graph, betweenness, estimate_betweenness, read_graph
from mrsocial.analyses import betweenness_folding
from mrsocial.analyses.betweenness import betweenness_scores
from mrsocial.analyses.centrality import ALL
from mrsocial.analyses.dependencies import add_dependencies, from_limbs, normalised
from mrsocial.analyses.searches import Layout
from mrsocial.errors import UsageError
from mrsocial.kernels.common.control import Control
from mrsocial.kernels.ranks.brandes_partitioned import UNREACHED, Arrivals
from mrsocial.runtime import diagnostics
from tests.support.graphs import small_graphs

pytestmark = pytest.mark.kernels


def with_twins_and_trees():
    """Twins of both kinds, some with trees of their own."""
    graph = nx.barabasi_albert_graph(200, 2, seed=1)
    for twin in range(200, 320):
        model = twin % 40 * 5
        graph.add_edges_from([(twin, other) for other in [*graph[model], *[model] * (model % 2)]])
    graph.add_edges_from((leaf, leaf * 7 % (leaf - 1)) for leaf in range(320, 450))
    return graph


# Each leans on another part of the method.
SHAPES = {
    "hubs": lambda: nx.barabasi_albert_graph(600, 2, seed=1),
    "dense": lambda: nx.gnp_random_graph(200, 0.2, seed=1),
    "many components": lambda: nx.gnm_random_graph(900, 600, seed=1),
    "tree": lambda: nx.barabasi_albert_graph(500, 1, seed=1),
    "twins and trees": with_twins_and_trees,
    "only twins": lambda: nx.complete_multipartite_graph(1, 1, 3, 40),
    "grid": lambda: nx.convert_node_labels_to_integers(nx.grid_2d_graph(30, 15)),
    "ring": lambda: nx.cycle_graph(300),
    "long tail": lambda: nx.lollipop_graph(50, 200),
}


def diamonds(count):
    """A row of them: joint 3i is followed by the sides 3i + 1 and 3i + 2."""
    return [(3 * i + side, 3 * i + joint) for i in range(count) for side in (1, 2) for joint in (0, 3)]


def dependencies(graph, source):
    """The source's dependency on each person of a NetworkX graph, as a fraction."""
    before, counts, found = nx.predecessor(graph, source), {source: 1}, Counter()
    order = list(before)[1:]
    for person in order:
        counts[person] = sum(counts[other] for other in before[person])
    for person in reversed(order):
        for other in set(before[person]) - {source}:
            found[other] += Fraction(counts[other], counts[person]) * (1 + found[person])
    return found


def by_igraph(graph):
    """In name order."""
    theirs = igraph.Graph(graph.people, np.transpose(graph.to_scipy().nonzero())).simplify()
    return 2 * np.array(theirs.betweenness()) / ((graph.people - 1) * (graph.people - 2))


@cache
def shaped(name):
    graph = Graph.from_networkx(SHAPES[name]())
    return graph, by_igraph(graph)


def printed(scores):
    return {name: f"{score:.10g}" for name, score in scores.items()}


@given(small_graphs(max_people=14))
def test_small_graphs_match_exact_fractions(graph):
    totals = sum((dependencies(graph, source) for source in graph), Counter())
    pairs = max((len(graph) - 1) * (len(graph) - 2), 1)
    expected = {name: float(totals[name] / pairs) for name in graph}
    found = betweenness(Graph.from_networkx(graph))
    assert found == pytest.approx(expected, rel=1e-14, abs=0)
    assert found == pytest.approx(nx.betweenness_centrality(graph))
    assert list(found) == sorted(graph, key=lambda name: (-totals[name], name))


@pytest.mark.parametrize("shape", SHAPES)
def test_shapes_match_igraph(shape, vector_path):
    graph, expected = shaped(shape)
    assert betweenness_scores(graph, 2) == pytest.approx(expected, rel=1e-12, abs=0)


@pytest.mark.parametrize("shape", SHAPES)
def test_a_full_sample_is_exact(shape):
    graph, _ = shaped(shape)
    found = estimate_betweenness(graph, "100%")
    assert printed({name: score for name, (score, _) in found.items()}) == printed(betweenness(graph))
    assert not any(error for _, error in found.values())


@pytest.mark.parametrize("shape", ["hubs", "grid"])
def test_threads_and_vector_paths_change_no_bit(shape, vector_path, monkeypatch):
    graph, _ = shaped(shape)
    found = betweenness(graph, threads=3), estimate_betweenness(graph, 70, threads=3)
    monkeypatch.setenv("MRSOCIAL_VECTOR", "portable")
    assert found == (betweenness(graph, threads=1), estimate_betweenness(graph, 70, threads=1))


def test_trees_and_twins_need_no_searches():
    graph = Graph.from_pairs([*nx.complete_multipartite_graph(1, 1, 3, 40).edges, (0, "a"), ("a", "b")])
    with diagnostics.collecting() as collected:
        betweenness(graph)
    assert collected.counts["full searches"] == 3


def test_equal_hashes_do_not_make_twins(monkeypatch):
    monkeypatch.setattr(
        betweenness_folding, "random_mix", lambda numbers, _: np.zeros(len(numbers), np.uint64)
    )
    graph, expected = shaped("hubs")
    assert betweenness_scores(graph, 1) == pytest.approx(expected, rel=1e-12, abs=0)


def test_the_centre_of_a_large_star_scores_1():
    star = Graph.from_pairs(("centre", leaf) for leaf in range(50_000))
    assert betweenness(star, top=2) == {"centre": 1, "0": 0}
    assert estimate_betweenness(star, 16, top=2) == {"centre": (1, 0), "0": (0, 0)}


def test_a_row_of_diamonds_does_not_overflow():
    count = 1100
    found, pairs = betweenness(Graph.from_pairs(diamonds(count))), 3 * count * (3 * count - 1) / 2
    for i in range(1, count):
        assert found[str(3 * i)] == pytest.approx((9 * i * (count - i) + 1) / pairs, rel=1e-13)
        side = (3 * i + 1) * (3 * (count - i) - 2) / 2
        assert found[str(3 * i + 1)] == found[str(3 * i + 2)] == pytest.approx(side / pairs, rel=1e-13)


def test_small_counts_survive_beside_huge_ones():
    """From joint 0, the last levels hold counts of 1 and of 2^1100, and the last joint gets both."""
    plain = nx.Graph(diamonds(1100))
    nx.add_path(plain, [0, *range(4000, 6199), 3300])
    graph = Graph.from_networkx(plain)
    layout, ones = Layout(graph), np.ones(graph.people, np.int64)
    sources = layout.place[[graph.names.find(name) for name in ("0", "1", "4000")]]
    sums = add_dependencies(layout, sources, ones, ones, sampled=False, threads=1, share=ALL)
    expected = sum((dependencies(plain, source) for source in (0, 1, 4000)), Counter())
    found = from_limbs(sums[layout.place])
    assert found == pytest.approx([float(expected[int(name)]) for name in graph.names], rel=1e-12, abs=1e-20)


def test_a_partition_adds_counts_of_different_scales():
    arrivals, ids = Arrivals(np.array([0, 3]), np.arange(3, dtype=np.int32), 3), np.int32
    arrivals.receive(ids([0, 1, 2]), ids([5, 5, 5]), np.array([2.0**255, 3, 1]), ids([6, 7, 0]))
    levels, values, scales = np.full((1, 16), UNREACHED, ids), np.zeros((1, 16)), np.zeros((1, 16), ids)
    arrivals.count_paths(ids([0]), 9, levels, values, scales, Control())
    assert (levels[0, 5], values[0, 5], scales[0, 5]) == (9, 3.5, 7)
    arrivals.receive(ids([0, 1, 2]), ids([5, 5, 5]), np.array([2.0, 2.0**256, 1]), ids([7, 8, 20]))
    arrivals.pass_back(ids([0]), 9, levels, values, scales, Control())
    assert values[0, 5] == 2 * 8 * 3.5 * 3


@pytest.mark.parametrize("graph", [nx.hypercube_graph(7), nx.paley_graph(101), nx.cycle_graph(257)])
def test_symmetric_people_print_alike(graph):
    assert len(set(printed(betweenness(Graph.from_networkx(graph))).values())) == 1


def test_rounding_errors_do_not_split_a_halfway_score():
    halfway = 0.12345678905 * 2
    near = np.array([np.nextafter(halfway, 0), halfway, np.nextafter(halfway, 1)])
    assert len(set(normalised(near, 3))) == 1


@pytest.mark.parametrize("pairs", [[], ["aa"], ["ab"], ["ab", "cd", "ee"]])
def test_nobody_is_between_anyone(pairs):
    graph = Graph.from_pairs(pairs)
    assert betweenness(graph) == dict.fromkeys(graph.names, 0)
    assert estimate_betweenness(graph, 8) == dict.fromkeys(graph.names, (0, 0))


def test_estimates_are_unbiased():
    graph, truth = shaped("twins and trees")
    runs = [estimate_betweenness(graph, 32, seed=seed, threads=1) for seed in range(150)]
    best = np.argsort(-truth)[:20]
    means = [np.mean([run[name].score for run in runs]) for name in graph.names.take(best)]
    assert means == pytest.approx(truth[best], rel=0.08)


def test_errors_are_honest_on_a_real_graph(data):
    graph = read_graph(data / "snap" / "ca-GrQc.txt.gz")
    truth = betweenness(graph)
    for sample, widest in (("1%", 0.3), (256, 0.2), (1000, 0.1)):
        runs = [estimate_betweenness(graph, sample, seed=seed) for seed in range(3)]
        for rankings in ([truth] * 3, runs):
            tops = zip(runs, rankings, strict=True)
            rows = [(truth[name], *run[name]) for run, ranking in tops for name in list(ranking)[:1000]]
            exact, scores, errors = np.transpose(rows)
            assert np.mean(abs(scores - exact) <= 2 * errors + 1e-15) > 0.93
            assert np.median(errors / exact) < widest


def test_a_real_graph_matches_igraph(data):
    graph = read_graph(data / "snap" / "email-Eu-core.txt")
    assert betweenness_scores(graph, None) == pytest.approx(by_igraph(graph), rel=1e-12, abs=0)


def test_bad_arguments():
    graph = Graph.from_pairs(["ab"])
    with pytest.raises(UsageError, match="top must be at least 1"):
        betweenness(graph, top=0)
    with pytest.raises(UsageError, match="must be a count"):
        estimate_betweenness(graph, "200%")
