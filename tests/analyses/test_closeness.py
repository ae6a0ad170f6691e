"""Closeness, exact and sampled, against igraph's distances and exact fractions."""

from fractions import Fraction
from functools import cache

import igraph
import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mrsocial import Graph, MrsocialError, closeness, estimate_closeness, read_graph
from mrsocial.analyses import searches
from mrsocial.analyses.closeness import top_people
from mrsocial.analyses.closeness_sample import choose_sources, require_exact_sums
from mrsocial.analyses.closeness_scores import Farness
from mrsocial.errors import UsageError
from mrsocial.runtime import diagnostics
from tests.support.graphs import small_graphs

pytestmark = pytest.mark.kernels

# Each has more people than a batch has searches, and leans on another part of the method.
SHAPES = {
    "hubs": lambda: nx.barabasi_albert_graph(1500, 2, seed=1),
    "dense": lambda: nx.gnp_random_graph(600, 0.2, seed=1),
    "many components": lambda: nx.gnm_random_graph(2000, 1300, seed=1),
    "tree": lambda: nx.barabasi_albert_graph(1200, 1, seed=1),
    "grid": lambda: nx.convert_node_labels_to_integers(nx.grid_2d_graph(60, 25)),
    "path": lambda: nx.path_graph(1100),
    "ring, all tied": lambda: nx.cycle_graph(700),
    "twins, all tied": lambda: nx.complete_bipartite_graph(3, 900),
    "long tail": lambda: nx.lollipop_graph(400, 300),
    "rival components": lambda: nx.disjoint_union_all(
        [nx.path_graph(600), nx.star_graph(70), nx.star_graph(70), nx.wheel_graph(71), nx.cycle_graph(300)]
    ),
    "pairs and loners": lambda: nx.disjoint_union_all([nx.path_graph(1 + i % 2) for i in range(600)]),
}


@cache
def distance_matrix(graph):
    """In name order, with 0 between components."""
    matrix = np.array(igraph.Graph(graph.people, np.transpose(graph.to_scipy().nonzero())).distances())
    return np.where(np.isfinite(matrix), matrix, 0).astype(int)


def ranking(graph):
    """Names and scores, in the order that closeness promises."""
    exact = [
        (Fraction(int(np.count_nonzero(row)) ** 2, (graph.people - 1) * int(row.sum()) or 1), name)
        for name, row in zip(graph.names, distance_matrix(graph), strict=True)
    ]
    return [(name, float(score)) for score, name in sorted(exact, key=lambda item: (-item[0], item[1]))]


@cache
def shaped(shape):
    graph = Graph.from_networkx(SHAPES[shape]())
    return graph, ranking(graph)


@given(small_graphs())
def test_scores_are_those_of_networkx(graph):
    assert closeness(Graph.from_networkx(graph)) == pytest.approx(nx.closeness_centrality(graph))


@given(small_graphs(), st.integers(1, 8))
def test_top_of_small_graphs(graph, k):
    ours = Graph.from_networkx(graph)
    expected = ranking(ours)[:k]
    assert list(closeness(ours, top=k).items()) == expected
    assert [ours.names[person] for person in top_people(ours, k, 2)] == [name for name, _ in expected]


@pytest.mark.parametrize("shape", SHAPES)
def test_everyone(shape, vector_path):
    graph, expected = shaped(shape)
    assert list(closeness(graph, threads=3).items()) == expected


@pytest.mark.parametrize("k", [1, 7, 150, 400])
@pytest.mark.parametrize("shape", SHAPES)
def test_top(shape, k):
    graph, expected = shaped(shape)
    assert list(closeness(graph, top=k, threads=1 + k % 2).items()) == expected[:k]


@pytest.mark.parametrize("seed", range(12))
def test_top_where_the_sample_says_little(seed):
    graph = Graph.from_networkx(nx.watts_strogatz_graph(3000, 4, 0.004 * seed, seed))
    assert list(closeness(graph, top=5).items()) == list(closeness(graph).items())[:5]


@pytest.mark.parametrize(
    "build",
    [
        lambda: nx.barabasi_albert_graph(20_000, 2, seed=1),
        lambda: nx.complete_bipartite_graph(2, 20_000),
        lambda: nx.compose(nx.star_graph(20_000), nx.path_graph([0, *range(-20, 0)])),
    ],
    ids=["hubs", "a crowd of equals", "a crowd of leaves"],
)
def test_top_searches_from_few(build):
    with diagnostics.collecting() as collected:
        closeness(Graph.from_networkx(build()), top=10)
    assert 10 <= collected.counts["full searches"] <= collected.counts.total() < 2000


def test_order_is_decided_beyond_floating_point():
    sizes, totals = np.array([2**29 + 1, 2**29 + 1, 2**28 + 1]), np.array([2**60 + 1, 2**60, 2**58])
    assert Farness(np.arange(3), sizes, totals).ranked().people.tolist() == [1, 2, 0]


