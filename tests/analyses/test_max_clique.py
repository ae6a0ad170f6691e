import itertools
import re
from itertools import combinations

import igraph
import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mrsocial
from benchmarks import dimacs
from mrsocial.analyses.max_clique import CliqueSearch, MaxCliqueOptions
from mrsocial.analyses.settings import Settings
from mrsocial.reducers import max_clique as reducers
from tests.support.graphs import edge_list, random_graph, small_graphs
from tests.support.running import cli, output, piped, simulated

pytestmark = pytest.mark.kernels

# No exact search finishes on this, and a limit's test ends only if the limit holds.
HOPELESS = random_graph(400, 0.9, seed=1)


def largest_of(cliques):
    cliques = [tuple(sorted(clique)) for clique in cliques]
    size = max(map(len, cliques), default=0)
    return sorted(clique for clique in cliques if len(clique) == size)


def is_clique(original, members):
    return all(original.has_edge(a, b) for a, b in combinations(members, 2))


def lines_of(text):
    return [tuple(line.split("\t")) for line in text.decode().splitlines()]


def check_against(expected, original, threads=2):
    graph = mrsocial.Graph.from_networkx(original)
    assert list(mrsocial.max_cliques(graph, threads=threads)) == expected
    found = mrsocial.max_clique(graph, threads=threads)
    assert found.members in (expected or [()]) and found.proven
    # Without the survey's guess, which is usually right, the exact search must find it alone.
    unaided = CliqueSearch.of_graph(graph, None, threads).larger_than(0)
    assert tuple(graph.names.take(unaided)) in (expected or [()])


@given(small_graphs(max_people=32), st.integers(1, 3))
def test_matches_networkx(vector_path, original, threads):
    check_against(largest_of(nx.find_cliques(original)), original, threads)


@pytest.fixture(scope="module", params=[(60, 0.85), (110, 0.65), (240, 0.45), (620, 0.2)], ids=str)
def solved_by_igraph(request):
    original = random_graph(*request.param, seed=2)
    names = list(original)
    found = igraph.Graph.from_networkx(original).largest_cliques()
    return largest_of([names[i] for i in clique] for clique in found), original


def test_deep_searches_match_igraph(vector_path, solved_by_igraph):
    check_against(*solved_by_igraph)


@pytest.mark.parametrize(("groups", "size"), [(4, 5), (16, 5), (25, 5), (25, 8), (25, 12)])
def test_unit_propagation_on_every_width(vector_path, groups, size):
    # A clique takes two from each 5-cycle of the complement, where a colouring needs three, and one from
    # each group. Colouring alone would try every choice from the groups.
    non_edges = nx.disjoint_union_all([nx.cycle_graph(5)] * 8 + [nx.complete_graph(size)] * groups)
    original = nx.relabel_nodes(nx.complement(non_edges), str)
    found = mrsocial.max_clique(mrsocial.Graph.from_networkx(original), time_limit=20)
    assert len(found.members) == found.upper_bound == 16 + groups and is_clique(original, found.members)


def test_many_cliques_come_in_several_batches():
    groups = [[f"{group}{member}" for member in "abc"] for group in range(9)]
    pairs = [(a, b) for one, other in combinations(groups, 2) for a in one for b in other]
    assert list(mrsocial.max_cliques(mrsocial.Graph.from_pairs(pairs))) == list(itertools.product(*groups))


def test_a_complete_graph_overflows_no_stack():
    names = [f"{number:04}" for number in range(1200)]
    assert list(mrsocial.max_cliques(mrsocial.Graph.from_pairs(combinations(names, 2)))) == [tuple(names)]


@pytest.mark.parametrize("seed", range(4))
def test_the_same_clique_on_any_threads_and_path(monkeypatch, vector_path, seed):
    graph = mrsocial.Graph.from_networkx(random_graph(150, 0.6, seed))

    def answers(threads):
        unaided = CliqueSearch.of_graph(graph, None, threads).larger_than(0)
        return mrsocial.max_clique(graph, threads=threads), unaided.tolist()

    found = [answers(threads) for threads in (2, 3, 8)]
    monkeypatch.setenv("MRSOCIAL_VECTOR", "portable")
    assert found == [answers(1)] * 3


@given(small_graphs(max_people=40, min_people=1))
def test_bounds_hold_after_each_pass(original):
    size = len(largest_of(nx.find_cliques(original))[0])
    search = CliqueSearch.of_graph(mrsocial.Graph.from_networkx(original), None, 2)
    guess = search.survey()
    assert len(guess) <= size <= search.upper_bound(0)
    search.larger_than(len(guess))
    assert search.upper_bound(0) == size


@given(small_graphs(max_people=32, min_people=1))
def test_no_time_still_gives_a_clique_and_a_true_bound(original):
    found = mrsocial.max_clique(mrsocial.Graph.from_networkx(original), time_limit=0)
    assert is_clique(original, found.members)
    assert 1 <= len(found.members) <= len(largest_of(nx.find_cliques(original))[0]) <= found.upper_bound


