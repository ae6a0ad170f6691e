"""PageRank against a dense linear solve, NetworkX, and LDBC Graphalytics' published scores."""

import math
import random
from fractions import Fraction

import igraph
import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mrsocial import Graph, InputError, MrsocialWarning, pagerank, read_graph
from mrsocial.analyses.power_iteration import Ranks
from mrsocial.errors import UsageError
from mrsocial.graph import CSR
from mrsocial.runtime import diagnostics
from tests.support.graphs import small_graphs

pytestmark = pytest.mark.kernels

PEOPLE = range(9)
WEIGHTS = [1, 0, 2.5, 0.1, 1e-300, 1e300]
arc_lists = st.lists(st.tuples(*map(st.sampled_from, (PEOPLE, PEOPLE, WEIGHTS))), max_size=25)


def graph_of(arcs):
    pairs, weights = [arc[:2] for arc in arcs], [arc[2] for arc in arcs]
    return Graph.from_pairs(pairs, people=PEOPLE, weights=weights, directed=True)


def walk_matrix(arcs, directed=True, weighted=True):
    """Where a step along an arc leads from each person, as a column."""
    matrix = np.zeros((len(PEOPLE), len(PEOPLE)))
    for source, target, weight in arcs if directed else [*arcs, *((b, a, w) for a, b, w in arcs)]:
        if source != target:
            matrix[target, source] = matrix[target, source] + weight if weighted else 1
    matrix[:, matrix.sum(axis=0) == 0] = 1
    return matrix / matrix.sum(axis=0)


def in_order(scores):
    return np.array([scores[str(person)] for person in range(len(scores))])


@given(arc_lists, st.sampled_from([0.85, 0, 1e-9, 0.5, 0.9, 0.99]), st.booleans(), st.booleans())
def test_scores_are_within_the_bound_of_the_solution(arcs, damping, directed, weighted):
    system = np.eye(len(PEOPLE)) - damping * walk_matrix(arcs, directed, weighted)
    truth = np.linalg.solve(system, np.full(len(PEOPLE), (1 - damping) / len(PEOPLE)))
    scores = in_order(pagerank(graph_of(arcs), damping=damping, directed=directed, weighted=weighted))
    assert np.abs(scores - truth).sum() < 1e-8
    assert scores.sum() == pytest.approx(1, abs=1e-13)


@given(arc_lists, st.sampled_from([0.85, 0, 0.99]), st.sampled_from([0, 1, 2, 7, 400]))
def test_iterations_are_plain_steps_from_equal_scores(arcs, damping, iterations):
    step = damping * walk_matrix(arcs) + (1 - damping) / len(PEOPLE)
    scores = pagerank(graph_of(arcs), damping=damping, directed=True, weighted=True, iterations=iterations)
    assert in_order(scores) == pytest.approx(np.linalg.matrix_power(step, iterations).mean(axis=1), rel=1e-11)


@given(small_graphs(), st.sampled_from([None, 1, 5]))
def test_ranking_matches_networkx(graph, top):
    scores = pagerank(Graph.from_networkx(graph))
    assert scores == pytest.approx(nx.pagerank(graph, tol=1e-12, max_iter=1000), abs=1e-8)
    ranked = sorted(scores.items(), key=lambda item: (-float(f"{item[1]:.10g}"), item[0]))
    assert list(pagerank(Graph.from_networkx(graph), top=top).items()) == ranked[:top]


def test_a_slow_leak_is_not_taken_for_convergence():
    """Each iteration moves less than 1e-8 long before the scores are within that."""
    arcs = [(0, 1, 1), (1, 0, 1), (1, 2, 0.002), (2, 3, 1), (3, 2, 1)]
    system = np.eye(len(PEOPLE)) - 0.999 * walk_matrix(arcs)
    truth = np.linalg.solve(system, np.full(len(PEOPLE), (1 - 0.999) / len(PEOPLE)))
    scores = pagerank(graph_of(arcs), damping=0.999, directed=True, weighted=True)
    assert np.abs(in_order(scores) - truth).sum() < 1e-8


def star_error(scores, damping):
    """The total error of a star's scores, whose centre is 0."""
    people = len(scores)
    centre = ((1 - damping) / people + damping) / (1 + damping)
    return np.abs(in_order(scores) - [centre, *[(1 - centre) / (people - 1)] * (people - 1)]).sum()


@pytest.mark.filterwarnings("error")
def test_a_star_settles_quickly_at_a_damping_near_one():
    with diagnostics.collecting() as collected:
        scores = pagerank(Graph.from_networkx(nx.star_graph(50)), damping=0.999999)
    assert star_error(scores, 0.999999) < 1e-8
    assert collected.counts["iterations"] < 200 and not collected.warnings


