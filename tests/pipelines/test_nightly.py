"""`nightly run` and `nightly status`."""

import hashlib
import os
import shutil

import pytest

from mrsocial import __version__, report
from mrsocial.formats import loading
from mrsocial.pipelines.cluster import Cluster
from tests.support.nights import ANALYSES, FIRST, SECOND, THIRD, Project, day_file
from tests.support.pages import words
from tests.support.running import ROOT, SAMPLES, cli, output


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path)


def calls_of(monkeypatch, owner, name):
    calls, real = [], getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *given, **named: calls.append(given) or real(*given, **named))
    return calls


def test_a_night_leaves_each_commands_own_output(project, tmp_path):
    assert project.run() == "finished"
    files = project.files()
    assert set(files) == {
        "groups/part-00000",
        "central/part-00000",
        "manifest.json",
        "report.html",
        "_SUCCESS",
    }
    for name, command in ANALYSES.items():
        assert files[f"{name}/part-00000"] == output(*command.split(), day_file(FIRST)) != b""
    written = {name: (tmp_path / "results" / FIRST / name).stat().st_mtime_ns for name in files}
    assert written["_SUCCESS"] == max(written.values())
    assert project.results.names() == [FIRST]


def test_the_manifest_records_inputs_options_and_counts(project):
    project.run()
    manifest, text = project.manifest(), day_file(FIRST).read_bytes()
    assert (manifest["version"], manifest["mrsocial"], manifest["date"]) == (1, __version__, FIRST)
    fingerprint = f"sha256:{hashlib.sha256(text).hexdigest()}"
    assert manifest["inputs"] == [
        {"path": f"logs/{FIRST}/a.tsv", "size": len(text), "fingerprint": fingerprint}
    ]
    central = manifest["analyses"]["central"]
    assert central["options"] == {"analysis": "closeness", "top": 5}
    assert (central["people"], central["friendships"]) == (len(set(text.split())), text.count(b"\n"))
    assert central["lines"] == 5
    assert 0 < central["seconds"] <= manifest["seconds"]


def test_every_analysis_gives_the_same_on_a_job_runner(project, tmp_path):
    (tmp_path / "staff.txt").write_text("Ada\nBo\n")
    pairs = (SAMPLES / "friendships.tsv").read_text().splitlines()
    both_ways = [*pairs, *("\t".join(pair.split("\t")[::-1]) for pair in pairs[:15])]
    project.log(FIRST, "".join(f"{pair}\t{1 + n / 64}\n" for n, pair in enumerate(both_ways)).encode())
    commands = [
        *("friends --people staff.txt", "cliques --output-format csv", "clusters", "closeness", "stats"),
        *("graph --core 2", "cliques --mutual", "graph --mutual", "min-cut --weighted", "max-clique --all"),
    ]
    project.configure(
        {
            f"a{n}": f"{command} --columns 1,2{',3' * ('weight' in command)}"
            for n, command in enumerate(commands)
        }
    )

    def results():
        counts = [(each["people"], each["friendships"]) for each in project.manifest()["analyses"].values()]
        return project.lasting_files(), counts

    project.run()
    embedded = results()
    assert project.run(FIRST, "-r", "inline", "--partitions", 3, "--force") == "finished"
    assert results() == embedded
    assert {each["runner"] for each in project.manifest()["analyses"].values()} == {"inline"}


def test_the_graph_is_cleaned_once_for_each_way_of_reading_it(project, monkeypatch):
    project.configure(
        {"a": "graph", "b": "graph --mutual", "c": "friends -k 1", "d": "friends -k 1 --mutual"}
    )
    loads = calls_of(monkeypatch, loading, "load_graph")
    project.run()
    assert [options.mutual for _, options, _ in loads] == [False, True]
    assert list(project.manifest()["analyses"]) == list("abcd")

    jobs = calls_of(monkeypatch, Cluster, "_run_until")
    project.run(SECOND, "-r", "inline")
    assert [isinstance(job.source, list) for _, job, *_ in jobs] == [True, False, False] * 2


def test_a_date_is_redone_only_when_its_input_or_options_change(project, tmp_path):
    (tmp_path / "staff.txt").write_text("1\n")
    analyses = {"near": "friends -k 1 --people staff.txt", "groups": "cliques"}
    project.configure(analyses)
    project.run()
    before, log = project.files(), tmp_path / "logs" / FIRST / "a.tsv"

    os.utime(log, (0, 0))
    project.configure({**analyses, "groups": "cliques --min-size 3 --threads 1"}, '[schedule]\nat = "03:00"')
    assert project.run() == project.run(FIRST, "-r", "inline") == "unchanged"
    assert project.files() == before

    def same_size_and_time():
        log.write_bytes(log.read_bytes().replace(b"7", b"8"))
        os.utime(log, (0, 0))

    for change in (
        same_size_and_time,
        lambda: project.log(FIRST, b"x\ty\n", "late.tsv"),
        lambda: (tmp_path / "staff.txt").write_text("2\n"),
        lambda: project.configure({**analyses, "groups": "cliques --min-size 4"}),
        lambda: (tmp_path / "results" / FIRST / "near/part-00000").unlink(),
        lambda: (tmp_path / "results" / FIRST / "manifest.json").write_text("{"),
        lambda: project.configure({"near": analyses["near"]}),
    ):
        change()
        assert [project.run(), project.run()] == ["finished", "unchanged"]
    assert "groups/part-00000" not in project.files()


