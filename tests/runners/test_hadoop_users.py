"""A launcher with no special rights on HDFS, in the environment of a step on EMR. The nodes run as `yarn`."""

import os

import pytest

from tests.support.hadoop import ON_HADOOP, UBER, hadoop, names_in, new_folder
from tests.support.running import MRSOCIAL, SAMPLES, cli, output, process

pytestmark = pytest.mark.hadoop


@pytest.fixture
def home():
    """A folder that only alice may enter."""
    folder = new_folder()
    hadoop("fs", "-chmod", "700", folder)
    hadoop("fs", "-chown", "alice", folder)
    return folder


@pytest.fixture
def as_alice(home, tmp_path):
    step = {
        "HADOOP_USER_NAME": "alice",
        "HADOOP_LOG_DIR": str(tmp_path),  # which holds no task's log
        "HADOOP_OPTS": "-Dhadoop.root.logger=INFO,DRFA",
        "HADOOP_CLIENT_OPTS": "-Dhadoop.root.logger=INFO,DRFA",
        "JAVA_TOOL_OPTIONS": "-Xss2m",  # each JVM says on standard error that it has picked these up
        "JDK_JAVA_OPTIONS": "-Xss2m",
    }
    options = [*ON_HADOOP, "--hadoop-tmp-dir", f"{home}/tmp", "--cmdenv", "JAVA_TOOL_OPTIONS=-Xss2m"]
    return lambda *words: process([*MRSOCIAL, *words, *options], env=os.environ | step)


def test_a_loop_succeeds_and_leaves_only_its_result(as_alice, home, tmp_path):
    command = ["stats", SAMPLES / "social.tsv"]
    job = as_alice(*command, *UBER, "-o", f"{home}/out", "-v")
    assert job.status == 0, job.err
    assert hadoop("fs", "-cat", f"{home}/out/part-*") == output(*command)
    assert names_in(home) == ["out", "out/_SUCCESS", "out/part-00000", "tmp"]
    assert "Launched reduce tasks=3" in job.err and not (tmp_path / "hadoop.log").exists()


@pytest.mark.slow
def test_a_failed_task_gives_its_cause_and_leaves_nothing(as_alice, home, tmp_path):
    (bad := tmp_path / "bad").write_text("a\tb\n" * 300 + "c\n")
    hadoop("fs", "-put", bad, home)
    failed = as_alice("cliques", f"{home}/bad", "-o", f"{home}/out")
    assert (failed.status, failed.err) == (1, cli("cliques", bad).err.replace(str(bad), f"{home}/bad"))
    assert names_in(home) == ["bad", "tmp"]