@pytest.mark.parametrize("sample", [30, 100, 550])
@pytest.mark.parametrize("shape", ["hubs", "grid", "long tail", "rival components"])
def test_sums_over_a_sample(shape, sample, vector_path):
    graph, _ = shaped(shape)
    layout = searches.Layout(graph)
    sources = choose_sources(
        layout, np.random.default_rng(1).integers(2**64, size=graph.people, dtype="u8"), sample
    )
    totals, moments, longest = layout.moments(sources, 2)
    rows = distance_matrix(graph)[layout.order[sources]][:, layout.order]
    together = layout.firsts[sources, None] == layout.firsts
    gaps = 16 * rows - (16 * rows.sum(1) // together.sum(1))[:, None]
    assert (totals == rows.sum(1)).all() and longest == rows.max()
    assert (moments == np.column_stack([rows.sum(0), (gaps**2 * together).sum(0)])).all()


def test_a_sample_is_full_even_if_every_draw_is_high():
    layout = searches.Layout(shaped("hubs")[0])
    sources = choose_sources(layout, np.full(layout.people, 2**64 - 1, np.uint64), 9)
    assert layout.order[sources].tolist() == list(range(9))


def test_estimates_depend_on_the_seed_alone(monkeypatch):
    graph, _ = shaped("hubs")
    first = estimate_closeness(graph, 200, seed=5, threads=1)
    monkeypatch.setattr(searches, "_RECORDED_BYTES", 1)
    assert list(estimate_closeness(graph, 200, seed=5, threads=3).items()) == list(first.items())
    assert estimate_closeness(graph, 200, seed=6) != first
    assert list(estimate_closeness(graph, 200, seed=5, top=4)) == list(first)[:4]


def test_small_components_are_exact_and_nobody_goes_without():
    graph, expected = shaped("many components")
    found, whole = estimate_closeness(graph, 1), graph.to_networkx()
    for name, score in expected:
        if len(nx.node_connected_component(whole, name)) <= 64:
            assert found[name] == (score, 0)
        else:
            assert 0 < found[name].score < 1 and 0 <= found[name].error < found[name].score
    assert any(error for _, error in found.values())


@pytest.mark.parametrize("sample", ["100%", 1499, 10**15])
def test_a_sample_of_everyone_else_is_exact(sample):
    graph, expected = shaped("hubs")
    assert list(estimate_closeness(graph, sample).items()) == [(name, (score, 0)) for name, score in expected]


def accuracy(graph, truth, sample, seeds):
    """The mean relative error, and the share of true scores within two standard errors."""
    errors, covered = [], []
    for seed in seeds:
        found = estimate_closeness(graph, sample, seed=seed)
        score, error = np.array([found[name] for name in truth]).T
        missed_by = np.abs(score - list(truth.values()))
        errors.append(np.mean(missed_by / list(truth.values())))
        covered.append(np.mean(missed_by <= 2 * error))
    return np.mean(errors), np.mean(covered)


@pytest.mark.parametrize("sample", [40, 750])
@pytest.mark.parametrize("shape", ["hubs", "grid", "tree"])
def test_two_standard_errors_cover_about_95_percent(shape, sample):
    graph, expected = shaped(shape)
    assert 0.91 < accuracy(graph, dict(expected), sample, range(30))[1] < 0.995


def test_accuracy_on_slashdot(data):
    graph = read_graph(data / "snap/soc-Slashdot0902.txt.gz")
    error, covered = accuracy(graph, closeness(graph), "0.1%", range(1, 6))
    assert error <= 0.01 and 0.93 < covered < 0.97


def test_published_top_of_ldbc10k(data):
    top = closeness(read_graph(data / "sigmod2014/ldbc10k/ldbc10k.csv"), top=7)
    assert list(top) == ["9202", "2616", "5537", "6233", "810", "434", "3560"]


def test_nobody():
    nobody = Graph.from_pairs([])
    assert closeness(nobody) == closeness(nobody, top=3) == estimate_closeness(nobody, "5%") == {}


@pytest.mark.parametrize("sample", [0, -3, 0.5, "", "%", "0%", "101%", "ten", "1e3", "nan%", True])
def test_a_bad_sample_is_refused(sample):
    with pytest.raises(UsageError, match="must be a count"):
        estimate_closeness(Graph.from_pairs(["ab"]), sample)


def test_a_top_of_none_is_refused():
    with pytest.raises(UsageError, match="at least 1"):
        closeness(Graph.from_pairs(["ab"]), top=0)


def test_sums_that_would_overflow_are_refused():
    require_exact_sums(sources=1000, size=10**6, longest=10**6)
    with pytest.raises(MrsocialError, match="smaller --sample"):
        require_exact_sums(sources=1000, size=10**7, longest=10**7)
