"""Which size and setup the benchmark beside GraphFrames compares at. The runs are made up."""

import pytest

from benchmarks.caps import CapPassed
from benchmarks.cases import spark
from benchmarks.harness import Bench, Run

CONTEST = spark.CONTESTS[0]._replace(agree=lambda ours, theirs: True)


@pytest.fixture
def compare(monkeypatch, capsys):
    """Compare with a peer that takes `seconds(setup, size)`. Ours takes a second per 100,000 friendships."""

    def compare(seconds):
        def theirs(setup, size, caps):
            if seconds(setup, size) > caps.seconds:
                raise CapPassed("a cap")
            return Run(seconds(setup, size), 0, 0, None, "")

        monkeypatch.setattr(spark, "_theirs", theirs)
        monkeypatch.setattr(spark, "_ours", lambda contest, size: Run(size / 100_000, 0, 0, None, ""))
        spark._compare(Bench(runs=2, friendships=2_000_000), CONTEST)
        return capsys.readouterr().out.splitlines()

    return compare


def test_the_peer_starts_small_and_its_fastest_setup_counts(compare):
    lines = compare(lambda setup, size: 60 if setup == ("two_phase", "quick JIT") else 100)
    assert " 50,000 friendships" in lines[0]
    assert lines[-1].startswith("components, 2,000,000 friendships: 3 times as fast")


def test_a_size_counts_if_any_setup_finishes_it(compare):
    lines = compare(lambda setup, size: size / 1000 if setup.algorithm == "graphx" else 100)
    assert lines[-1].startswith("components, 2,000,000 friendships: 5 times as fast")


def test_the_largest_finished_size_is_compared_and_named(compare):
    lines = compare(lambda setup, size: size / 5000)
    assert lines[-1].startswith("components, 400,000 friendships (the largest size that GraphFrames finished")
    assert ": 20 times as fast" in lines[-1]
