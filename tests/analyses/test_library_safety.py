"""Nothing that a program does through the public names can crash the interpreter."""

import copy
import pickle
import sys

import numpy as np
import pytest

import mrsocial
from mrsocial import Graph, InputError
from tests.support.running import SAMPLES, process

pytestmark = pytest.mark.kernels

PAIRS = [("a", "b"), ("b", "c"), ("c", "a"), ("c", "d")]


def weighted():
    return Graph.from_pairs(PAIRS, weights=[1, 2, 3, 4])


SOURCES = {
    "pairs": weighted,
    "file": lambda: mrsocial.read_graph(SAMPLES / "weighted.tsv", weighted=True),
    "scipy": lambda: Graph.from_scipy(weighted().to_scipy(), weighted=True),
    "core": lambda: mrsocial.core(weighted(), 2),
    "component": lambda: mrsocial.largest_component(weighted()),
    "pickle": lambda: pickle.loads(pickle.dumps(weighted())),
    "copy": lambda: copy.deepcopy(weighted()),
}


@pytest.mark.parametrize("source", SOURCES)
def test_a_graphs_arrays_cannot_be_written_or_swapped(source):
    graph = SOURCES[source]()
    for array in (graph.indptr, graph.indices, graph.weights, graph.names.text, graph.names.offsets):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 99
        with pytest.raises(ValueError, match="WRITEABLE"):
            array.flags.writeable = True
    for name in ("indptr", "indices", "names"):
        with pytest.raises(AttributeError):
            setattr(graph, name, getattr(graph, name)[:1])


def test_what_a_graph_hands_out_or_was_made_from_is_not_its_own():
    graph = weighted()
    given = graph.indices.copy()
    rebuilt = Graph(graph.names, graph.indptr, given)
    given[:] = graph.to_scipy().indices[:] = graph.degrees[:] = 10**9
    assert list(mrsocial.cliques(graph)) == list(mrsocial.cliques(rebuilt)) == [("a", "b", "c")]


@pytest.mark.parametrize(
    ("indptr", "indices"),
    [
        ([0, 1, 2], [1, 0]),
        ([0, 1, 2, 9], [1, 0]),
        ([0, 2, 1, 2], [1, 0]),
        ([0, 1, 2, 2], [1, 10**9]),
        ([0, 1, 2, 2], [1, -1]),
        ([0, 1, 1, 1], [1]),
        ([0, 1, 1, 1], [0]),
        ([0, 2, 3, 4], [2, 1, 0, 0]),
        ([0, 2, 4, 4], [1, 1, 0, 0]),
    ],
)
def test_the_constructor_refuses_arrays_that_are_no_graphs(indptr, indices):
    with pytest.raises(InputError):
        Graph(Graph.from_pairs(PAIRS[:2]).names, np.array(indptr), np.array(indices))


def test_weights_can_be_replaced_but_are_checked():
    graph = weighted()
    graph.weights = graph.weights * 2
    assert mrsocial.min_cut(graph).value == 6
    for wrong in ([1.0], np.arange(8.0), graph.weights * np.nan):
        with pytest.raises(InputError):
            graph.weights = wrong
    graph.weights = None
    assert mrsocial.min_cut(graph).value == 1


def run_program(text):
    return process([sys.executable, "-c", f"import mrsocial\n{text}"], timeout=300)


def test_deep_searches_fit_the_stack():
    """All but a matching is present, so a search goes a thousand levels down."""
    result = run_program(
        "import numpy as np\n"
        "matrix = 1 - np.kron(np.eye(1000), np.ones((2, 2)))\n"
        "graph = mrsocial.Graph.from_scipy(matrix)\n"
        "print(len(mrsocial.max_clique(graph).members), len(next(mrsocial.cliques(graph, sort=False))))\n"
    )
    assert result[:2] == (0, b"1000 1000\n"), result.err


def test_a_program_may_end_while_a_kernel_works(endless):
    result = run_program(
        f"found = mrsocial.cliques(mrsocial.read_graph({str(endless)!r}), sort=False)\n"
        "print(bool(next(found)))"
    )
    assert result == (0, b"True\n", "")
