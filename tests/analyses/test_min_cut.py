"""The library's minimum cuts, against brute force, igraph and published values."""

import itertools
import math
import random
import warnings
from fractions import Fraction

import igraph
import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mrsocial
from mrsocial import Graph, InputError, MrsocialWarning, min_cut
from mrsocial.analyses.exact_cut import certificate
from mrsocial.analyses.min_cut import cut_rows
from mrsocial.analyses.random_cut import plan_trials
from mrsocial.errors import UsageError
from mrsocial.graph import adjacency
from tests.support.graphs import small_graphs

pytestmark = pytest.mark.kernels

METHODS = ["exact", "karger", "karger-stein"]
WEIGHTS = {
    "none": None,
    "whole": [0, 1, 2, 3, 7],
    "tenths": [0.1, 0.2, 0.3, 0.7],
    "beyond 64 bits": [1, 2**33, 2**53, 2**70],
    "far apart": [0, 5e-324, 1e-200, 1e-30, 0.1, 1e30, 1e250],
}


def weighted(network, choices, seed):
    if choices:
        pick = random.Random(seed).choice
        nx.set_edge_attributes(network, {edge: pick(choices) for edge in network.edges}, "weight")
    return Graph.from_networkx(network, weight="weight" if choices else None)


def every_cut(network):
    """Each cut's exact weight and its edges."""
    edges = [(a, b, Fraction(weight)) for a, b, weight in network.edges(data="weight", default=1)]
    others = list(network)[1:]
    for size in range(1, len(network)):
        for side in map(set, itertools.combinations(others, size)):
            crossing = [(a, b, weight) for a, b, weight in edges if (a in side) != (b in side)]
            yield sum(weight for _, _, weight in crossing), {frozenset(edge[:2]) for edge in crossing}


def checked_value(graph, **options):
    """The cut's value, once its sides and edges are seen to fit it."""
    with warnings.catch_warnings(action="ignore", category=MrsocialWarning):
        value, (small, large), edges = min_cut(graph, **options)
    assert small and sorted(small + large) == list(graph.names)
    assert small == sorted(small) and large == sorted(large) and (len(small), small) < (len(large), large)
    side = set(small)
    assert edges == [(a, b) for a, b in graph.pairs() if (a in side) != (b in side)]
    if graph.weights is None:
        assert value == len(edges)
    else:
        network = graph.to_networkx()
        assert float(value) == math.fsum(network.edges[edge]["weight"] for edge in edges)
    return value


@pytest.mark.parametrize("choices", WEIGHTS.values(), ids=WEIGHTS)
@given(small_graphs(max_people=8, min_people=2), st.integers(0, 99))
def test_every_method_finds_the_lightest_of_all_cuts(choices, network, seed):
    graph = weighted(network, choices, seed)
    lightest = min(weight for weight, _ in every_cut(network))
    assert float(checked_value(graph)) == float(lightest)
    assert checked_value(graph, method="karger", trials=600) == pytest.approx(lightest, rel=1e-14, abs=0)
    assert checked_value(graph, method="karger-stein", trials=20) == pytest.approx(lightest, rel=1e-14, abs=0)


def joined_regular_graphs(seed):
    """Graphs on which contraction stalls, with a cut that may lie below every degree."""
    pick = random.Random(seed)
    degree = pick.randint(3, 9)
    parts = [
        pick.choice(
            [
                nx.random_regular_graph(degree, 2 * pick.randint(20, 60), seed),
                nx.circulant_graph(pick.randint(40, 120), range(1, degree)),
                nx.grid_2d_graph(pick.randint(6, 12), pick.randint(6, 12), periodic=True),
            ]
        )
        for _ in range(pick.randint(1, 3))
    ]
    network = nx.disjoint_union_all(parts)
    network.add_edges_from(pick.sample(range(len(network)), 2) for _ in range(pick.randint(2, 12)))
    return network


@pytest.mark.parametrize("choices", [None, [8, 9], [1.0, 1.125]])
def test_lattices_and_regular_graphs(choices):
    for seed in range(80):
        network = joined_regular_graphs(seed)
        graph = weighted(network, choices, seed)
        expected = igraph.Graph.from_networkx(network).mincut_value(capacity="weight" if choices else None)
        assert checked_value(graph) == expected


def test_a_large_torus_takes_no_round_per_vertex():
    torus = Graph.from_pairs(igraph.Graph.Lattice([250, 250]).get_edgelist())
    assert min_cut(torus).value == 4


def test_a_light_cut_between_heavy_groups_is_weighed_finely():
    groups = [pair for group in ("abc", "klm", "xyz") for pair in itertools.combinations(group, 2)]
    for light, expected in [([3e-9, 2e-9], ("m", "x")), ([2e-9, 3e-9], ("c", "k"))]:
        graph = Graph.from_pairs([*groups, "ck", "mx"], weights=[1e40] * 9 + light)
        assert min_cut(graph).edges == [expected]


@pytest.mark.parametrize(
    ("weights", "printed"),
    [([0.1, 0.9], "1"), ([0.1, 0.2], "0.3"), ([2**53, 1], "9007199254740993"), ([1e10, 0.5], "1e+10")],
)
def test_how_a_value_prints(weights, printed):
    graph = Graph.from_pairs(["ab", "ac", "bc"], weights=[*weights, 1e30])
    assert cut_rows(min_cut(graph))[0] == ("value", printed)


