"""The parts of a Hadoop run that need no Java: what a node runs, settings, storage and the client's log."""

import io
import json
import os
import re
import sys
import zipfile

import pytest
from mrjob.parse import parse_mr_job_stderr

from mrsocial.errors import UsageError
from mrsocial.jobs.cliques import MRCliques
from mrsocial.jobs.graph import MRGraph
from mrsocial.runners import boot, bundle
from mrsocial.runners.task import _report_counters
from mrsocial.runtime import diagnostics
from mrsocial.streaming import counters, relay
from tests.support.hadoop import fake_hadoop, make_python
from tests.support.running import MRSOCIAL, ROOT, SAMPLES, output, process

FRIENDSHIPS = SAMPLES / "friendships.tsv"


@pytest.fixture
def node(tmp_path):
    """A task's folder as YARN lays it out, and a function that runs the first mapper of `graph` there."""
    zipfile.ZipFile(io.BytesIO(bundle.archive())).extractall(tmp_path / boot.BUNDLE)
    (tmp_path / "mrsocial-boot.py").symlink_to(boot.__file__)
    (tmp_path / "graph.py").symlink_to(ROOT / "jobs" / "graph.py")
    config, _ = MRGraph([]).task_config.save(tmp_path)

    def run(python, text=b"Ada\tBo\n", **variables):
        runner = MRGraph(["-r", "hadoop", "--no-conf", "--python-bin", str(python)]).idle_runner()
        (tmp_path / "task.sh").write_text(runner.task_script())
        environment = {"PATH": os.defpath, **variables}
        command = ["sh", "task.sh", "graph.py", "--mapper", "--task-config", config]
        return process(command, cwd=tmp_path, input=text, env=environment)

    return run


def test_the_bundle_runs_on_a_bare_python_without_compiling(node, bare_python):
    assert process([bare_python, "-c", "import mrjob"]).status == 1
    task = node(bare_python, PYTHONVERBOSE="1")
    assert task.status == 0 and b"\tAda\tBo\n" in output("stage", "show", stdin=task.out)
    loaded = [
        line for line in task.err.splitlines() if line.startswith("# code object") and boot.BUNDLE in line
    ]
    assert loaded and all(line.endswith(".pyc'") for line in loaded)


def failure_line(task):
    (line,) = [line for line in set(task.err.splitlines()) if line.startswith(boot.FAILURE_PREFIX)]
    return line


def test_unfit_nodes_say_what_to_do(node, bare_python, tmp_path):
    def refusal(*arguments, **variables):
        task = node(*arguments, **variables)
        assert (task.status, task.out) == (boot.UNUSABLE_PYTHON, b"") and "Traceback" not in task.err
        return failure_line(task)

    assert "has no /opt/none/python; install Python 3.11" in refusal("/opt/none/python")
    assert "cannot import NumPy; install it" in refusal(make_python(tmp_path / "empty", with_numpy=False))

    (tmp_path / "sitecustomize.py").write_text(
        "import sys; sys.version_info = (3, 9); sys.version = '3.9.18'"
    )
    assert "is Python 3.9.18; install 3.11" in refusal(bare_python, PYTHONPATH=str(tmp_path))

    for kernel in (tmp_path / boot.BUNDLE).glob("mrsocial/kernels/*/*.so"):
        code = kernel.read_bytes()
        kernel.write_bytes(code[:18] + b"\x02\0" + code[20:])  # in an ELF header, this says SPARC
    assert "launch from a machine with the nodes' CPU" in refusal(bare_python)

    (tmp_path / boot.BUNDLE).rename(tmp_path / "not-shipped")
    assert "install it there, or drop --no-bootstrap-mrjob" in refusal(bare_python)


def test_bad_input_ends_a_task_with_a_status_of_its_own(node, bare_python):
    task = node(bare_python, b"a\tb\n" * 300 + b"c\n")
    assert task.status == boot.LASTING_FAULT and "line 301: expected two names" in failure_line(task)


def test_a_task_leaves_its_cause_as_the_jobs_user(node, bare_python, tmp_path):
    (tmp_path / "bin").mkdir()
    fake_hadoop(
        tmp_path / "bin", f'[ "$2" != -put ] || {{ echo "$HADOOP_USER_NAME $4"; cat; }} >{tmp_path}/put'
    )
    variables = {"mapreduce_job_user_name": "alice", "mapreduce_task_attempt_id": "attempt_1"}
    node(
        bare_python, b"a\tb\n" * 300 + b"c\n", HADOOP_HOME=str(tmp_path), HADOOP_USER_NAME="yarn", **variables
    )
    assert re.fullmatch(
        r"alice hdfs://\S+/failure-attempt_1\n.*line 301: .*\n", (tmp_path / "put").read_text()
    )


