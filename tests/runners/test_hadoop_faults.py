"""Killed tasks, slow kernels, unfit nodes and Ctrl-C, with each task in a container of its own."""

import itertools
import os
import random
import re
import signal
import time
from contextlib import suppress
from pathlib import Path

import pytest

from tests.support.hadoop import (
    ON_HADOOP,
    UBER,
    hadoop,
    launched,
    make_python,
    names_in,
    new_folder,
    task_processes,
    wait_for,
)
from tests.support.running import MRSOCIAL, SAMPLES, output, process

pytestmark = pytest.mark.hadoop

TIMEOUT_SECONDS = 12  # which must cover the start of a JVM on a busy machine


def write_dense_graph(path, people):
    chance = random.Random(1)
    pairs = (pair for pair in itertools.combinations(range(people), 2) if chance.random() < 0.7)
    path.write_text("".join(f"{a}\t{b}\n" for a, b in pairs))
    return path


def slow_graph(path):
    """Write a graph whose cliques take longer than the timeout to count here, and return the counts."""
    people, seconds = 150, 0
    while seconds < 1.4 * TIMEOUT_SECONDS:
        # The work grows as about the ninth power of the size. Aim a little high.
        people = int(people * min(1.4, (1.8 * TIMEOUT_SECONDS / max(seconds, 0.01)) ** (1 / 9)))
        write_dense_graph(path, people)
        start = time.process_time()
        counts = output("cliques", "--count", "--threads", 1, path)
        seconds = time.process_time() - start
    return counts


def busy_task(mark, but=None):
    """The process and attempt of a task that has used more CPU than starting takes, so is in its kernel."""
    for pid, variables in task_processes(mark).items():
        with suppress(OSError):
            user_ticks = int(Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11])
            if pid != but and user_ticks > 2 * os.sysconf("SC_CLK_TCK"):
                return pid, variables["mapreduce_task_attempt_id"]
    return None


def test_a_killed_task_is_retried_and_its_long_kernel_survives_by_its_heartbeat(tmp_path):
    graph, log = tmp_path / "dense.tsv", tmp_path / "log"
    expected = slow_graph(graph)
    # One partition, so that one task has all the work.
    settings = ["--partitions", 1, "-D", "mapreduce.job.maps=1"]
    timeout = ["-D", f"mapreduce.task.timeout={TIMEOUT_SECONDS * 1000}"]
    with launched(log, "cliques", "--count", graph, "-r", "hadoop", *settings, *timeout) as (job, mark):
        victim, killed = wait_for(lambda: busy_task(mark), job)
        os.kill(victim, signal.SIGKILL)
        survivor, retried = wait_for(lambda: busy_task(mark, but=victim), job)
        start = time.monotonic()
        wait_for(lambda: survivor not in task_processes(mark), job)
        assert time.monotonic() - start > TIMEOUT_SECONDS, "the kernel should have outlasted the timeout"
        assert job.communicate()[0] == expected
    assert job.returncode == 0
    failures = dict(re.findall(r"Task Id : (\w+), Status : FAILED\n(.*)", log.read_text()))
    assert "code 137" in failures[killed] and retried not in failures


def test_a_node_without_numpy_fails_at_once_and_says_what_to_do(tmp_path):
    python = make_python(tmp_path / "python", with_numpy=False)
    command = [*MRSOCIAL, "cliques", SAMPLES / "friendships.tsv", *ON_HADOOP, "--python-bin", python]
    failed = process([*command, "-v"])
    assert failed.status == 1
    assert failed.err.splitlines()[-1] == (
        f"mrsocial: {python} on the node {os.uname().nodename} cannot import NumPy; "
        "install it on every node, or name another Python with --python-bin"
    )
    assert failed.err.count("Status : FAILED") == 1
    assert b"Job state: KILLED" in hadoop("job", "-status", re.search(r"job_\d+_\d+", failed.err)[0])


def test_ctrl_c_kills_the_job_and_leaves_nothing(tmp_path):
    home, log, scratch = new_folder(), tmp_path / "log", tmp_path / "a scratch, folder"
    graph = write_dense_graph(tmp_path / "endless.tsv", 700)
    scratch.mkdir()
    with launched(
        log,
        *["cliques", "--count", graph, *ON_HADOOP, *UBER, "-o", f"{home}/out", "--hadoop-tmp-dir", home],
        env={**os.environ, "TMPDIR": str(scratch)},
        start_new_session=True,
    ) as (job, mark):
        wait_for(lambda: task_processes(mark), job)
        os.killpg(job.pid, signal.SIGINT)  # as a terminal does
        assert job.wait(timeout=300) == 130
    assert "Traceback" not in log.read_text()
    assert b"Job state: KILLED" in hadoop("job", "-status", re.findall(r"job_\d+_\d+", log.read_text())[-1])
    wait_for(lambda: not task_processes(mark), seconds=60)
    assert names_in(home) == [] and os.listdir(scratch) == []