def test_a_damping_too_near_one_for_a_proof_is_a_warning():
    with pytest.warns(MrsocialWarning, match="rounding prevents a proof"):
        scores = pagerank(Graph.from_networkx(nx.star_graph(50)), damping=math.nextafter(1, 0))
    assert star_error(scores, 1) < 1e-8


def test_a_hub_of_the_heaviest_weights_does_not_overflow():
    leaves = range(1, 60_000)
    star = Graph.from_pairs(((0, leaf) for leaf in leaves), weights=(1e308 for _ in leaves))
    assert star_error(pagerank(star, weighted=True), 0.85) < 1e-8


def test_sums_keep_fourteen_digits_of_the_shares_of_a_billion_people():
    ranks = Ranks(np.zeros(1000), np.arange(1.0, 1001), 10**9, threads=1)
    ranks.start()
    high, low = ranks.flows(CSR(np.array([0, 999, 1000]), np.arange(1000, dtype=np.int32)), np.empty(0))
    sums = [float(Fraction((int(a) << 32) + int(b), 2**93)) for a, b in zip(high, low, strict=True)]
    assert sums == pytest.approx([math.fsum(1e-9 / n for n in range(1, 1000)), 1e-12], rel=1e-14, abs=0)


@pytest.mark.parametrize("weighted", [False, True])
def test_threads_and_names_change_no_bit(weighted):
    chance, people = random.Random(1), range(60_000)
    pairs = [(chance.choice(people), int(len(people) * chance.random() ** 3)) for _ in people]
    weights = [chance.random() for _ in pairs]

    def scores(sign, threads):
        renamed = [(sign * a % len(people), sign * b % len(people)) for a, b in pairs]
        graph = Graph.from_pairs(renamed, people=people, weights=weights, directed=True)
        found = pagerank(graph, directed=True, weighted=weighted, iterations=5, threads=threads)
        return [found[str(sign * person % len(people))] for person in people]

    assert scores(1, threads=1) == scores(-1, threads=3)


def test_iterations_that_could_change_no_digit_are_not_run():
    graph = Graph.from_networkx(nx.path_graph(3))
    assert pagerank(graph, iterations=10**30) == pytest.approx(
        {"0": 19 / 74, "1": 36 / 74, "2": 19 / 74}, 1e-14
    )


def test_nobody_and_one_person():
    assert pagerank(Graph.from_pairs([])) == {}
    assert pagerank(Graph.from_pairs([], people="a", weights=[]), weighted=True) == {"a": 1}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        *(({"damping": damping}, "damping must be") for damping in (1, -0.1, math.nan)),
        *(({"iterations": iterations}, "iterations must be") for iterations in (-1, 2.5)),
        ({"top": 0}, "top must be"),
        ({"threads": 0}, "threads must be"),
        ({"directed": True}, "no direction"),
        ({"weighted": True}, "no weights"),
    ],
)
def test_bad_arguments_are_refused(arguments, message):
    with pytest.raises(UsageError, match=message):
        pagerank(Graph.from_pairs(["ab"]), **arguments)


def test_weights_whose_sum_overflows_are_refused():
    with pytest.raises(InputError, match="scale the weights down"):
        pagerank(Graph.from_pairs(["ab", "ab"], weights=[1e308, 1e308]), weighted=True)


# Graphalytics asks for 1e-4, which one iteration more or fewer would also meet.
@pytest.mark.parametrize(("kind", "iterations", "error"), [("undir", 26, 1e-7), ("dir", 14, 2e-6)])
def test_graphalytics(data, kind, iterations, error):
    folder, directed = data / "graphalytics", kind == "dir"
    graph = read_graph(folder / f"pr-{kind}-input", format="adjacency", directed=directed)
    published = map(str.split, (folder / f"pr-{kind}-output").read_text().splitlines())
    expected = {person: float(score) for person, score in published}
    assert pagerank(graph, directed=directed, iterations=iterations) == pytest.approx(expected, rel=error)


def test_a_real_directed_graph_matches_igraph(data):
    path = data / "snap" / "wiki-Vote.txt.gz"
    votes = igraph.Graph.TupleList(np.loadtxt(path, int).tolist(), directed=True)
    scores = pagerank(read_graph(path, directed=True), directed=True)
    pairs = zip(votes.vs["name"], votes.pagerank(), strict=True)
    assert sum(abs(scores[str(person)] - score) for person, score in pairs) < 1e-8
