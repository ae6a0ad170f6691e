from unittest import mock

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mrsocial
from mrsocial.analyses.searches import Layout
from mrsocial.reducers import reach
from mrsocial.streaming import records, spill
from tests.support.graphs import NAMES, edge_list, random_graph, small_graphs
from tests.support.running import cli, digest, output, simulated

pytestmark = pytest.mark.kernels


def within(graph, k):
    reach = {person: nx.single_source_shortest_path_length(graph, person, k) for person in sorted(graph)}
    return {person: sorted(set(others) - {person}) for person, others in reach.items()}


@given(small_graphs(max_people=40), st.integers(1, 5), st.integers(1, 3))
def test_matches_networkx(vector_path, original, k, threads):
    graph, expected = mrsocial.Graph.from_networkx(original), within(original, k)
    assert list(mrsocial.friends(graph, k, threads=threads)) == list(expected.items())
    assert mrsocial.friend_counts(graph, k) == {person: len(others) for person, others in expected.items()}


@pytest.mark.parametrize("k", [2, 4, 20, 10**30])
def test_a_sparse_graph_in_many_batches(vector_path, k):
    original = random_graph(700, 0.003, seed=1)
    assert dict(mrsocial.friends(mrsocial.Graph.from_networkx(original), k, threads=3)) == within(original, k)


def test_more_hubs_than_there_is_room_to_keep_as_sets():
    # Each hub knows a run of 400 people. The runs of the last 250 overlap no other.
    runs = {
        f"hub{hub}": range(at, at + 400) for hub, at in enumerate([*range(700), *range(2000, 102_000, 400)])
    }
    pairs = [*((hub, person) for hub, run in runs.items() for person in run), *(("all", hub) for hub in runs)]
    expected = sorted({*runs, *(str(person) for run in runs.values() for person in run)})
    assert list(mrsocial.friends(mrsocial.Graph.from_pairs(pairs), 2, people=["all"])) == [("all", expected)]


@given(small_graphs(), st.integers(1, 4), st.booleans(), st.integers(1, 7), st.integers())
def test_job_matches_embedded(original, k, count, partitions, seed):
    text, flags = edge_list(original), ["-k", k, *(["--count"] if count else [])]
    expected = output("friends", "-", *flags, stdin=text)
    assert simulated("friends", *flags, text=text, partitions=partitions, seed=seed) == expected


@given(small_graphs(), st.sets(st.sampled_from(NAMES)), st.integers(1, 4), st.booleans(), st.integers(1, 7))
def test_people_keeps_only_their_lines(tmp_path, original, people, k, count, partitions):
    (tmp_path / "people").write_text("".join(f"{name}\r\n" for name in people), "utf-8-sig")
    text, flags = edge_list(original), ["-k", k, *(["--count"] if count else [])]
    lines = output("friends", "-", *flags, stdin=text).decode().splitlines()
    expected = "".join(f"{line}\n" for line in lines if line.split("\t")[0] in people).encode()
    flags += ["--people", tmp_path / "people"]
    assert output("friends", "-", *flags, stdin=text) == expected
    assert simulated("friends", *flags, text=text, partitions=partitions) == expected


@pytest.mark.parametrize("runner", ["embedded", "inline"])
def test_an_unknown_person_is_named_in_a_warning(tmp_path, runner):
    (tmp_path / "people").write_text("a\nnobody\n")
    result = cli("friends", "-", "--people", tmp_path / "people", "-r", runner, stdin=b"a b\nb c\n")
    assert result.out == b"a\tb\tc\n"
    assert "not in the graph: nobody" in result.err


@pytest.mark.parametrize("flags", ["-k 2 --count", "-k 2", "-k 3", "-k 3 --count", "-k 3 --people"])
def test_a_job_in_many_slices_on_disk(monkeypatch, tmp_path, flags):
    monkeypatch.setattr(spill, "HELD_BYTES", 0)
    monkeypatch.setattr(reach, "SLICE_ENTRIES", 1500)
    monkeypatch.setattr(reach, "_REACHED_PER_BATCH", 2000)
    monkeypatch.setattr(records, "NUMBERS_PER_BLOCK", 500)
    (tmp_path / "people").write_text("".join(f"{number}\n" for number in range(0, 600, 2)))
    flags = [*flags.split(), *[tmp_path / "people"] * flags.endswith("people")]
    text = output("generate", "social", "--people", 600, "--friendships", 2500)
    with mock.patch.object(reach.Reach, "_slice", autospec=True, side_effect=reach.Reach._slice) as slices:
        assert simulated("friends", *flags, text=text, partitions=7) == output(
            "friends", "-", *flags, stdin=text
        )
    assert max(call.args[1] for call in slices.call_args_list) > 1


@pytest.mark.parametrize(
    ("k", "file", "expected"),
    [
        (1, "facebook_combined", (4039, "48617621b100cdf5")),
        (2, "facebook_combined", (4039, "e8575067584815f9")),
        (3, "facebook_combined", (4039, "046e41ec4940d4b2")),
        (4, "ca-GrQc", (5242, "1594d60cb25c4ba5")),
        (2, "email-Enron", (36692, "1b6b1d14d9116f15")),
    ],
)
def test_known_answers(data, k, file, expected):
    assert digest(output("friends", "-k", k, data / f"snap/{file}.txt.gz")) == expected


@pytest.mark.parametrize("k", [2, 3, 30, 10**12])
@pytest.mark.parametrize("step", [1, 3])
def test_counts_from_sweeps(monkeypatch, vector_path, k, step):
    monkeypatch.setattr("mrsocial.analyses.friends._batches_are_cheaper", lambda *_: True)
    parts = [nx.barabasi_albert_graph(600, 2, seed=1), nx.path_graph(80), nx.path_graph(3), nx.empty_graph(1)]
    graph = mrsocial.Graph.from_networkx(nx.disjoint_union_all(parts))
    people = graph.names[::step]
    expected = {person: len(others) for person, others in mrsocial.friends(graph, k, people=people)}
    assert mrsocial.friend_counts(graph, k, people=people) == expected


@pytest.mark.parametrize(("k", "swept"), [(2, False), (5, True)])
def test_only_large_neighbourhoods_are_swept(k, swept):
    graph = mrsocial.Graph.from_networkx(nx.random_regular_graph(6, 5000, seed=1))
    with mock.patch("mrsocial.analyses.friends.Layout", wraps=Layout) as layout:
        mrsocial.friend_counts(graph, k)
    assert layout.called == swept
