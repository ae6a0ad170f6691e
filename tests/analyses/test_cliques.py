from collections import Counter
from itertools import combinations, pairwise
from math import comb

import igraph
import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mrsocial
from mrsocial.analyses.cliques import sorted_lines
from mrsocial.reducers import cliques as reducers
from tests.support.graphs import edge_list, random_graph, small_graphs
from tests.support.running import digest, output, simulated

pytestmark = pytest.mark.kernels


def check_against(found_by_oracle, original, min_size, threads=2):
    expected = sorted(tuple(sorted(clique)) for clique in found_by_oracle if len(clique) >= min_size)
    graph = mrsocial.Graph.from_networkx(original)
    assert list(mrsocial.cliques(graph, min_size, threads=threads)) == expected
    assert mrsocial.clique_counts(graph, min_size, threads=threads) == Counter(map(len, expected))


def nearly_complete(people, missing, seed):
    """Candidate sets of several words, with few enough cliques to list; the fringe is excluded people."""
    graph = nx.complement(nx.gnm_random_graph(people // 8, missing, seed))
    graph.add_edges_from((a, b) for b in range(people // 8, people) for a in range(b))
    graph.add_edges_from((-fringe, a) for fringe in range(1, 9) for a in range(people) if a % (fringe + 1))
    return nx.relabel_nodes(graph, lambda person: str(person * 7919 % 10007))


@given(small_graphs(max_people=28), st.integers(1, 6), st.integers(1, 3))
def test_matches_networkx(vector_path, original, min_size, threads):
    check_against(nx.find_cliques(original), original, min_size, threads)


@pytest.mark.parametrize(
    "original",
    [*(nearly_complete(people, 22, people) for people in (64, 66, 72, 130, 200)), random_graph(260, 0.36, 1)],
    ids=len,
)
def test_wide_candidate_sets_match_igraph(vector_path, original):
    names = list(original)
    expected = [
        [names[i] for i in clique] for clique in igraph.Graph.from_networkx(original).maximal_cliques()
    ]
    check_against(expected, original, 3)


def test_a_graph_that_outgrows_the_cache_matches_igraph(tmp_path):
    path = tmp_path / "large.tsv"
    path.write_bytes(output("generate", "social", "--people", 80_000, "--friendships", 320_000))
    graph, oracle = mrsocial.read_graph(path), igraph.Graph.Read_Ncol(str(path), directed=False)
    assert graph.people > 2**16
    names = oracle.vs["name"]
    expected = sorted(tuple(sorted(names[i] for i in clique)) for clique in oracle.maximal_cliques(min=3))
    assert list(mrsocial.cliques(graph)) == expected
    assert mrsocial.stats(graph)["degeneracy"] == max(oracle.coreness())


@pytest.mark.parametrize("people", [245, 246, 245**2, 245**2 + 1])
def test_sorted_lines_at_the_edges_of_the_packed_digits(people):
    names = sorted(map(str, range(people)))
    # Half are alone; the others form a strip of triangles that runs through the names in leaps.
    strip = [names[at * 97 % people] for at in range(people // 2) if at * 97 % people != people - 1]
    strip.append(names[-1])
    pairs = [*((name, name) for name in names), *pairwise(strip), *zip(strip, strip[2:], strict=False)]
    expected = [tuple(sorted(strip[at : at + 3])) for at in range(len(strip) - 2)]
    expected += [(name,) for name in set(names) - set(strip)]
    assert list(mrsocial.cliques(mrsocial.Graph.from_pairs(pairs), 1)) == sorted(expected)


def test_long_names_are_unpacked_a_few_lines_at_a_time(monkeypatch):
    monkeypatch.setattr("mrsocial.analyses.cliques._MOST_UNPACKED_BYTES", 1000)
    original = nx.relabel_nodes(random_graph(40, 0.4, 1), lambda person: person * 90)
    blocks = list(sorted_lines(mrsocial.Graph.from_networkx(original), 3, 2))
    assert len(blocks) > 1 and all(block.rfind(b"\n", 0, -1) < 1000 for block in blocks)
    check_against(nx.find_cliques(original), original, 3)


def test_independent_parts_multiply(vector_path):
    # A clique takes a person from each of 20 triples, and the middle or both ends of each of 3 paths.
    non_edges = nx.disjoint_union_all([nx.complete_graph(3)] * 20 + [nx.path_graph(3)] * 3)
    counts = mrsocial.clique_counts(mrsocial.Graph.from_networkx(nx.complement(non_edges)))
    assert counts == {23 + twos: 3**20 * comb(3, twos) for twos in range(4)}


def test_a_complete_graph_overflows_no_stack():
    names = [f"{number:04}" for number in range(1200)]
    assert list(mrsocial.cliques(mrsocial.Graph.from_pairs(combinations(names, 2)))) == [tuple(names)]


@given(
    small_graphs(), st.integers(1, 4), st.sampled_from([[], ["--count"]]), st.integers(1, 7), st.integers()
)
def test_job_matches_embedded(original, min_size, count, partitions, seed):
    text, flags = edge_list(original), ["--min-size", min_size, *count]
    expected = output("cliques", "-", *flags, stdin=text)
    assert simulated("cliques", *flags, text=text, partitions=partitions, seed=seed) == expected


@given(st.lists(st.tuples(st.integers(0, 7), st.integers(0, 7)), max_size=90), st.integers(1, 7))
def test_mutual_job_matches_embedded(pairs, partitions):
    text, flags = "".join(f"{a}\t{b}\n" for a, b in pairs).encode(), ["--mutual", "--min-size", 1]
    expected = output("cliques", "-", *flags, stdin=text)
    assert simulated("cliques", *flags, text=text, partitions=partitions) == expected


@pytest.mark.parametrize("flags", [[], ["--count"]])
@pytest.mark.parametrize("partitions", [2, 7, 40])
def test_heavy_people_are_split(monkeypatch, flags, partitions):
    monkeypatch.setattr(reducers, "BUDGET", 1024)
    text = edge_list(random_graph(80, 0.7, seed=3))
    shared = []
    lines = reducers.Heavy.lines
    monkeypatch.setattr(reducers.Heavy, "lines", lambda heavy: shared.append(heavy) or lines(heavy))
    assert simulated("cliques", *flags, text=text, partitions=partitions) == output(
        "cliques", "-", *flags, stdin=text
    )
    assert len(shared) > 5


def test_unsorted_gives_the_same_lines():
    text = edge_list(random_graph(60, 0.4, seed=1))
    assert sorted(output("cliques", "-", "--unsorted", stdin=text).splitlines()) == (
        output("cliques", "-", stdin=text).splitlines()
    )


def test_peaktraffic_sorts_the_joined_lines():
    pairs = [pair for trio in (["a", "x", "y"], ["a!", "x", "y"]) for pair in combinations(trio, 2)]
    log = "".join(
        f"Thu Dec 11 17:53:01 PST 2008\t{a}\t{b}\n" for pair in pairs for a, b in (pair, pair[::-1])
    )
    assert output("peaktraffic", "-", stdin=log.encode()) == b"a!, x, y\na, x, y\n"


@pytest.mark.parametrize(
    ("command", "file", "expected"),
    [
        ("graph", "snap/facebook_combined.txt.gz", (88234, "d5685cff045d2af2")),
        ("cliques --min-size 1", "snap/ca-GrQc.txt.gz", (3906, "4f139697ccc6ba65")),
        ("cliques", "snap/email-Enron.txt.gz", (212789, "028b80fb84225569")),
        ("cliques --min-size 2", "snap/email-Enron.txt.gz", (226859, "ef5f937138e196de")),
        ("cliques --min-size 2", "snap/wiki-Vote.txt.gz", (459002, "04104a4baad94847")),
        ("cliques", "snap/soc-Slashdot0902.txt.gz", (642132, "cb3e073997096107")),
        ("cliques --mutual", "snap/email-Eu-core-temporal.txt.gz", (9524, "47d3eb413debaf7e")),
        ("peaktraffic", "peaktraffic/robertdimarco/test1.in", (52, "5653fa1b62d32470")),
        ("peaktraffic", "peaktraffic/robertdimarco/test3.in.gz", (8808, "b02ed5de376bd2a8")),
        ("peaktraffic", "peaktraffic/reizrafzger/peaktraffic-9erDuplicates.txt", (19, "57fbd8fea682102b")),
    ],
)
@pytest.mark.parametrize("runner", ["embedded", "inline"])
def test_known_answers(data, command, file, expected, runner):
    assert digest(output(*command.split(), data / file, "-r", runner)) == expected


def test_known_counts(data, vector_path):
    counts = mrsocial.clique_counts(mrsocial.read_graph(data / "snap/socfb-Northwestern25.edges.gz"), 1)
    assert (sum(counts.values()), max(counts.items())) == (2_515_022, (40, 279))


def test_a_real_graph_of_degeneracy_238_matches_igraph(data):
    graph = mrsocial.read_graph(data / "snap/ca-HepPh.txt.gz")
    peer = igraph.Graph.TupleList(graph.pairs())
    names = peer.vs["name"]
    assert list(mrsocial.cliques(graph)) == sorted(
        tuple(sorted(names[i] for i in c)) for c in peer.maximal_cliques(3)
    )
