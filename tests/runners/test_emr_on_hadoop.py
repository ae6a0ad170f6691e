"""What EMR would be told to run, run on the test cluster with moto's S3.

Only the endpoints and the system's package install differ from AWS. pip needs its index.
"""

import json
import os
import shutil
import sys

import pytest

from mrsocial.storage import locate
from tests.support.aws import BUCKET, REGION, FakeEmr
from tests.support.hadoop import hadoop, new_folder
from tests.support.nights import FIRST, Project, day_file
from tests.support.running import cli, output, process

pytestmark = pytest.mark.hadoop

ANALYSES = {"near": "friends -k 1", "pairs": "graph --output-format csv"}
UBER = "mapreduce.job.ubertask.enable"

# What an EMR node has and this machine lacks.
STAND_INS = {
    "sudo": '[ "$1" = dnf ] || exec "$@"',
    "python3.11": f'exec {sys.executable} "$@"',
    "aws": f"""exec {sys.executable} -c 'import boto3, sys
assert sys.argv[1:3] == ["s3", "cp"]
boto3.client("s3").download_file(*sys.argv[3][5:].split("/", 1), sys.argv[4])' "$@" """,
    "hadoop-streaming": 'exec hadoop jar "$HADOOP_HOME"/share/hadoop/tools/lib/hadoop-streaming*.jar "$@"',
}


@pytest.fixture
def node(hadoop_on_moto, tmp_path, monkeypatch):
    commands = tmp_path / "bin"
    commands.mkdir()
    for name, line in STAND_INS.items():
        (commands / name).write_text(f"#!/bin/sh\n{line}\n")
        (commands / name).chmod(0o755)
    monkeypatch.setenv("PATH", f"{commands}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.chdir(commands)
    return tmp_path / "installed"


def succeed(command):
    result = process(command)
    assert result.status == 0, result.err
    return True


def test_the_stored_bootstrap_and_steps_give_the_embedded_results(node, aws, emr, tmp_path, monkeypatch):
    project = Project(tmp_path, f"s3://{BUCKET}")
    table = {"name": "a", "region": REGION, "folder": f"s3://{BUCKET}/ops", "install_dir": str(node)}
    keys = "".join(f'{key} = "{value}"\n' for key, value in table.items())
    project.configure(ANALYSES, f'[emr]\n{keys}jobconf = {{ "{UBER}" = true }}')
    output("nightly", "deploy", project.config)
    stored = aws.client("scheduler").get_schedule(Name="mrsocial-a")["Target"]["Input"]
    launch = json.loads(stored.replace("<aws.scheduler.scheduled-time>", "2026-03-02T02:00:00Z"))

    bootstrap = launch["BootstrapActions"][0]["ScriptBootstrapAction"]
    (tmp_path / "bootstrap").write_bytes(aws.get(bootstrap["Path"]))
    (tmp_path / "bootstrap").chmod(0o755)
    succeed([tmp_path / "bootstrap", *bootstrap["Args"]])
    succeed(launch["Steps"][0]["HadoopJarStep"]["Args"])
    on_hadoop = project.lasting_files()
    assert {each["runner"] for each in project.manifest()["analyses"].values()} == {"hadoop"}

    # The embedded run keeps its input and results on HDFS, which tests that storage too.
    home, logs = locate(new_folder()), tmp_path / "for-hdfs" / "logs"
    (logs / FIRST).mkdir(parents=True)
    shutil.copy(day_file(FIRST), logs / FIRST / "a [1].tsv")
    hadoop("fs", "-put", logs, home.text)
    project.configure(ANALYSES, input=f"{home}/logs/{{date}}/*", output=f"{home}/results")
    project.results = home / "results"
    assert project.run() == "finished"
    assert project.lasting_files() == on_hadoop
    assert on_hadoop["near/part-00000"] == output("friends", "-k", 1, day_file(FIRST))
    assert not (home / "results" / FIRST / "_SUCCESS").create(b"")

    # And a job's own step, as `-r emr` submits it.
    monkeypatch.setattr("mrsocial.runners.emr.runner.INSTALL_DIR", str(node))
    emr.run = succeed
    options = [*FakeEmr.OPTIONS, *FakeEmr.OWN_PLACES, "-D", f"{UBER}=true"]
    result = cli("friends", "-k", 1, f"s3://{BUCKET}/logs/{FIRST}", *options)
    assert result.out == on_hadoop["near/part-00000"], result.err
