"""Closeness against NetworkX and exact fractions."""

from fractions import Fraction

import networkx as nx
from hypothesis import given
from hypothesis import strategies as st

from mrsocial import Graph
from mrsocial.analyses.closeness import top_people
from tests.graphs import small_graphs


def ranking(graph):
    """Names and exact scores, in the order that closeness promises."""
    found = {}
    for person in graph:
        distances = nx.single_source_shortest_path_length(graph, person).values()
        found[str(person)] = Fraction((len(distances) - 1) ** 2, (len(graph) - 1) * sum(distances) or 1)
    return sorted(found.items(), key=lambda item: (-item[1], item[0]))


@given(small_graphs(), st.integers(1, 30))
def test_top_people_of_small_graphs(graph, k):
    ours = Graph.from_networkx(graph)
    assert [ours.names[i] for i in top_people(ours, k, 2)] == [name for name, _ in ranking(graph)[:k]]