def test_a_project_can_be_moved_to_a_name_with_wildcards(project, tmp_path_factory):
    project.run()
    moved = shutil.copytree(project.config.parent, tmp_path_factory.mktemp("moved") / "a [b] {date}*")
    assert b"unchanged" in output("nightly", "run", moved / "nightly.toml", "--date", FIRST)


def test_a_window_takes_the_last_days_and_warns_of_gaps(project):
    project.configure({"all": "graph"}, window=2)
    assert "no input at" in project.command("run", "--date", FIRST).err
    assert project.manifest()["warnings"]
    project.run(THIRD)
    assert project.files(THIRD)["all/part-00000"] == output("graph", day_file(SECOND), day_file(THIRD))
    assert project.command("run", "--date", "2026-03-04").status == 1


def test_dates_can_be_laid_out_in_other_ways(project):
    (project.logs / "2026/03/01.tsv").write([b"a\tb\n"])
    (project.logs / "fixed.tsv").write([b"b\tc\n"])
    project.configure({"all": "graph"}, input=["logs/{date:%Y/%m/%d}.tsv", "logs/fixed.tsv"])
    project.run()
    assert project.files()["all/part-00000"] == b"a\tb\nb\tc\n"
    assert project.command("run", "--date", SECOND).status == 1


@pytest.mark.parametrize("files", [{}, {"a.tsv": b""}, {"_SUCCESS": b"a b\n"}, {"a.tsv": b"# nothing\n"}])
def test_a_day_without_input_fails(project, files):
    for name, content in files.items():
        project.log("2026-04-01", content, name)
    result = project.command("run", "--date", "2026-04-01")
    assert result.status == 1
    assert "2026-04-01: " in result.err and "no input" in result.err
    assert project.files("2026-04-01") == {}


def test_a_backfill_goes_on_past_a_bad_date_and_status_shows_it(project):
    project.log(SECOND, b"a\tb\nb\tc\nlonely\n")
    result = project.command("run", "--from", FIRST, "--to", THIRD)
    assert result.status == 1
    assert [line.split(b"\t")[1] for line in result.out.splitlines()] == [b"finished", b"failed", b"finished"]
    assert "a.tsv, line 3" in result.err

    project.log("2026-03-05", b"a\tb\n")
    project.run("2026-03-05")
    rows = [line.split("\t") for line in project.command("status").out.decode().splitlines()]
    assert [row[1] for row in rows] == ["finished", "missing", "finished", "failed", "finished"]
    assert rows[0] == ["2026-03-05", "finished", "2 people, 1 friendships"]
    assert "line 3" in rows[3][2]


def test_the_report_gets_the_earlier_finished_nights(project, monkeypatch):
    project.run(THIRD)
    project.run(FIRST)
    pages = calls_of(monkeypatch, report, "nightly_page")
    project.run(SECOND)
    ((tonight, (earlier,)),) = pages
    assert (tonight.date, earlier.date) == (SECOND, FIRST)
    assert b"".join(earlier.results[0].lines()) == project.files()["groups/part-00000"]
    assert FIRST.encode() in project.files(SECOND)["report.html"]


def test_a_rerun_spares_files_that_are_not_ours(project):
    project.run()
    (project.results / FIRST / "notes.txt").write([b"mine"])
    result = project.command("run", "--date", FIRST, "--force")
    assert result.status == 1 and "notes.txt" in result.err
    assert project.files()["notes.txt"] == b"mine"


def test_results_are_never_taken_for_input(project):
    project.run()
    project.configure(input="[lr]*")
    assert "lies in the output" in project.command("run", "--date", SECOND).err


def test_a_scheduled_time_gives_the_date_in_the_schedules_zone(project):
    project.configure(tables='[schedule]\ntimezone = "Asia/Tokyo"')
    assert project.command("run", "--scheduled-time", "2026-03-02T17:00:00Z").out.startswith(SECOND.encode())


@pytest.mark.parametrize(
    "flags",
    [
        "",
        "--date 2026-02-30",
        "--date 20260301",
        "--date=",
        f"--from {FIRST}",
        f"--from {SECOND} --to {FIRST}",
        f"--date {FIRST} --to {SECOND}",
        f"--date {FIRST} --partitions 0",
        f"--date {FIRST} --frce",
    ],
)
def test_wrong_usage(project, flags):
    assert project.command("run", *flags.split()).status == 2
    assert project.results.names() == []