@pytest.mark.parametrize("choices", WEIGHTS.values(), ids=WEIGHTS)
@given(small_graphs(max_people=8, min_people=2), st.integers(0, 99))
def test_a_certificate_keeps_light_cuts_whole_and_the_others_heavy(choices, network, seed):
    graph = weighted(network, choices, seed)
    bound = min(degree for _, degree in network.degree(weight="weight"))
    marks = certificate(graph, float(bound))
    ends = (
        graph.names.take(adjacency(graph).row_indices()[marks]),
        graph.names.take(graph.indices[marks]),
    )
    kept = set(map(frozenset, zip(*ends, strict=True)))
    for _, edges in every_cut(network):
        left = sum(Fraction(network.edges[tuple(edge)].get("weight", 1)) for edge in edges & kept)
        assert edges <= kept or left > bound


def test_a_certificate_is_sparse():
    graph = Graph.from_networkx(nx.complete_graph(100))
    assert np.count_nonzero(certificate(graph, 3)) <= 4 * 100


def chance_of_single_trial(pairs, target):
    """The exact chance that contracting random edges of a multigraph ends at the cut around `target`."""

    def chance(groups):
        if len(groups) == 2:
            return Fraction(frozenset(target) in groups)
        merges = [{group for group in groups if group & set(pair)} for pair in pairs]
        merges = [ends for ends in merges if len(ends) == 2]
        return sum(chance(groups - ends | {frozenset().union(*ends)}) for ends in merges) / len(merges)

    return chance({frozenset(person) for pair in pairs for person in pair})


def test_single_karger_trials_succeed_as_often_as_theory_says():
    simple = ["ab", "bc", "cd", "de", "ea"]
    multigraph = [*simple, *["ab"] * 3, *["cd", "de"] * 2]
    expected, if_multiplicity_were_ignored = (chance_of_single_trial(p, "ab") for p in (multigraph, simple))
    graph = Graph.from_pairs(multigraph, weights=[1] * len(multigraph))
    runs = 1500
    hits = sum(min_cut(graph, method="karger", trials=1, seed=seed).value == 2 for seed in range(runs))
    tolerance = 4 * math.sqrt(expected * (1 - expected) / runs)
    assert abs(hits / runs - expected) < tolerance
    assert abs(if_multiplicity_were_ignored - expected) > 4 * tolerance


def test_single_karger_stein_trials_meet_their_guarantee():
    graph = Graph.from_networkx(nx.circular_ladder_graph(12))
    graph = Graph.from_pairs([*graph.pairs(), ("0", "x"), ("6", "x")])
    hits = sum(min_cut(graph, method="karger-stein", trials=1, seed=seed).value == 2 for seed in range(300))
    assert 300 * plan_trials(graph.people, graph.friendships, "karger-stein", 1).chance <= hits


def test_default_trials_reach_99_percent_or_say_that_they_are_capped():
    assert plan_trials(10, 20, "karger", None).trials == math.ceil(math.log(0.01) / math.log(1 - 1 / 45))
    for method in METHODS[1:]:
        small, large = plan_trials(200, 2517, method, None), plan_trials(10**6, 10**7, method, None)
        assert small.chance >= 0.99 > small._replace(trials=small.trials - 1).chance
        assert "capped" not in small.summary() and "at least 99." in small.summary()
        assert "capped" in large.summary()
        assert 0 < float(large.summary().split()[-1].rstrip("%")) <= 100 * large.chance


@pytest.mark.parametrize("method", METHODS[1:])
def test_random_methods_follow_the_seed_and_not_the_threads(method):
    ring = Graph.from_networkx(nx.cycle_graph(40))
    one, three, reseeded = (
        min_cut(ring, method=method, trials=9, seed=seed, threads=threads)
        for seed, threads in [(5, 1), (5, 3), (-5, 1)]
    )
    assert one == three != reseeded


@pytest.mark.parametrize("method", METHODS)
def test_a_disconnected_graph_loses_its_smallest_component(method):
    with pytest.warns(MrsocialWarning, match="disconnected.*--largest-component"):
        cut = min_cut(Graph.from_pairs(["ab", "bc", "xy"]), method=method)
    assert cut == (0, (["x", "y"], ["a", "b", "c"]), [])


def test_what_is_refused():
    for pairs in ([], ["aa"]):
        with pytest.raises(InputError, match="at least two people"):
            min_cut(Graph.from_pairs(pairs))
    with pytest.raises(InputError, match="scale the weights"):
        min_cut(Graph.from_pairs(["ab", "ab"], weights=[1e308, 1e308]))
    for options in ({"method": "guess"}, {"trials": 3}, {"method": "karger", "trials": 0}):
        with pytest.raises(UsageError):
            min_cut(Graph.from_pairs(["ab"]), **options)


@pytest.mark.parametrize(
    ("name", "core", "value"),
    [
        ("facebook_combined", 0, 1),
        ("facebook_combined", 10, 2),
        ("facebook_combined", 20, 4),
        ("email-Enron", 10, 10),
        ("wiki-Vote", 20, 20),
    ],
)
def test_cores_of_real_graphs(data, name, core, value):
    graph = mrsocial.read_graph(data / f"snap/{name}.txt.gz")
    assert checked_value(mrsocial.largest_component(mrsocial.core(graph, core))) == value
