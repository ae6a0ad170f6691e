import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mrsocial
from mrsocial import Graph, InputError
from mrsocial.analyses import distances
from mrsocial.errors import UsageError
from tests.support.graphs import edge_list, small_graphs
from tests.support.running import cli, output

pytestmark = pytest.mark.kernels

# The arcs up to which a level is thin, and the ratio that chooses a direction for the others.
LEVELS = {"thin": (1 << 15, 14), "pushed": (0, 0), "pulled": (0, 10**9), "mixed": (6, 3)}


def expected(original, source):
    hops = nx.single_source_shortest_path_length(original, source)
    return sorted(hops.items(), key=lambda item: (item[1], item[0]))


@pytest.fixture(params=LEVELS)
def levels(request, monkeypatch):
    monkeypatch.setattr(distances, "THIN_ARCS", LEVELS[request.param][0])
    monkeypatch.setattr(distances, "_PULL_RATIO", LEVELS[request.param][1])


@settings(max_examples=25)
@given(small_graphs(min_people=1), st.data())
def test_distances_match_networkx(levels, original, data):
    source = data.draw(st.sampled_from(list(original)))
    found = mrsocial.distances(Graph.from_networkx(original), source, threads=data.draw(st.integers(1, 3)))
    assert list(found.items()) == expected(original, source)


@pytest.fixture(scope="module")
def wide():
    """Its levels fill a thread's batch several times over."""
    original = nx.compose(nx.gnm_random_graph(9000, 20_000, 1), nx.star_graph(3000))
    return Graph.from_networkx(original), expected(nx.relabel_nodes(original, str), "8000")


def test_threads_share_wide_levels(levels, wide):
    graph, hops = wide
    assert list(mrsocial.distances(graph, "8000", threads=4).items()) == hops


def test_the_published_values_of_graphalytics(data):
    lines = (data / "graphalytics/bfs-undir-output").read_text().splitlines()
    published = {name: hops for name, hops in map(str.split, lines) if int(hops) < 2**63 - 1}
    found = output("distances", "--from", 1, "--format", "adjacency", data / "graphalytics/bfs-undir-input")
    assert dict(map(str.split, found.decode().splitlines())) == published


def test_hops_sort_as_numbers():
    found = output("distances", "--from", 0, "-", stdin=edge_list(nx.path_graph(120)))
    assert found == b"".join(b"%d\t%d\n" % (hops, hops) for hops in range(120))


def test_other_formats_and_the_summary():
    def run(output_format):
        return cli("distances", "--from", "a", "--output-format", output_format, "-", stdin=b"a 007\nx y\n")

    assert run("csv").out == b"person,hops\na,0\n007,1\n"
    assert run("jsonl").out == b'{"person": "a", "hops": 0}\n{"person": "007", "hops": 1}\n'
    assert "people reached: 2" in run("tsv").err


def test_bad_arguments_are_refused():
    graph = Graph.from_pairs([("anna", "bo")])
    with pytest.raises(InputError, match="did you mean 'anna'"):
        mrsocial.distances(graph, "ana")
    with pytest.raises(InputError, match="not in the graph"):
        mrsocial.distances(Graph.from_pairs([]), "bo")
    with pytest.raises(UsageError, match="threads"):
        mrsocial.distances(graph, "bo", threads=0)
    result = cli("distances", "-", stdin=b"a b\n")
    assert result.status == 2 and "--from" in result.err
