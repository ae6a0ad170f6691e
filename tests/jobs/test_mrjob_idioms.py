"""What mrjob's guides show, on testing jobs and running them from code, works on ours."""

import io
import json
import shlex
import sys

import pytest
from mrjob.protocol import JSONValueProtocol
from mrjob.step import StepFailedException

from mrsocial.jobs.cliques import MRCliques
from mrsocial.runtime.references import resolve
from tests.support.running import ROOT, SAMPLES, cli, output, process

GRAPH, CONTEST = SAMPLES / "friendships.tsv", SAMPLES / "contest"

JOBS = {
    "graph:MRGraph": [GRAPH],
    "friends:MRFriends": ["-k", 3, GRAPH],
    "cliques:MRCliques": ["--min-size", 4, GRAPH],
    "peaktraffic:MRPeakTraffic": [SAMPLES / "traffic.log"],
    "max_clique:MRMaxClique": ["--all", GRAPH],
    "min_cut:MRMinCut": [GRAPH],
    "clusters:MRClusters": [GRAPH],
    "closeness:MRCloseness": ["--sample", 5, GRAPH],
    "path:MRPath": ["--from", "Ada", "--to", "Lou", GRAPH],
    "suggest:MRSuggest": ["--person", "Ada", "--person", "Lou", GRAPH],
    "queries:MRQueries": [CONTEST, CONTEST / "queries.txt"],
}
each_job = pytest.mark.parametrize("name", JOBS)


def job_and_result(name):
    module = name.partition(":")[0]
    job = resolve(f"mrsocial.jobs.{name}")([*map(str, JOBS[name]), "--no-conf"])
    return job, output(module.replace("_", "-"), *JOBS[name])


def parsed_output(job):
    with job.make_runner() as runner:
        runner.run()
        return list(job.parse_output(runner.cat_output()))


@each_job
def test_parse_output_gives_each_line_as_text(name):
    job, result = job_and_result(name)
    assert parsed_output(job) == [(None, line) for line in result.decode().split("\n")[:-1]] != []


def test_parse_output_follows_an_output_protocol():
    class AsObjects(MRCliques):
        OUTPUT_PROTOCOL = JSONValueProtocol

    run = [str(GRAPH), "--output-format", "jsonl"]
    with pytest.warns(match="only affects parse_output"):
        values = [value for _, value in parsed_output(AsObjects(run))]
    assert values == [json.loads(line) for line in output("cliques", *run).splitlines()]


@pytest.mark.parametrize("runner", ["inline", "local"])
def test_a_sandboxed_job_reads_its_own_standard_input(runner):
    job = MRCliques(["-r", runner, "--no-conf", "-"])
    job.sandbox(stdin=io.BytesIO(b"a b\nb c\nc a\n"))
    assert parsed_output(job) == [(None, "a\tb\tc")]


def test_a_sandbox_catches_all_that_run_job_prints(capfd):
    job = MRCliques(["--no-conf", "--quiet"]).sandbox(stdin=io.BytesIO(b"a b\nb c\nc a\n"))
    job.run_job()
    failing = MRCliques(["--no-conf", "--quiet", "absent"]).sandbox()
    with pytest.raises(SystemExit, match="1"):
        failing.run_job()
    assert job.stdout.getvalue() == b"a\tb\tc\n"
    assert failing.stderr.getvalue().startswith(b"mrsocial: absent: no such file")
    assert capfd.readouterr() == ("", "")


def test_a_job_can_be_run_twice_and_has_counters_for_each_step():
    job, result = job_and_result("cliques:MRCliques")
    for _ in range(2):
        with job.make_runner() as runner:
            runner.run()
            assert b"".join(runner.cat_output()) == result
            assert len(runner.counters()) == len(job.steps())


@each_job
def test_the_chain_of_mappers_and_reducers_run_by_hand(name):
    job, result = job_and_result(name)
    script = [sys.executable, ROOT / "jobs" / f"{name.partition(':')[0]}.py"]
    inputs = job.options.args
    flags = [word for word in map(str, JOBS[name]) if word not in inputs]
    stages = []
    for number, step in enumerate(job.steps()):
        side = [*map(str, script), *flags, f"--step-num={number}"]
        # Each stage of queries needs the questions, and reads its records from standard input.
        named = inputs if name.startswith("queries") else []
        if number == 0 or step.has_explicit_mapper:
            stages.append([*side, "--mapper", *(named if number else inputs)])
        if step.has_explicit_reducer:
            stages += [["sort"], [*side, "--reducer", *named]]
    assert process("export LC_ALL=C; " + " | ".join(map(shlex.join, stages)))[:2] == (0, result)


def by_hand(*arguments, stdin=b""):
    job = MRCliques([*map(str, arguments)]).sandbox(stdin=io.BytesIO(stdin))
    job.execute()
    return job.stdout.getvalue()