EMR = '[emr]\nname = "a"\nregion = "us-east-1"\nfolder = "s3://b/c"\n'


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        ({"version": 2, "novelty": 1}, "version: this mrsocial reads version 1, not 2"),
        ({"version": None}, "version: missing"),
        ({"version": True}, "version: must be a whole number"),
        ({"ouput": "x"}, "ouput: no such key; did you mean output?"),
        ({"input": 3}, "input: must be a string or a list, not 3"),
        ({"input": []}, "input: the list is empty"),
        ({"input": "logs/{day}"}, "input: {day} is neither"),
        ({"input": "gs://logs"}, "input: must be a path"),
        ({"output": "out/{date}"}, "output: must name one folder"),
        ({"window": 0}, "window: must be from 1"),
        ({"window": 2, "input": "logs"}, "window: needs {date}"),
        ({"analyses": {}}, "analyses: the table is empty"),
        ({"analyses": {"a": 1}}, "analyses.a: must be a string"),
        ({"analyses": {"a": ""}}, "analyses.a: it must start with a command"),
        ({"analyses": {"a": "queries"}}, "analyses.a: it must start with a command"),
        (
            {"analyses": {"a": "graph", "b": "cliques --min-sise 4"}},
            "analyses.b: cliques has no option --min-sise",
        ),
        ({"analyses": {"a": "cliques --help"}}, "analyses.a: cliques has no option --help"),
        ({"analyses": {"a": "cliques --min-size 0"}}, "analyses.a: --min-size must be at least 1"),
        ({"analyses": {"a": "friends -k two"}}, "analyses.a: Invalid value for '-k'"),
        ({"analyses": {"a": "cliques x.tsv"}}, "analyses.a: 'x.tsv' would be an input"),
        ({"analyses": {"a": "cliques -o x"}}, "analyses.a: -o does not belong here"),
        ({"analyses": {"a": "cliques 'x"}}, "analyses.a: No closing quotation"),
        ({"analyses": {"a": "graph", "b": "friends --people absent"}}, "analyses.b: "),
        ({"analyses": {'"../up"': "graph"}}, "analyses.../up: a name is"),
        ({"analyses": {"a": "graph", "A": "stats"}}, "analyses.A: another name differs only by case"),
        ({"tables": "[emr]"}, "emr.name: missing"),
        ({"tables": EMR + "workers = 2.5"}, "emr.workers: must be a whole number"),
        ({"tables": EMR + 'release = "emr-6.15.0"'}, "emr.release: must be a label from emr-7.1.0 on"),
        ({"tables": '[schedule]\nat = "25:00"'}, "schedule.at: must be a time"),
        ({"tables": '[schedule]\ntimezone = "Mars"'}, "schedule.timezone: must be a zone"),
        ({"tables": "oops"}, "Expected '='"),
    ],
)
def test_a_mistake_names_its_key_before_any_work(project, mistake, message):
    project.configure(**mistake)
    result = project.command("run", "--date", FIRST)
    assert (result.status, result.err.count("\n")) == (1, 1)
    assert f"{project.config}: {message}" in result.err
    assert project.results.names() == []


@pytest.fixture
def version_1(tmp_path):
    """A config and a finished date as version 1 wrote them. Never regenerate these."""
    return shutil.copytree(ROOT / "tests/fixtures/nightly_v1", tmp_path / "v1")


def test_version_1_results_are_still_current_and_still_compared(version_1):
    lines = output("nightly", "run", version_1 / "nightly.toml", "--from", FIRST, "--to", SECOND).splitlines()
    assert [line.split(b"\t")[1] for line in lines] == [b"unchanged", b"finished"]
    assert FIRST in (version_1 / "results" / SECOND / "report.html").read_text()


def test_a_later_versions_results_are_left_alone(version_1):
    manifest = version_1 / "results" / FIRST / "manifest.json"
    manifest.write_text('{"version": 2}')
    result = cli("nightly", "run", version_1 / "nightly.toml", "--date", FIRST, "--force")
    assert result.status == 1 and "reads version 1, not 2" in result.err
    assert manifest.read_text() == '{"version": 2}'


@pytest.mark.parametrize(
    ("analyses", "size"),
    [
        ({"close": "cliques --mutual", "all": "stats"}, "3 friendships"),
        ({"close": "cliques --mutual"}, "1 mutual friendships"),
    ],
)
def test_a_filtered_count_never_passes_for_the_nights(tmp_path, analyses, size):
    project = Project(tmp_path)
    project.configure(analyses)
    project.log(FIRST, b"a\tb\nb\ta\nb\tc\nc\td\n")
    project.run()
    assert project.command("status").out.decode() == f"{FIRST}\tfinished\t4 people, {size}\n"
    count, _, label = size.partition(" ")
    assert f"{label.capitalize()} {count} " in words(project.files()["report.html"].decode())


def test_nights_are_compared_wherever_the_config_is_named_from(tmp_path, monkeypatch):
    project = Project(tmp_path)
    project.configure({"near": "friends -k 1 --count --people chosen.txt"})
    (tmp_path / "chosen.txt").write_bytes(day_file(FIRST).read_bytes().splitlines()[-1].split(b"\t")[0])
    project.run()
    monkeypatch.chdir(tmp_path)
    output("nightly", "run", project.config.name, "--date", SECOND)
    assert "Not compared" not in words(project.files(SECOND)["report.html"].decode())
