"""Clusters, against their definition, NetworkX, the textbook recursion and planted groups."""

import itertools
import random

import igraph
import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mrsocial
from benchmarks.peers.igraph_hcs import textbook_clusters
from mrsocial import Graph, clusters
from tests.support.graphs import edge_list, small_graphs
from tests.support.running import cli, largest_task, output, piped, simulated

pytestmark = pytest.mark.kernels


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


@settings(max_examples=20)
@given(st.integers(0, 999), st.integers(1, 9), st.sampled_from([[], ["--adopt"]]))
def test_job_matches_embedded(seed, partitions, flags):
    parts = [overlapping_groups(seed + part) for part in range(seed % 5)]
    network = nx.disjoint_union_all([*parts, nx.path_graph(seed % 7), nx.empty_graph(seed % 2)])
    text = edge_list(nx.relabel_nodes(network, lambda person: person * 7919 % 1009))
    expected = output("clusters", "-", *flags, stdin=text)
    assert simulated("clusters", *flags, text=text, partitions=partitions, seed=seed) == expected


@settings(max_examples=15)
@given(st.lists(st.tuples(st.integers(0, 7), st.integers(0, 7)), max_size=90), st.integers(1, 7))
def test_mutual_job_matches_embedded(pairs, partitions):
    text = "".join(f"{a}\t{b}\n" for a, b in pairs).encode()
    expected = output("clusters", "-", "--mutual", stdin=text)
    assert simulated("clusters", "--mutual", text=text, partitions=partitions) == expected


def test_a_runner_and_a_pipe_agree_with_the_embedded_run(data):
    command = ["clusters", data / "snap/ca-GrQc.txt.gz", "--adopt", "--partitions", 5]
    assert output(*command) == output(*command, "-r", "inline") == piped(*command).out != b""


def test_the_largest_task_shrinks_with_more_partitions():
    text = output("generate", "planted", "--people", 8000, "--noise", 0)
    one, some, many = (largest_task("clusters", text=text, partitions=count) for count in (1, 4, 16))
    assert many < some / 1.5 < one / 3


@pytest.mark.parametrize(
    ("people", "smallest", "largest", "density"),
    [(3000, 10, 40, 0.5), (3000, 10, 40, 0), (500, 3, 6, 0), (60, 4, 4, 1), (21, 10, 11, 0.2), (3, 3, 40, 1)],
)
@pytest.mark.parametrize("seed", range(3))
def test_planted_groups_are_recovered_exactly(people, smallest, largest, density, seed):
    generate = ["generate", "planted", "--people", people, "--min-size", smallest, "--max-size", largest]
    generate += ["--density", density, "--seed", seed]
    groups = output(*generate, "--groups")
    assert output("clusters", "-", stdin=output(*generate)) == groups
    assert sorted(map(int, groups.split())) == list(range(people))
    assert all(smallest <= len(line.split()) <= largest for line in groups.splitlines())


def test_planted_groups_are_tied_together():
    graph = nx.parse_edgelist(output("generate", "planted").decode().splitlines())
    assert nx.is_connected(graph)


@pytest.mark.parametrize(
    "flags", ["--people 45 --min-size 30", "--min-size 41", "--density 2", "--noise inf"]
)
def test_impossible_plantings_are_refused(flags):
    result = cli("generate", "planted", *flags.split())
    assert (result.status, result.out) == (2, b"")
