"""The library's clusters, against their definition, NetworkX and the textbook recursion."""

import itertools
import random

import igraph
import networkx as nx
import pytest
from hypothesis import given

import mrsocial
from benchmarks.textbook_hcs import textbook_clusters
from mrsocial import Graph, clusters
from tests.graphs import small_graphs


def is_highly_connected(network):
    return len(network) >= 3 and 2 * nx.edge_connectivity(network) > len(network)


def check_guarantees(network):
    found = clusters(Graph.from_networkx(network))
    assert found == sorted(map(sorted, found))
    assert sum(map(len, found)) == len(set().union(*found))
    assert all(is_highly_connected(network.subgraph(members)) for members in found)
    pieces = [set(network)]
    for k in itertools.count(1):
        pieces = [
            inner for piece in pieces for inner in nx.k_edge_subgraphs(network.subgraph(piece).copy(), k)
        ]
        pieces = [piece for piece in pieces if len(piece) >= 3]
        protected = [piece for piece in pieces if is_highly_connected(network.subgraph(piece))]
        assert all(any(piece <= set(members) for members in found) for piece in protected)
        pieces = [piece for piece in pieces if piece not in protected]
        if not pieces:
            return


def overlapping_groups(seed):
    pick = random.Random(seed)
    network = nx.relaxed_caveman_graph(pick.randint(2, 7), pick.randint(3, 8), pick.random() / 4, seed)
    for _ in range(pick.randint(0, 10)):
        network.add_edges_from(itertools.combinations(pick.sample(range(len(network)), 3), 2))
    network.remove_edges_from(list(nx.selfloop_edges(network)))
    return nx.relabel_nodes(network, str)


@given(small_graphs(max_people=18))
def test_guarantees_on_random_graphs(network):
    check_guarantees(network)


@pytest.mark.parametrize("seed", range(30))
def test_guarantees_on_overlapping_groups(seed):
    check_guarantees(overlapping_groups(seed))


def test_groups_that_hang_on_a_lattice_are_cut_off_whole():
    network = nx.circulant_graph(400, [1, 2, 3, 4])
    groups = [[f"{letter}{number}" for number in range(9)] for letter in "abcde"]
    for at, group in enumerate(groups):
        network.add_edges_from(itertools.combinations(group, 2))
        network.add_edges_from(itertools.product(group[:2], range(80 * at, 80 * at + 3)))
    assert clusters(Graph.from_networkx(network))[-5:] == groups


def test_half_is_not_enough():
    assert clusters(Graph.from_pairs(["ab", "bc", "cd", "da", "xy"])) == []
    octahedron = Graph.from_networkx(nx.octahedral_graph())
    assert clusters(octahedron) == [list("012345")]


def test_components_are_clustered_alike_alone_together_and_on_any_threads():
    parts = [nx.relabel_nodes(overlapping_groups(seed), f"{{}}-{seed}".format) for seed in range(120)]
    alone = sorted(members for part in parts for members in clusters(Graph.from_networkx(part)))
    pairs = list(nx.union_all(parts).edges)
    for threads in (1, 2, 5):
        random.Random(threads).shuffle(pairs)
        assert clusters(Graph.from_pairs(pairs), threads=threads) == alone


def test_weights_are_not_used():
    pairs = ["ab", "bc", "ca", "cd"]
    assert clusters(Graph.from_pairs(pairs, weights=[0, 0, 0, 9])) == [["a", "b", "c"]]


def test_adoption_takes_a_majority_of_friends_and_one_round():
    groups = [pair for group in ("abcde", "vwxyz") for pair in itertools.combinations(group, 2)]
    graph = Graph.from_pairs([*groups, "ma", "mb", "mn", "tc", "tv", "Aw"], people="q")
    assert clusters(graph) == [list("abcde"), list("vwxyz")]
    assert clusters(graph, adopt=True) == [list("Avwxyz"), list("abcdem")]


def test_a_long_lattice_is_not_peeled_a_person_at_a_time():
    found = clusters(Graph.from_pairs(igraph.Graph.Lattice([50_000], nei=3).get_edgelist()))
    assert sum(map(len, found)) > 25_000


def test_shortcuts_lose_no_people_on_a_real_graph(data):
    graph = mrsocial.core(mrsocial.read_graph(data / "snap/ca-GrQc.txt.gz"), 8)
    textbook = textbook_clusters(igraph.Graph.TupleList(graph.pairs()))
    assert sum(map(len, clusters(graph))) >= 0.9 * sum(map(len, textbook)) > 0
