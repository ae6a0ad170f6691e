"""Graphs to test on."""

import random

import networkx as nx
from hypothesis import strategies as st

# Prefixes of one another, digits that are no numbers, punctuation that sorts oddly, several scripts.
NAMES = ["a", "a b", "a!", "a,b", "ab", "007", "7", "10", "Zoë", "李", "😀", "x" * 8, "x" * 9, "y" * 40]


@st.composite
def small_graphs(draw, max_people=24, min_people=0):
    """A NetworkX graph with text names, of any density from empty to complete."""
    people = draw(st.integers(min_people, max_people))
    density = draw(st.sampled_from([0.3, 0.1, 0.5, 0.7, 0.9, 0.05, 0.0, 1.0]))
    return random_graph(people, density, draw(st.integers(0, 10_000)))


def random_graph(people, density, seed):
    names = [*NAMES, *(f"p{number}" for number in range(people))][:people]
    random.Random(seed).shuffle(names)
    return nx.relabel_nodes(nx.gnp_random_graph(people, density, seed), dict(enumerate(names)))


def edge_list(graph):
    """A NetworkX graph as the bytes of a tab-separated file. A self-loop keeps each loner."""
    pairs = [*graph.edges, *((person, person) for person in nx.isolates(graph))]
    return "".join(f"{a}\t{b}\n" for a, b in pairs).encode()
