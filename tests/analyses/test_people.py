"""The table of people, against NetworkX, published values and each added column's own command."""

import json
import sys

import igraph
import networkx as nx
import numpy as np
import pandas
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mrsocial import Graph, people, read_graph
from mrsocial.errors import UsageError
from tests.support.graphs import edge_list, random_graph, small_graphs
from tests.support.people import ADDED, column_of, printed_by_own_command
from tests.support.running import SAMPLES, cli, output, process

pytestmark = pytest.mark.kernels


def rows_by_networkx(network):
    triangles, clustering, cores = nx.triangles(network), nx.clustering(network), nx.core_number(network)
    firsts = {person: min(part) for part in nx.connected_components(network) for person in part}
    return [
        (name, network.degree[name], triangles[name], clustering[name], cores[name], firsts[name])
        for name in sorted(network)
    ]


@given(small_graphs(max_people=30), st.integers(1, 3))
def test_it_matches_networkx(network, threads):
    table = people(Graph.from_networkx(network), threads=threads)
    assert list(zip(*table.values(), strict=True)) == rows_by_networkx(network)


def test_the_command_prints_those_rows():
    network = random_graph(60, 0.06, seed=1)
    expected = "".join("%s\t%d\t%d\t%.10g\t%d\t%s\n" % row for row in rows_by_networkx(network))  # noqa: UP031
    assert output("people", "-", stdin=edge_list(network)).decode() == expected


def test_threads_that_share_a_real_graph_match_igraph(data):
    graph = read_graph(data / "snap" / "ca-GrQc.txt.gz")
    table, oracle = (
        people(graph, threads=3),
        igraph.Graph(graph.people, np.argwhere(graph.to_scipy()).tolist()),
    )
    oracle.simplify()
    assert np.allclose(table["clustering"], oracle.transitivity_local_undirected(mode="zero"), rtol=1e-12)
    assert table["core"].tolist() == oracle.coreness()


@pytest.mark.parametrize(
    ("name", "column", "kind"), [("lcc", "clustering", float), ("wcc", "component", str)]
)
def test_it_matches_graphalytics(data, name, column, kind):
    folder = data / "graphalytics"
    table = people(read_graph(folder / f"{name}-undir-input", format="adjacency"))
    published = map(str.split, (folder / f"{name}-undir-output").read_text().splitlines())
    expected = {person: kind(value) for person, value in published}
    assert dict(zip(table["person"], table[column], strict=True)) == pytest.approx(expected)


def test_hubs_that_share_their_friends_are_not_quadratic():
    """Trying every pair of a hub's friends would take some 10^11 steps."""
    leaves, hubs = 200_000, ["a", "m", "z"]
    text = "".join(f"{hub}\tn{leaf}\n" for hub in hubs for leaf in range(leaves)) + "a\tm\nm\tz\n"
    first, middle, leaf, *_ = output("people", "-", stdin=text.encode()).split(b"\n", 3)
    assert first.split()[:3] == [b"a", b"200001", b"200000"]
    assert middle.split()[:3] == [b"m", b"200002", b"400000"]
    assert leaf == b"n0\t3\t2\t0.6666666667\t3\ta"


@pytest.mark.parametrize(
    "network", [nx.empty_graph(0), nx.empty_graph(["a"]), random_graph(70, 0.035, seed=2)]
)
def test_added_columns_print_what_their_commands_print(network):
    text, order = edge_list(network), ADDED[::-1]
    table = output("people", "--with", ",".join(order), "--seed", 5, "-", stdin=text)
    for at, name in enumerate(order, 6):
        expected = printed_by_own_command(name, lambda *words: output(*words, "--seed", 5, "-", stdin=text))
        assert column_of(table, at) == expected


def test_the_library_fills_a_data_frame_with_the_commands_table():
    path = SAMPLES / "social.tsv"
    frame = pandas.DataFrame(people(read_graph(path), with_=["community", "pagerank"], seed=3))
    flags = ["--with", "community", "--with", "pagerank", "--seed", 3, "--output-format", "jsonl"]
    printed = pandas.DataFrame(map(json.loads, output("people", *flags, path).splitlines()))
    assert list(frame)[4:] == ["core", "component", "community", "pagerank"]
    pandas.testing.assert_frame_equal(frame, printed, rtol=1e-9)


def test_weights_are_not_used():
    pairs = ["ab", "bc", "ca", "cd", "de", "ef", "fd"]
    plain, weighted = (Graph.from_pairs(pairs, weights=each) for each in (None, [1, 1, 0, 90, 1, 1, 1]))
    assert pandas.DataFrame(people(weighted, with_=ADDED)).equals(
        pandas.DataFrame(people(plain, with_=ADDED))
    )


@pytest.mark.parametrize(
    ("columns", "complaint"),
    [("rank", "no column 'rank'"), ("pagerank,", "no column ''"), ("closeness,closeness", "twice")],
)
def test_bad_columns_are_refused_before_the_input_is_read(columns, complaint):
    result = cli("people", "--with", columns, "missing.tsv")
    assert (result.status, result.out, result.err.count("\n")) == (2, b"", 1)
    assert complaint in result.err
    with pytest.raises(UsageError, match=complaint):
        people(Graph.from_pairs(["ab"]), with_=columns)


def test_other_analyses_are_imported_only_when_asked_for():
    call = "mrsocial.people(mrsocial.Graph.from_pairs(['ab']), with_='pagerank')"
    program = f"import sys, mrsocial; {call}; print(*sys.modules)"
    loaded = process([sys.executable, "-c", program]).out.decode()
    assert [name for name in ("pagerank", "closeness", "betweenness", "communities") if name in loaded] == [
        "pagerank"
    ]
