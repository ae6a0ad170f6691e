"""Nodes that die and attempts that race, on three nodes, with each task in a container of its own."""

import re
import sys

import pytest

from tests.support.hadoop import ON_HADOOP, launched, processes, task_processes, wait_for
from tests.support.running import ROOT, SAMPLES, output, process

pytestmark = [pytest.mark.hadoop, pytest.mark.slow]

# Stands in for Python. It notes every attempt. One that is held
# gets the start of its input, and the rest only once the file `go` is there.
GATE = """#!/bin/sh
echo "$mapreduce_task_attempt_id $LOCAL_DIRS" >>{folder}/attempts
case $(cut -d_ -f3 {folder}/attempts | sort -u | wc -l):$mapreduce_task_attempt_id in
    {held}) ;;
    *) exec {python} "$@" ;;
esac
{{ dd bs=1 count=100 2>/dev/null; until [ -e {folder}/go ]; do sleep 0.5; done; cat; }} | HELD=1 {python} "$@"
"""


class Gate:
    """Holds the first attempts of some tasks, such as `r_*`, in one of the jobs that a command starts."""

    def __init__(self, folder, job, *tasks):
        self.folder, self.python = folder, folder / "python"
        held = "|".join(f"{job}:*_{task}_0" for task in tasks)
        self.python.write_text(GATE.format(folder=folder, held=held, python=sys.executable))
        self.python.chmod(0o755)

    def open(self):
        (self.folder / "go").touch()

    def attempts(self):
        """The node of each attempt so far."""
        return dict(re.findall(r"(\w+) \S*/node(\d)/", (self.folder / "attempts").read_text()))

    def attempts_like(self, attempt):
        return [each for each in self.attempts() if each.rpartition("_")[0] == attempt.rpartition("_")[0]]


def node_of(variables):
    return re.search(r"/node(\d)/", variables["LOCAL_DIRS"])[1]


def held_tasks(mark):
    """The node of each attempt whose Python is running, and waits at the gate."""
    held = (variables for variables in task_processes(mark).values() if "HELD" in variables)
    return {variables["mapreduce_task_attempt_id"]: node_of(variables) for variables in held}


def masters_node(attempt):
    application = "application_{1}_{2}".format(*attempt.split("_"))
    masters = processes("org.apache.hadoop.mapreduce.v2.app.MRAppMaster").values()
    return next(node_of(variables) for variables in masters if application in variables["LOCAL_DIRS"])


@pytest.fixture
def kill_node():
    """The nodes come back after the test."""
    killed = []

    def tool(*words):
        result = process([ROOT / "tools/hadoop/node", *words])
        assert result.status == 0, result.err

    def kill(node):
        killed.append(node)
        tool("kill", node)

    yield kill
    for node in killed:
        tool("start", node)


def finish(job, log):
    out = job.communicate(timeout=900)[0]
    assert job.returncode == 0, log.read_text()
    return out


@pytest.mark.kills_nodes
def test_a_step_survives_the_loss_of_a_node_with_a_running_task(kill_node, tmp_path):
    command, log, gate = ["graph", SAMPLES / "social.tsv"], tmp_path / "log", Gate(tmp_path, 2, "r_*")
    with launched(log, *command, *ON_HADOOP, "--python-bin", gate.python) as (job, mark):
        wait_for(lambda: len(held_tasks(mark)) == 3, job)
        held = held_tasks(mark)
        victim = min(held, key=lambda attempt: held[attempt] == masters_node(attempt))
        kill_node(held[victim])
        assert victim not in held_tasks(mark)
        gate.open()
        assert finish(job, log) == output(*command)
    assert gate.attempts()[gate.attempts_like(victim)[-1]] != held[victim]


@pytest.mark.kills_nodes
def test_a_loop_survives_the_loss_of_a_running_task_and_its_jobs_master(kill_node, tmp_path):
    (graph := tmp_path / "graph").write_text("a b\nb c\nc d\n")
    command, log = ["distances", "--from", "a", "--partitioned", graph], tmp_path / "log"
    gate = Gate(tmp_path, 3, "r_*")  # the first round, after the numbering and the linking
    options = ["-r", "hadoop", "--partitions", 2, "--python-bin", gate.python]
    with launched(log, *command, *options) as (job, mark):
        wait_for(lambda: len(held_tasks(mark)) == 2, job)
        held = held_tasks(mark)
        master = masters_node(min(held))
        victim = max(held, key=lambda attempt: held[attempt] == master)
        for node in {master, held[victim]}:
            kill_node(node)
        assert victim not in held_tasks(mark)
        gate.open()
        assert finish(job, log) == output(*command)
    # A job's second master numbers its attempts from 1000.
    assert int(gate.attempts_like(victim)[-1].rpartition("_")[2]) >= 1000
    assert int(re.search(r"rounds: (\d+)", log.read_text())[1]) > 1


def test_speculative_attempts_win_against_a_mapper_and_a_reducer_that_stall(tmp_path):
    # Hadoop measures progress by the input that a task has taken, so it must not fit in the pipes.
    (graph := tmp_path / "graph").write_bytes(output("generate", "social", "--people", 30_000))
    command, log, gate = ["pagerank", graph], tmp_path / "log", Gate(tmp_path, 1, "m_000000", "r_000000")
    settings = [
        "map.speculative=true",
        "reduce.speculative=true",
        "job.speculative.retry-after-speculate=1000",
    ]
    options = [word for setting in settings for word in ("-D", f"mapreduce.{setting}")]
    with launched(log, *command, *ON_HADOOP, *options, "--python-bin", gate.python) as (job, mark):
        for side in ("_m_", "_r_"):
            (stalled,) = wait_for(lambda side=side: [each for each in held_tasks(mark) if side in each], job)
            wait_for(lambda stalled=stalled: len(gate.attempts_like(stalled)) > 1, job)
            assert stalled in held_tasks(mark), "the two attempts should have run at once"
        assert finish(job, log) == output(*command)  # with the gate still shut
    assert "Status : FAILED" not in log.read_text()