def test_a_side_reads_files_as_it_does_standard_input(tmp_path):
    mapped = by_hand("--mapper", GRAPH)
    assert mapped == by_hand("--mapper", stdin=GRAPH.read_bytes()) != b""
    (tmp_path / "mapped").write_bytes(mapped)
    assert by_hand("--reducer", tmp_path / "mapped") == by_hand("--reducer", stdin=mapped) != b""


@pytest.mark.parametrize(
    ("arguments", "words"),
    [(["--mapper", "absent"], "absent: no such file"), (["--mapper", "--step-num=9"], "from 0 to 5, not 9")],
)
def test_a_mistake_by_hand_is_one_line(arguments, words):
    result = process([sys.executable, ROOT / "jobs/cliques.py", *arguments])
    assert result.status and result.err.count("\n") == 1 and words in result.err


@pytest.fixture
def bad_file(tmp_path):
    (tmp_path / "bad.tsv").write_text("".join(f"{n}\t{n + 1}\n" for n in range(999)) + "alone\n1\t5\n")
    return tmp_path / "bad.tsv"


@pytest.mark.parametrize("runner", ["inline", "local"])
@pytest.mark.parametrize("module", ["cliques", "friends"])
def test_a_bad_line_in_a_job_run_as_a_module(module, runner, bad_file):
    result = process([sys.executable, "-m", f"mrsocial.jobs.{module}", "-r", runner, bad_file])
    assert (result.status, result.out) == (1, b"")
    assert result.err.splitlines()[-1].startswith(f"mrsocial: {bad_file}, line 1000: ")
    assert "Traceback" not in result.err


def test_a_program_catches_the_exception_that_mrjob_documents(bad_file):
    with pytest.raises(StepFailedException, match=r"bad\.tsv, line 1000"):
        parsed_output(MRCliques([str(bad_file), "-r", "local"]))


def test_what_cannot_work_is_refused():
    dataproc = process([sys.executable, ROOT / "jobs/cliques.py", "--quiet", "-r", "dataproc", GRAPH])
    assert dataproc.status == 2 and "the Dataproc runner is not supported" in dataproc.err
    side = cli("cliques", GRAPH, "-r", "inline", "--mapper")
    assert side.status == 2 and "run the job's script instead" in side.err


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (b"runners:\n  local: [\n", "line 3: not valid YAML"),
        (b"runners:\n\tlocal: {}\n", "line 2: not valid YAML"),
        (b"\xff\xfe\x00", "not valid YAML"),
        (b"just words", "the file must be a mapping"),
        (b"runners: [local]", "runners must be a mapping"),
        (b"runners: {local: 3}", "runners.local must be a mapping"),
        (b"runners: {local: {1: 2}}", "must be text"),
        (b"runners: {local: {jobconf: [a]}}", "jobconf must be a mapping"),
        (b"runners: {local: {cmdenv: {A: 1}}}", "cmdenv must be a mapping of names to quoted text"),
        (b"runners: {local: {num_cores: two}}", "num_cores must be a whole number"),
        (b"runners: {local: {local_tmp_dir: 5}}", "local_tmp_dir must be quoted text"),
        (b"runners: {local: {setup: [[1]]}}", "setup must be text"),
        (b"runners: {local: {cleanup: SOME}}", "cleanup must be one of"),
        (b"include: {a: b}", "include must be text"),
        (b"include: absent.conf", "absent.conf: No such file"),
    ],
)
def test_a_malformed_conf_is_one_line(text, words, tmp_path):
    (tmp_path / "mrjob.conf").write_bytes(text)
    result = cli("cliques", GRAPH, "-r", "local", "-c", tmp_path / "mrjob.conf")
    assert result.status and (result.out, result.err.count("\n")) == (b"", 1)
    assert words in result.err and str(tmp_path) in result.err


@pytest.mark.parametrize("runner", ["inline", "hadoop", "emr"])
def test_every_runner_checks_the_conf_that_it_finds(runner, aws, tmp_path, monkeypatch):
    (tmp_path / "found.conf").write_text("runners: [")
    monkeypatch.setenv("MRJOB_CONF", str(tmp_path / "found.conf"))
    script = process([sys.executable, ROOT / "jobs/cliques.py", "--quiet", GRAPH, "-r", runner])
    for result in (script, cli("stats", GRAPH, "-r", runner)):
        assert (result.status, result.err.count("\n")) == (1, 1)
        assert "found.conf, line 1: not valid YAML" in result.err


def test_a_misspelt_option_in_the_conf_is_a_warning(tmp_path):
    (tmp_path / "mrjob.conf").write_text("runners: {inline: {num_cors: 1}}")
    result = cli("graph", GRAPH, "-r", "inline", "-c", tmp_path / "mrjob.conf")
    assert result.status == 0 and "mrjob ignores the option num_cors" in result.err
