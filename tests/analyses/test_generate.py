import pytest

import mrsocial
from mrsocial.generate import social
from tests.support.running import SAMPLES, cli, output


@pytest.mark.parametrize(("people", "friendships"), [(2, 1), (30, 435), (30, 400), (1000, 5), (3000, 25_000)])
@pytest.mark.parametrize("per_slice", [100, 10**6])
def test_a_social_graph_has_the_friendships_asked_for(monkeypatch, people, friendships, per_slice):
    monkeypatch.setattr(social, "_FRIENDSHIPS_PER_SLICE", per_slice)
    lines = output("generate", "social", "--people", people, "--friendships", friendships).splitlines()
    graph = mrsocial.Graph.from_pairs(line.decode().split("\t") for line in lines)
    assert len(lines) == graph.friendships == friendships
    assert graph.people <= people


def test_a_social_graph_has_hubs_and_circles():
    lines = output("generate", "social", "--people", 20_000).decode().splitlines()
    graph = mrsocial.Graph.from_pairs(line.split("\t") for line in lines)
    assert graph.degrees.max() > 30 * graph.degrees.mean()
    assert max(mrsocial.clique_counts(graph)) >= 6


@pytest.mark.parametrize("kind", ["social", "traffic"])
def test_the_seed_decides_the_output(kind):
    first, again, other = (output("generate", kind, "--people", 50, "--seed", seed) for seed in (7, 7, 8))
    assert first == again != other


def test_traffic_is_a_log_of_the_lines_asked_for():
    log = output("generate", "traffic", "--people", 50, "--lines", 2500)
    assert log.count(b"\n") == 2500
    assert log.split(b"\t")[0] == (SAMPLES / "traffic.log").read_bytes().split(b"\t")[0]
    assert b"@example.com, user" in output("peaktraffic", "-", stdin=log)


def test_too_many_friendships_are_refused():
    assert cli("generate", "social", "--people", 3, "--friendships", 4).status == 2
