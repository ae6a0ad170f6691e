import json
from collections import Counter

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mrsocial
from mrsocial.errors import MrsocialWarning, UsageError
from tests.support.graphs import small_graphs
from tests.support.hubs import SHAPES, steps_in, text_of
from tests.support.running import cli, digest, output

pytestmark = pytest.mark.kernels


def counted(graph, top, people=None):
    """Every walk of two steps, one by one."""
    found = {}
    for person in sorted(set(people or graph)):
        walks = Counter(other for friend in graph[person] for other in graph[friend])
        strangers = [each for each in walks.items() if each[0] != person and each[0] not in graph[person]]
        found[person] = sorted(strangers, key=lambda each: (-each[1], each[0]))[:top]
    return list(found.items())


@given(small_graphs(max_people=40), st.sampled_from([1, 2, 3, 10, 10**30]), st.integers(1, 3), st.booleans())
def test_matches_a_plain_count(original, top, threads, with_loners):
    """Among many loners, scanning everyone's count does not pay, so the kernel takes its other path."""
    loners = range(100, 6000) if with_loners else ()
    graph = mrsocial.Graph.from_pairs(original.edges, people=[*original, *loners])
    found = mrsocial.suggestions(graph, top=top, people=original, threads=threads)
    assert list(found) == counted(original, top)


@pytest.mark.parametrize("shape", SHAPES)
def test_shared_lists_leave_the_answer_unchanged(shape):
    original = nx.Graph((str(one), str(other)) for one, other in SHAPES[shape](2000) if one != other)
    checked = sorted(original)[::-50] + sorted(original)[:10]  # the last is a hub
    graph, expected = mrsocial.Graph.from_networkx(original), counted(original, 10, checked)
    for top, threads in (1, 1), (3, 3), (10, 2):
        found = dict(mrsocial.suggestions(graph, top=top, threads=threads))
        assert [found[person] for person, _ in expected] == [best[:top] for _, best in expected]


def test_a_shared_ranking_reaches_past_those_whom_a_person_knows():
    """The last person knows all who come first on the hubs' lists."""
    people = [f"{number:04}" for number in range(2000)]
    original = nx.Graph([(hub, person) for hub in "ab" for person in people])
    original.add_edges_from(("1999", person) for person in people[:30])
    found = dict(mrsocial.suggestions(mrsocial.Graph.from_networkx(original), top=2, threads=1))
    assert found["1999"] == [("0030", 2), ("0031", 2)]


@pytest.mark.parametrize("shared", [255, 256, 70_000])
def test_counts_beyond_a_byte(shared):
    graph = mrsocial.Graph.from_pairs((hub, each) for hub in "ab" for each in range(shared))
    assert list(mrsocial.suggestions(graph, people="a")) == [("a", [("b", shared)])]


def test_many_batches(monkeypatch):
    monkeypatch.setattr("mrsocial.analyses.suggest._SUGGESTIONS_PER_BATCH", 1)
    monkeypatch.setattr("mrsocial.analyses.suggest.NAMES_PER_BLOCK", 100)
    original = nx.relabel_nodes(nx.barabasi_albert_graph(500, 2, seed=1), str)
    assert list(mrsocial.suggestions(mrsocial.Graph.from_networkx(original))) == counted(original, 10)


@pytest.mark.parametrize("shape", SHAPES)
def test_work_grows_in_step_with_hubs(shape):
    few, many = (cli("suggest", "-", "--threads", 1, stdin=text_of(SHAPES[shape](n))) for n in (5000, 20_000))
    assert steps_in(many) < 6 * steps_in(few)  # following every walk would take 16 times as many


def test_a_hub_of_a_million_friends():
    result = cli("suggest", "-", "--top", 2, stdin=b"".join(b"hub\t%d\n" % each for each in range(10**6)))
    assert result.out.startswith(b"0\t1\t1\n0\t10\t1\n1\t0\t1\n1\t10\t1\n10\t0\t1\n10\t1\t1\n100\t0\t1\n")
    assert result.out.count(b"\n") == 2 * 10**6
    assert steps_in(result) < 40 * 10**6


def test_only_the_chosen_peoples_work_is_done():
    ring = text_of((each, (each + 1) % 1000) for each in range(1000))
    result = cli("suggest", "-", "--person", 500, stdin=ring)
    assert result.out == b"500\t498\t1\n500\t502\t1\n"
    assert steps_in(result) <= 8


def test_the_library_warns_of_unknown_people():
    graph = mrsocial.Graph.from_pairs(["ab", "bc"])
    with pytest.warns(MrsocialWarning, match="not in the graph: z"):
        assert list(mrsocial.suggestions(graph, people=["z", "b", "a"])) == [("a", [("c", 1)]), ("b", [])]


@pytest.mark.parametrize("arguments", [{"top": 0}, {"threads": 0}])
def test_bad_arguments_are_refused_at_once(arguments):
    with pytest.raises(UsageError):
        mrsocial.suggestions(mrsocial.Graph.from_pairs(["ab"]), **arguments)


def test_columns():
    def first_line(output_format):
        return output("suggest", "-", "--output-format", output_format, stdin=b"a b\nb c\n").splitlines()[0]

    assert first_line("csv") == b"person,suggestion,mutual_friends"
    assert json.loads(first_line("jsonl")) == {"person": "a", "suggestion": "c", "mutual_friends": 1}


def test_an_answer_that_scipy_gives(data):
    assert digest(output("suggest", data / "snap/email-Enron.txt.gz")) == (327_643, "1d5ff0b0bb72f398")
