"""What `-r spark` does without Spark: its blocks, and its refusals."""

import os
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mrsocial.runners.spark import blocks, installation
from mrsocial.runners.spark.blocks import Cache
from mrsocial.runners.spark.worker import TaskFailed, failure_in
from mrsocial.streaming.lines import Line, key_of
from tests.support.running import SAMPLES, cli

HERE = 1


def record(to, content, size):
    return key_of(to) + Line.of("Kind", b"-", content * size).text


RECORDS = st.builds(
    record, st.integers(0, 2), st.sampled_from([b"a", b"b", b"c"]), st.sampled_from([1, 2000])
)


@given(st.lists(st.lists(RECORDS, max_size=8), max_size=5))
def test_a_line_that_stays_is_cached_once_and_always_comes_back(steps):
    held, cache = [], Cache()
    for stage, lines in enumerate(steps):
        written = list(blocks.of_records(lines, stage, HERE, cache, caching=True))
        assert not [block for block in written if block.lines and block.checksum in cache]
        held, cache = [*written, *held], Cache()
        assert sorted(b"".join(cache.lines_in(held, stage)).splitlines(keepends=True)) == sorted(lines)
        assert len(cache) == len({line for each in steps[: stage + 1] for line in each if is_kept(line)})

        shuffled = [block for block in blocks.passed_on(written, -1) if block.to == HERE]
        assert sum(len(block.lines) for block in shuffled) < 2000
        arrived = b"".join(Cache().lines_in([*shuffled, *held], -1)).splitlines(keepends=True)
        assert sorted(arrived) == sorted(line for line in lines if line.startswith(key_of(HERE)))


def is_kept(line):
    return line.startswith(key_of(HERE)) and len(line) > 2000


def test_a_failure_survives_being_quoted():
    error = TaskFailed('é "x" ["y"]', "Traceback\n  line")
    assert failure_in(f"Job aborted: Traceback\nTaskFailed: {error}\n\tat a.b") == (
        'é "x" ["y"]',
        "Traceback\n  line",
    )
    assert failure_in("Job aborted") is None


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--setup", "true"], "runs no --setup"),
        (["--spark-deploy-mode", "cluster"], "must be client"),
        (["--step-output-dir", "steps"], "--step-output-dir does not apply"),
        (["--jobconf", "spark.master=yarn"], "with --spark-master"),
        (["--spark-args=--master yarn"], "with --spark-master"),
        (["--spark-submit-bin", "/no/spark-submit"], "was not found"),
    ],
)
def test_what_cannot_work_is_one_line(flags, words):
    result = cli("stats", SAMPLES / "friendships.tsv", "-r", "spark", *flags)
    assert result.status and words in result.err and result.err.count("\n") == 1


def test_a_missing_pyspark_says_how_to_get_it(monkeypatch):
    monkeypatch.delenv("SPARK_HOME", raising=False)
    monkeypatch.setattr(installation, "find_spec", lambda name: None)
    result = cli("stats", SAMPLES / "friendships.tsv", "-r", "spark")
    assert result.status == 1 and "pip install pyspark" in result.err


def test_a_cluster_lends_its_own_pyspark(tmp_path, monkeypatch):
    for name in ("bin/spark-submit", "python/lib/pyspark.zip", "python/lib/py4j-0.10-src.zip"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch(0o755)
    (tmp_path / "link").symlink_to(tmp_path / "bin/spark-submit")
    monkeypatch.setattr(sys, "path", sys.path[:])
    monkeypatch.delitem(sys.modules, "pyspark", raising=False)
    assert installation.make_pyspark_importable([str(tmp_path / "link")]) == {"SPARK_HOME": str(tmp_path)}
    assert [*map(os.path.basename, sys.path[:2])] == ["py4j-0.10-src.zip", "pyspark.zip"]
