"""Direction survives every reader that has it, and an undirected format gives both directions."""

import pickle

import networkx as nx
import pandas as pd
import pytest

from mrsocial import Graph, core, read_graph
from mrsocial.errors import UsageError
from mrsocial.graph import incoming
from tests.support.reading import PEOPLE, TABLES, read, read_as_job, saved_forms

ONE_WAY, BOTH_WAYS = "2>1:5 1>3:2", "2>1:5 3>1:2 1>2:5 1>3:2"
_NODES = "node [ id 1 ] node [ id 2 ] node [ id 3 ]"
_GML = _NODES + " edge [ source 2 target 1 weight 5 ] edge [ source 1 target 3 weight 2 ] ]"
_GRAPHML = (
    '<graphml><key id="w" for="edge" attr.name="weight"/><graph edgedefault="{}">'
    '<node id="1"/><node id="2"/><node id="3"/><edge source="2" target="1"><data key="w">5</data></edge>'
    '<edge source="1" target="3"><data key="w">2</data></edge></graph></graphml>'
)
_MTX = "%%MatrixMarket matrix coordinate real "

FILES = {
    "edges": ("2 1 2\n1 3 2\n2 1 3\n3 3 9\n", ONE_WAY),
    "target first": ("weight,target,source\n5,1,2\n2,3,1\n", ONE_WAY),
    "adjacency": ("1: 2 3\n2: 1\n3:\n", "2>1:1 1>2:1 1>3:1"),
    "konect asym": ("% asym weighted\n2 1 5\n1 3 2\n", ONE_WAY),
    "konect sym": ("% sym weighted\n2 1 5\n1 3 2\n", BOTH_WAYS),
    "dimacs arcs": ("p sp 3 3\na 2 1 5\na 1 2 1\na 1 3 2\n", "2>1:5 1>2:1 1>3:2"),
    "dimacs edges": ("p edge 3 2\ne 2 1 5\ne 1 2 5\ne 1 3 2\ne 3 1 2\n", BOTH_WAYS),
    "metis": ("3 2 1\n2 5 3 2\n1 5\n1 2\n", BOTH_WAYS),
    "mtx general": (_MTX + "general\n3 3 2\n2 1 5\n1 3 2\n", ONE_WAY),
    "mtx general, both ways": (_MTX + "general\n3 3 4\n2 1 5\n1 2 5\n1 3 2\n3 1 2\n", BOTH_WAYS),
    "mtx symmetric": (_MTX + "symmetric\n3 3 2\n2 1 5\n3 1 2\n", BOTH_WAYS),
    "pajek arcs": ("*Vertices 3\n*Arcs\n2 1 5\n1 3 2\n", ONE_WAY),
    "pajek edges": ("*Vertices 3\n*Edges\n2 1 5\n1 3 2\n", BOTH_WAYS),
    "pajek matrix": ("*Vertices 3\n*Matrix\n0 5 2\n5 0 0\n2 0 0\n", BOTH_WAYS),
    "gml directed": ("graph [ directed 1 " + _GML, ONE_WAY),
    "gml directed, said last": ("graph [ " + _GML[:-1] + "directed 1 ]", ONE_WAY),
    "gml": ("graph [ " + _GML, BOTH_WAYS),
    "graphml directed": (_GRAPHML.format("directed"), ONE_WAY),
    "graphml": (_GRAPHML.format("undirected"), BOTH_WAYS),
}


def arcs(graph):
    """As `from>to`, with any weight, in the order of the lists."""
    lists, weights = incoming(graph)
    found = [
        f"{graph.names[a]}>{graph.names[b]}" for a, b in zip(lists.indices, lists.row_indices(), strict=True)
    ]
    return " ".join(found if weights is None else map("{}:{:g}".format, found, weights))


@pytest.mark.parametrize("kind", FILES)
def test_each_format_gives_its_arcs(kind, tmp_path):
    text, expected = FILES[kind]
    options = {"directed": True, "weighted": True, "format": kind if kind == "metis" else None}
    (tmp_path / "input").write_text(text)
    assert arcs(read_graph(tmp_path / "input", **options)) == expected
    assert arcs(read_as_job(text.encode(), as_hadoop=True, **options)) == expected


@pytest.mark.parametrize("kind", TABLES)
def test_a_table_keeps_direction_however_it_was_saved(kind):
    expected = arcs(Graph.from_pairs(PEOPLE, directed=True))
    for form, content in saved_forms(kind).items():
        assert arcs(read(content, directed=True)[0]) == expected, form


def test_mutual_keeps_the_arcs_that_are_answered_with_their_own_weights():
    graph = Graph.from_pairs(["ab", "ba", "bc"], weights=[1, 2, 4], mutual=True, directed=True)
    assert arcs(graph) == "b>a:2 a>b:1"


def test_other_libraries_give_their_arcs():
    rows = [(2, 1, 5), (1, 3, 2)]
    one_way, frame = nx.DiGraph(), pd.DataFrame(rows, columns=["source", "target", "w"])
    one_way.add_weighted_edges_from(rows)
    for theirs, expected in (one_way, ONE_WAY), (one_way.to_undirected(), BOTH_WAYS):
        assert arcs(Graph.from_networkx(theirs, weight="weight", directed=True)) == expected
        matrix = nx.to_scipy_sparse_array(theirs)
        assert arcs(Graph.from_scipy(matrix, theirs.nodes, weighted=True, directed=True)) == expected
    assert arcs(Graph.from_pandas(frame, weight="w", directed=True)) == ONE_WAY


def test_direction_survives_a_pickle_and_a_core_and_leaves_the_friendships_alone():
    pairs = ["ab", "bc", "ca", "ac", "xa"]
    graph = Graph.from_pairs(pairs, weights=range(5), directed=True)
    assert list(graph.pairs()) == list(Graph.from_pairs(pairs).pairs())
    assert arcs(core(pickle.loads(pickle.dumps(graph)), 2)) == "c>a:2 a>b:0 a>c:3 b>c:1"


def test_a_graph_without_direction_says_how_to_get_it():
    with pytest.raises(UsageError, match="directed=True"):
        incoming(Graph.from_pairs(["ab"]))
