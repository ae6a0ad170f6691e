"""Loops and a night on Hadoop, with a client whose log has no counters, and a launcher that is killed."""

import json
import os
import shutil
import subprocess

import pytest

from tests.support.hadoop import UBER, fake_hadoop, hadoop, names_in, new_folder, wait_for
from tests.support.nights import FIRST, Project
from tests.support.running import MRSOCIAL, cli, process

pytestmark = pytest.mark.hadoop

GRAPH = b"a\tb\nb\tc\nc\td\nalone\n"


@pytest.fixture
def silent(tmp_path, monkeypatch):
    """The options for a `hadoop` whose jobs log nothing."""
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))
    script = f'[ "$1" != jar ] || exec >/dev/null 2>&1\nexec {shutil.which("hadoop")} "$@"'
    return ["-r", "hadoop", *UBER, "--hadoop-bin", fake_hadoop(tmp_path, script)]


def test_a_loop_needs_no_log_and_nothing_of_the_nodes(tmp_path, silent):
    home = new_folder()  # in which the user yarn may not write
    (tmp_path / "graph").write_bytes(GRAPH)
    words, out = ["stats", tmp_path / "graph", "--skip-bad-lines"], f"{home}/josé 1"
    nodes = ["HADOOP_USER_NAME=yarn", "HADOOP_HOME=/none", f"PATH={os.defpath}"]
    options = [*silent, *(f"--cmdenv={each}" for each in nodes), "--hadoop-tmp-dir", f"{home}/tmp"]
    stored = process([*MRSOCIAL, *words, *options, "-o", out])
    embedded = cli(*words)
    assert stored.status == 0, stored.err
    assert hadoop("fs", "-cat", f"{out}/part-*") == embedded.out
    assert "warning" in embedded.err and stored.err == embedded.err.replace("; lines written: 8", "")
    assert names_in(home) == ["josé 1", "josé 1/_SUCCESS", "josé 1/part-00000", "tmp"]


@pytest.mark.slow
def test_a_night_needs_no_log(tmp_path, silent):
    project = Project(tmp_path)
    project.configure({"shape": "stats", "groups": "cliques --count"})
    project.run()
    embedded = project.lasting_files()
    project.run(FIRST, "--force", *silent)
    on_hadoop = project.lasting_files()
    assert on_hadoop.pop("report.html") and embedded.pop("report.html") and on_hadoop == embedded


@pytest.mark.slow
def test_a_launcher_that_is_killed_goes_on_from_the_last_finished_step(tmp_path):
    home = new_folder()
    graph, scratch, journals = tmp_path / "graph", tmp_path / "tmp", tmp_path / "state/mrsocial/loops"
    graph.write_bytes(GRAPH)
    scratch.mkdir()
    hadoop("fs", "-put", graph, f"{home}/graph")
    words = ["pagerank", "--damping", "0.001", "--partitioned", "--skip-bad-lines"]
    command = [*MRSOCIAL, *words, f"{home}/graph", "-r", "hadoop", *UBER, "--hadoop-tmp-dir", f"{home}/tmp"]
    environment = {**os.environ, "XDG_STATE_HOME": str(tmp_path / "state"), "TMPDIR": str(scratch)}

    def is_inside_a_round():
        saved = [json.loads(path.read_bytes()) for path in journals.glob("*.json")]
        return any(each["begun"] and each["begun"]["steps"] > 1 and each["running"] for each in saved)

    with subprocess.Popen(command, env=environment) as launcher:
        try:
            wait_for(is_inside_a_round, launcher)
        finally:
            launcher.kill()
    resumed, unbroken = process([*command, "-v"], env=environment), cli(*words, graph, "-r", "inline")
    assert (resumed.status, resumed.out) == (0, unbroken.out), resumed.err
    said = [line for line in resumed.err.splitlines(keepends=True) if line.startswith("mrsocial: ")]
    assert said[0] == "mrsocial: resuming from the last finished round of an earlier run; steps done: 4\n"
    assert "".join(said[1:]).replace(f"{home}/graph", str(graph)) == unbroken.err
    assert resumed.err.count("Running job:") == 3
    assert names_in(home) == ["graph", "tmp"] and not [*scratch.iterdir(), *journals.glob("*")]