def step_settings(*arguments, partitions=("--partitions", "5")):
    job = MRCliques(["-r", "hadoop", *partitions, *map(str, arguments), str(FRIENDSHIPS)])
    with diagnostics.collecting(), job.make_runner() as runner:
        return [runner._jobconf_for_step(number) for number in range(len(job.steps()))]


def test_steps_have_names_reducers_and_room_for_python():
    first, *_, last = step_settings("--no-conf")
    assert first["mapreduce.job.name"] == "cliques 1/6: number the people"
    assert (first["mapreduce.job.reduces"], last["mapreduce.job.reduces"]) == ("5", "5")
    assert (first["mapreduce.reduce.memory.mb"], first["mapreduce.reduce.java.opts"]) == ("2048", "-Xmx512m")


def test_the_users_settings_win_but_results_keep_a_reducer_for_each_range(tmp_path):
    jobconf = {"mapred.reduce.tasks": 2, "mapreduce.map.java.opts": "-Xmx99m"}
    (tmp_path / "mrjob.conf").write_text(json.dumps({"runners": {"hadoop": {"jobconf": jobconf}}}))
    first, *_, last = step_settings("-c", tmp_path / "mrjob.conf", "-D", "mapreduce.reduce.memory.mb=8000")
    assert (first["mapreduce.job.reduces"], last["mapreduce.job.reduces"]) == ("2", "5")
    assert "mapred.reduce.tasks" not in last
    assert first["mapreduce.map.java.opts"] == "-Xmx99m"
    assert (first["mapreduce.reduce.memory.mb"], first["mapreduce.reduce.java.opts"]) == ("8000", "-Xmx2000m")
    with pytest.raises(UsageError, match="reduces must be a whole number above 0"):
        step_settings("--no-conf", "-D", "mapreduce.job.reduces=0")


@pytest.mark.parametrize("source", [FRIENDSHIPS, "hdfs:///logs"])
def test_a_missing_hadoop_is_one_line(source, tmp_path):
    result = process([*MRSOCIAL, "cliques", source, "-r", "hadoop"], env={"PATH": str(tmp_path)})
    line = (
        "mrsocial: the command 'hadoop' was not found; put it on PATH, or set HADOOP_HOME or --hadoop-bin\n"
    )
    assert result == (1, b"", line)


def test_the_diagnostics_of_several_last_tasks_come_back_through_counters():
    job, warning = MRGraph([]).sandbox(), "skipping bad lines, such as josé's 100% list: " + "李" * 30
    counters.totals.clear()
    for people, warnings in ((3, [warning]), (4, [warning, "x" * 5000])):
        with diagnostics.collecting() as collected:
            diagnostics.count("people", people)
            for text in warnings:
                diagnostics.warn(text)
        _report_counters(job, relay.as_counters(collected))
    assert job.stderr.getvalue().isascii()
    reported = parse_mr_job_stderr(job.stderr.getvalue())["counters"]
    assert all(len(name) <= 64 for group in reported.values() for name in group)
    with diagnostics.collecting() as replayed:
        relay.replay_counters([reported])
    assert (replayed.warnings, replayed.summary()) == ([warning], "people: 7; warnings not shown: 1")


def test_a_script_replaces_its_output_only_when_told_and_only_on_success(tmp_path):
    out, bad = tmp_path / "out", tmp_path / "bad"
    out.mkdir()
    (out / "part-00009").write_text("earlier\n")
    bad.write_text("a\tb\n" * 300 + "c\n")
    script = [sys.executable, ROOT / "jobs" / "graph.py", "-q", "--output-dir", out]
    assert "--overwrite replaces them" in process([*script, FRIENDSHIPS]).err
    assert "line 301" in process([*script, bad, "--overwrite"]).err
    assert sorted(os.listdir(tmp_path)) == ["bad", "out"] and os.listdir(out) == ["part-00009"]

    assert process([*script, FRIENDSHIPS, "--overwrite", "--cat-output"]).out == output("graph", FRIENDSHIPS)
    assert sorted(os.listdir(tmp_path)) == ["bad", "out"] and not (out / "part-00009").exists()

    (out / "thesis.tex").touch()
    assert (
        "holds thesis.tex, which is no part of a result" in process([*script, FRIENDSHIPS, "--overwrite"]).err
    )


@pytest.mark.parametrize(("partitions", "reducers"), [(3, "2"), (41, "6")])
def test_default_partitions_share_reducers_except_for_the_result(monkeypatch, partitions, reducers):
    monkeypatch.setattr("mrsocial.runners.inputs.staging.default_partitions", lambda size: partitions)
    *steps, last = step_settings("--no-conf", partitions=[])
    assert {step["mapreduce.job.reduces"] for step in steps} == {reducers}
    assert last["mapreduce.job.reduces"] == str(partitions)
