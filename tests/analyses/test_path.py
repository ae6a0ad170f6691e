import random

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mrsocial
from mrsocial import Graph
from mrsocial.analyses import path
from tests.support.graphs import small_graphs
from tests.support.running import cli, output

pytestmark = pytest.mark.kernels


def first_path(original, source, target):
    connected = nx.has_path(original, source, target)
    return min(nx.all_shortest_paths(original, source, target)) if connected else []


@pytest.mark.parametrize("thin_arcs", [0, 5, 1 << 15])
@settings(max_examples=25)
@given(small_graphs(min_people=1), st.data())
def test_the_path_is_the_first_of_networkx_s(monkeypatch, thin_arcs, original, data):
    monkeypatch.setattr(path, "THIN_ARCS", thin_arcs)
    source, target = (data.draw(st.sampled_from(list(original))) for _ in range(2))
    found = mrsocial.path(Graph.from_networkx(original), source, target, threads=data.draw(st.integers(1, 3)))
    assert found == first_path(original, source, target)


@pytest.mark.parametrize("thin_arcs", [0, 1 << 15])
def test_ties_are_broken_from_the_start_on_both_sides_of_the_meeting(monkeypatch, thin_arcs):
    monkeypatch.setattr(path, "THIN_ARCS", thin_arcs)
    chance, grid = random.Random(1), nx.grid_2d_graph(7, 6)
    names = [str(number) for number in chance.sample(range(1000), len(grid))]
    original = nx.relabel_nodes(grid, dict(zip(grid, names, strict=True)))
    graph = Graph.from_networkx(original)
    for ends in (chance.sample(names, 2) for _ in range(60)):
        assert mrsocial.path(graph, *ends) == first_path(original, *ends)


def test_a_row_of_diamonds_has_too_many_paths_to_list():
    pairs = [(f"j{at + end}", f"{side}{at}") for at in range(1100) for side in "ba" for end in (0, 1)]
    found = mrsocial.path(Graph.from_pairs(pairs), "j0", "j1100")
    assert found == [*(f"{letter}{at}" for at in range(1100) for letter in "ja"), "j1100"]


def test_no_path_is_no_line_and_a_warning():
    result = cli("path", "--from", "a", "--to", "x", "-", stdin=b"a b\nx y\n")
    assert (result.status, result.out) == (0, b"")
    assert "warning: no path leads from 'a' to 'x'" in result.err


def test_other_formats_keep_the_order():
    command, text = ["path", "--from", "z", "--to", "7", "-", "--output-format"], b"z =a\n=a 7\n"
    assert output(*command, "csv", stdin=text) == b"step,person\n0,z\n1,'=a\n2,7\n"
    assert output(*command, "jsonl", stdin=text) == b'{"path": ["z", "=a", "7"]}\n'
