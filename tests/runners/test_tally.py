"""How a job's counters, warnings and summary reach the launcher on Hadoop, without Java."""

import io
import os
from contextlib import nullcontext
from types import SimpleNamespace

import pytest
from mrjob.step import MRStep

from mrsocial.errors import MrsocialError
from mrsocial.jobs.graph import MRGraph
from mrsocial.runners import tally
from mrsocial.runners.hadoop import side_file
from mrsocial.runtime.diagnostics import Diagnostics
from tests.support.running import SAMPLES

ATTEMPT = "_temporary/1/_temporary/attempt_17_0004_r_000002_1"


def share(partitions, counters=(), **diagnostics):
    return tally.as_line(partitions, tally.Tally(dict(counters), Diagnostics(**diagnostics)))


def test_shares_add_up_in_the_order_of_their_partitions():
    long = "skipping bad lines, such as josé's 100% list: " + "李" * 5000
    lines = [
        share([1], {"left": 0, "change": -(2**70)}, warnings=["later"], counts={"people": 4}),
        share([0, 2], {"left": 0, "change": 5}, warnings=[long], facts=["tabs"], counts={"people": 3}),
    ]
    counters, collected = tally.from_lines(lines, 3)
    assert counters == {"left": 0, "change": 5 - 2**70}
    assert (collected.warnings, collected.summary()) == ([long, "later"], "tabs; people: 7")


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ([], "missing or doubled"),
        ([share([0, 2])], "missing or doubled"),
        ([share([0, 2]), share([2])], "missing or doubled"),
        ([share([0, 2]), share([1]), share([1])], "missing or doubled"),
        ([share([0, 2]), share([1])[:-9]], "damaged"),
        ([b"[]"], "damaged"),
        ([share([0, 1, 2]).replace(b'"version": 1', b'"version": 2')], "another version"),
    ],
)
def test_a_tally_must_hold_each_partition_once(lines, cause):
    with pytest.raises(MrsocialError, match=cause):
        tally.from_lines(lines, 3)


@pytest.fixture
def install(tmp_path, monkeypatch):
    """A reducer's environment, and a function that gives its node a program."""
    (tmp_path / "bin").mkdir()
    monkeypatch.chdir(tmp_path)
    environment = {
        "PATH": str(tmp_path / "bin"),
        "CLASSPATH": "/jars/*",
        "mapreduce_admin_reduce_child_java_opts": "-cp /first.jar:$CLASSPATH",
        "mapreduce_job_user_name": "ada",
        "mapreduce_task_partition": "2",
        "mapreduce_task_output_dir": f"hdfs://host/jos?? $1/{ATTEMPT}",
        "mrsocial_tally_folder": "hdfs:///jos%C3%A9%20%241",
    }
    monkeypatch.setattr(os, "environ", environment)

    def program(name, script='printf "%s\\n" "$HADOOP_USER_NAME" "$@" >called; /bin/cat >>called'):
        (tmp_path / "bin" / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / "bin" / name).chmod(0o755)

    return program


@pytest.mark.parametrize(("name", "first"), [("java", ["-cp", "/first.jar:/jars/*"]), ("hadoop", ["fs"])])
def test_a_reducer_writes_into_its_attempts_folder_as_the_jobs_owner(install, tmp_path, name, first):
    install(name)
    side_file.leave(b"content")
    user, *arguments, target, content = (tmp_path / "called").read_text().split("\n")
    assert (user, arguments[: len(first)], content) == ("ada", first, "content")
    assert target == f"hdfs:///josé $1/{ATTEMPT}/_tally-00002"


def test_a_reducer_that_cannot_write_its_tally_fails_with_the_cause(install):
    install("java", "echo 'Picked up a thing' >&2; echo 'put: the quota is exceeded' >&2; exit 1")
    with pytest.raises(OSError, match="_tally-00002: put: the quota is exceeded"):
        side_file.leave(b"content")


class MRCounted(MRGraph):
    def steps(self):
        return [*super().steps(), MRStep(reducer=lambda key, values: ())]


@pytest.mark.parametrize(("kind", "from_end"), [(MRGraph, 1), (MRCounted, 2)])
def test_only_the_plans_last_step_leaves_a_tally(kind, from_end):
    job = kind(["-r", "hadoop", "--no-conf", "--partitions", "2", str(SAMPLES / "friendships.tsv")])
    with job.make_runner() as runner:
        steps = range(len(job.steps()))
        folders = [runner._jobconf_for_step(number).get(side_file.SETTING) for number in steps]
        (folder,) = filter(None, folders)
        assert folder == folders[-from_end] == runner._step_output_uri(steps[-from_end])
        files = {f"{folder}/_tally-*": io.BytesIO(share([0, 1], {"left": 3}))}
        runner.shell = SimpleNamespace(output_of=lambda _, glob, **how: nullcontext(files[glob]))
        assert runner._read_tally().counters == {"left": 3}
