"""What any right answer of `communities` must satisfy, by NetworkX."""

import random
import re

import networkx as nx
import pytest

# The mean modularity of five seeded runs of igraph's Leiden, with two iterations.
REAL_GRAPHS = {
    "formats/karate.graph": 0.4198,
    "formats/dolphins.gml": 0.5245,
    "formats/lesmis.graph": 0.5600,
    "snap/CollegeMsg.txt.gz": 0.2679,
}


def with_weights(graph, choices, seed=0):
    chance = random.Random(seed)
    nx.set_edge_attributes(graph, {edge: chance.choice(choices) for edge in graph.edges}, "weight")
    return graph


def weighted_list(graph):
    loops = ((person, person, 1) for person in nx.isolates(graph))
    return "".join(f"{a}\t{b}\t{w!r}\n" for a, b, w in [*graph.edges(data="weight"), *loops]).encode()


def groups_in(text):
    return [line.split("\t") for line in text.decode().splitlines()]


def reported_modularity(summary):
    return float(re.search(r"modularity: ([^;\n]+)", summary)[1])


def checked_modularity(graph, groups, resolution=1, summary=None):
    """Asserts that the groups are sorted, connected and hold everyone once, and that `summary` is right."""
    assert groups == sorted(map(sorted, groups), key=lambda group: (-len(group), group))
    assert sorted(person for group in groups for person in group) == sorted(graph)
    weights = [(a, b, weight) for a, b, weight in graph.edges(data="weight", default=1) if weight]
    heaviest, scaled = max((weight for *_, weight in weights), default=1), nx.empty_graph(graph)
    scaled.add_weighted_edges_from((a, b, weight / heaviest) for a, b, weight in weights)
    assert all(nx.is_connected(scaled.subgraph(group)) for group in groups)
    modularity = nx.community.modularity(scaled, groups, resolution=resolution) if weights else 0
    if summary is not None:
        assert reported_modularity(summary) == pytest.approx(modularity, rel=1e-5, abs=2e-6)
    return modularity
