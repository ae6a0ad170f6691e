"""What was written against a release, or stored with it, still works. Never edit a fixture to pass."""

import json
import sys

import pytest

from mrsocial.pipelines.nightly.graphs import cleaned_graph
from mrsocial.pipelines.runner import Runner
from mrsocial.storage import locate
from tests.releases import RELEASES, run_line, working_copy
from tests.support.nights import FIRST, SECOND
from tests.support.pages import words
from tests.support.running import cli, output, process, transcript

TRANSCRIPTS = [path for release in RELEASES for path in sorted(release.glob("transcripts/*"))]


@pytest.fixture(params=RELEASES, ids=lambda release: release.name)
def release(request, tmp_path):
    return working_copy(request.param, tmp_path, sys.executable)


@pytest.mark.parametrize("path", TRANSCRIPTS, ids=lambda path: f"{path.parents[1].name}-{path.stem}")
def test_recorded_commands_print_what_they_did(path, tmp_path, aws):
    folder, recorded = working_copy(path.parents[1], tmp_path, sys.executable), transcript(path.read_text())
    assert recorded
    for line, printed in recorded:
        result = run_line(line, folder, sys.executable)
        assert (result.status, result.out.decode()) == (0, printed), f"{line}\n{result.err}"
        assert "Traceback" not in result.err


def test_a_saved_pipe_fails_without_one_of_its_files(release):
    (release / "inputs/more.txt").unlink()
    result = run_line("sh stored/pipes/cliques.sh", release, sys.executable)
    assert (result.status, result.out) == (1, b"")
    assert "mrsocial: inputs/more.txt: No such file" in result.err


@pytest.mark.parametrize("output_format", ["tsv", "csv", "jsonl"])
def test_a_stored_night_is_left_as_it_is_and_the_next_report_builds_on_it(release, output_format):
    results = release / "stored/nightly" / output_format

    def stored():
        return {path: path.read_bytes() for path in (results / FIRST).rglob("*") if path.is_file()}

    before = stored()
    result = cli("nightly", "run", f"{results}.toml", "--from", FIRST, "--to", SECOND)
    assert [line.split(b"\t")[1] for line in result.out.splitlines()] == [b"unchanged", b"finished"]
    assert (result.err, stored()) == ("", before)

    page = words((results / SECOND / "report.html").read_text())
    assert f"since {FIRST}" in page and "Not compared" not in page
    # Ada and Bo fall out, which splits their clique in two, and Ivy arrives with two more.
    assert "4 cliques formed, 1 dissolved" in page
    assert "22, from 19" in page


def stored_step(release):
    """The step of the release's schedule on the first night, once its config and input are on S3."""
    step = (release / "stored/emr-step.json").read_text()
    step = step.replace("<aws.scheduler.scheduled-time>", f"{SECOND}T01:00:00Z")
    arguments = json.loads(step.replace("/opt/mrsocial/bin/python", sys.executable))
    locate(arguments[arguments.index("run") + 1]).write([(release / "inputs/emr.toml").read_bytes()])
    locate(f"s3://graphs/logs/{FIRST}/a.tsv").write([(release / f"inputs/days/{FIRST}.tsv").read_bytes()])
    return arguments


def assert_night_is_on_s3(release, aws):
    expected = output("friends", "-k", 1, release / f"inputs/days/{FIRST}.tsv")
    assert aws.get(f"results/{FIRST}/near/part-00000") == expected
    assert f"results/{FIRST}/_SUCCESS" in aws.keys(f"results/{FIRST}/")


def test_a_deployed_schedules_options_still_reach_the_hadoop_runner(release, aws, monkeypatch):
    arguments, runners = stored_step(release), []

    def without_a_cluster(runner, *night):
        runners.append(runner.idle())
        return cleaned_graph(Runner(), *night)

    monkeypatch.setattr("mrsocial.pipelines.nightly.run.cleaned_graph", without_a_cluster)
    output(*arguments[arguments.index("nightly") :])
    assert_night_is_on_s3(release, aws)
    assert [(each.alias, each._opts["python_bin"]) for each in runners] == [("hadoop", [sys.executable])]


@pytest.mark.hadoop
def test_a_deployed_schedules_step_runs_as_stored(release, aws, hadoop_on_moto):
    result = process(stored_step(release))
    assert result.status == 0, result.err
    assert_night_is_on_s3(release, aws)