@pytest.mark.parametrize("limit", [-1, float("nan")])
def test_a_bad_time_limit_is_refused(limit):
    with pytest.raises(ValueError, match="time_limit must be at least 0"):
        mrsocial.max_clique(mrsocial.Graph.from_pairs(["ab"]), time_limit=limit)
    assert cli("max-clique", "-", "--time-limit", limit).status == 2


def run_by(runner, *arguments):
    if runner == "pipe":
        return piped("max-clique", *arguments, "--partitions", 3)
    return cli("max-clique", *arguments, "-r", runner, "--partitions", 3)


def check_unproven(result):
    (members,) = lines_of(result.out)
    summary = re.search(
        r"time limit reached; best clique found: (\d+); proven upper bound: (\d+)", result.err
    )
    assert is_clique(HOPELESS, members) and len(members) == int(summary[1]) < int(summary[2])
    assert "largest" not in result.err


@pytest.mark.parametrize(
    ("runner", "flags"), [("embedded", []), ("embedded", ["--all"]), ("inline", ["--all"]), ("pipe", [])]
)
def test_a_time_limit_never_claims_the_optimum(tmp_path, runner, flags):
    (path := tmp_path / "graph.tsv").write_bytes(edge_list(HOPELESS))
    check_unproven(run_by(runner, path, "--time-limit", 0.3, *flags))


@pytest.mark.parametrize("runner", ["embedded", "inline"])
def test_a_list_cut_short_says_so(tmp_path, runner):
    # The size is proven at once, but there are 2 ** 40 such cliques.
    original = nx.complete_multipartite_graph(*[2] * 40)
    (path := tmp_path / "graph.tsv").write_bytes(edge_list(original))
    result = run_by(runner, path, "--all", "--time-limit", 0.05)
    if "largest clique: 40" in result.err:  # a busy machine may not get that far
        assert "time limit reached before all of that size were listed" in result.err
    else:
        assert "time limit reached; best clique found" in result.err
    found = lines_of(result.out)
    assert found and found == sorted(set(found))


def test_tasks_in_turn_share_one_time_limit(monkeypatch):
    settings = Settings(MaxCliqueOptions(every=True, time_limit=60), partitions=7)
    known, now = reducers.Bounds(0, 0, start=1000.0), 1000.0
    monkeypatch.setattr(reducers.time, "time", lambda: now)
    for _ in range(3 * 7):
        assert known.deadline(settings) > now
        now = known.deadline(settings)
    assert 1055 < now <= 1060


@given(small_graphs(max_people=30), st.integers(1, 7), st.integers())
def test_job_matches_embedded(original, partitions, seed):
    text = edge_list(original)
    expected = output("max-clique", "-", "--all", stdin=text)
    assert simulated("max-clique", "--all", text=text, partitions=partitions, seed=seed) == expected
    one = simulated("max-clique", text=text, partitions=partitions, seed=seed)
    assert one in (expected.splitlines(keepends=True) or [b""])


@pytest.mark.parametrize("flags", [[], ["--all"]])
def test_job_improves_on_a_poor_lower_bound(monkeypatch, flags):
    text = edge_list(random_graph(90, 0.6, seed=5))
    expected = output("max-clique", "-", "--all", stdin=text)
    monkeypatch.setattr(CliqueSearch, "survey", lambda search: np.array(search.roots[:1]))
    found = simulated("max-clique", *flags, text=text, partitions=4)
    assert found == expected if flags else found in expected.splitlines(keepends=True)


@pytest.mark.parametrize("runner", ["embedded", "inline", "pipe"])
def test_every_runner_prints_and_proves_the_same(tmp_path, runner):
    original = random_graph(50, 0.5, seed=4)
    expected = largest_of(nx.find_cliques(original))
    (path := tmp_path / "graph.tsv").write_bytes(edge_list(original))
    result = run_by(runner, path, "--all", "--time-limit", 3600)
    assert lines_of(result.out) == expected
    assert f"largest clique: {len(expected[0])}; proven upper bound: {len(expected[0])}" in result.err
    assert "time limit" not in result.err


@pytest.mark.parametrize(("file", "size"), dimacs.QUICK.items())
def test_published_sizes(data, file, size):
    members = output("max-clique", data / "dimacs" / file).split()
    assert len(members) == size and dimacs.is_clique(data / "dimacs" / file, members)


@pytest.mark.parametrize(
    ("file", "size", "count"),
    [
        ("email-Enron.txt.gz", 20, 6),
        ("soc-Slashdot0902.txt.gz", 27, 104),
        ("socfb-Northwestern25.edges.gz", 40, 279),
        ("facebook_combined.txt.gz", 69, 43_616),
    ],
)
@pytest.mark.parametrize("runner", ["embedded", "inline"])
def test_known_counts(data, file, size, count, runner):
    found = lines_of(run_by(runner, data / "snap" / file, "--all").out)
    assert len(set(found)) == len(found) == count and set(map(len, found)) == {size}
