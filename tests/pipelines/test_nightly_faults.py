"""Kills, failures and rival runs, on a local disk and on S3."""

import itertools
import json
import random
import time

import pytest

from mrsocial import report
from mrsocial.errors import MrsocialError
from mrsocial.storage import locate, locks, s3
from tests.support.aws import BUCKET
from tests.support.nights import FIRST, SECOND, Project, day_file
from tests.support.running import MRSOCIAL, output, process


@pytest.fixture
def on_s3(aws, tmp_path):
    return Project(tmp_path, f"s3://{BUCKET}")


@pytest.fixture(params=["disk", "s3"])
def project(request, tmp_path):
    return request.getfixturevalue("on_s3") if request.param == "s3" else Project(tmp_path)


def test_a_rerun_killed_at_any_change_resumes_to_the_same_bytes(project):
    logs, wanted, resumed = [day_file(FIRST).read_bytes(), day_file(SECOND).read_bytes()], [], set()
    for log in logs:
        project.log(FIRST, log)
        project.run()
        wanted.append(project.lasting_files())
    assert wanted[0] != wanted[1]

    # A process that talks to S3 is slow to start, so there only some of the moments are tried.
    for turn, change in enumerate(itertools.count(1, 4 if project.prefix else 1)):
        project.log(FIRST, logs[turn % 2])
        was_killed = project.run_killed(change)
        if "_SUCCESS" in (left := project.lasting_files()):
            assert left in wanted
        result = project.command("run", "--date", FIRST)
        assert result.status == 0, result.err
        assert project.lasting_files() == wanted[turn % 2]
        assert project.results.names() == [FIRST]
        resumed.add(result.err.partition("resumed after ")[2].strip())
        if not was_killed:
            break
    assert resumed >= ({"groups, central"} if project.prefix else {"", "groups", "groups, central"})


def test_a_resumed_run_repeats_only_what_is_unfinished_or_changed(project, monkeypatch):
    digested, digest = [], report.digest

    def failing_on_stats(command, *rest):
        digested.append(command)
        if command == "stats":
            raise MrsocialError("the disk is full")
        return digest(command, *rest)

    def attempt(**analyses):
        digested.clear()
        project.configure(analyses)
        return project.command("run", "--date", FIRST).status, digested

    monkeypatch.setattr(report, "digest", failing_on_stats)
    assert attempt(a="graph", b="cliques", c="stats") == (1, ["graph", "cliques", "stats"])
    assert attempt(a="graph", b="cliques --count", c="stats") == (1, ["cliques", "stats"])
    project.log(FIRST, b"x\ty\n", "late.tsv")
    assert attempt(a="graph", b="cliques --count", c="stats") == (1, ["graph", "cliques", "stats"])
    assert attempt(a="graph", d="friends") == (0, ["friends"])
    assert {name.split("/")[0] for name in project.files() if "/" in name} == {"a", "d"}


def test_a_failed_rerun_leaves_the_earlier_results_whole(project):
    project.run()
    before = project.files()
    project.log(FIRST, b"a\tb\nb\tc\nlonely\n", "b.tsv")
    result = project.command("run", "--date", FIRST)
    assert result.status == 1 and f"{project.logs}/{FIRST}/b.tsv, line 3" in result.err
    assert project.files() == before
    assert b"a later run failed" in project.command("status").out


def test_a_failure_while_publishing_puts_the_earlier_results_back(project, monkeypatch):
    project.run()
    before, kind = project.files(), type(project.results)
    move = kind.move_to

    def refusing_the_new(folder, target):
        if folder.text.endswith("/next"):
            raise OSError("refused")
        move(folder, target)

    with monkeypatch.context() as patch:
        patch.setattr(kind, "move_to", refusing_the_new)
        project.log(FIRST, b"a\tb\n")
        assert project.command("run", "--date", FIRST).status == 1
    assert project.files() == before
    assert project.run() == "finished"
    assert project.manifest()["analyses"]["groups"]["people"] == 2


def test_a_second_run_of_a_date_is_turned_away(project, monkeypatch):
    rivals, page = [], report.nightly_page

    def meanwhile(*nights):
        rivals.append(process([*MRSOCIAL, "nightly", "run", project.config, "--from", FIRST, "--to", SECOND]))
        return page(*nights)

    monkeypatch.setattr(report, "nightly_page", meanwhile)
    assert project.run() == "finished"
    assert rivals[0].status == 1 and f"{FIRST}: another run is at work" in rivals[0].err
    assert "_SUCCESS" in project.files(SECOND)


def lease(project, number, until):
    holder = {"version": 1, "host": "elsewhere", "process": 1, "token": "t", "until": until}
    (project.results / f"_work/{FIRST}.lock/{number}").write([json.dumps(holder).encode()])


def test_another_machines_lease_holds_until_it_lapses(on_s3):
    lease(on_s3, 1, time.time() + 100)
    assert "on elsewhere" in on_s3.command("run", "--date", FIRST).err
    lease(on_s3, 1, time.time() - 1)
    assert on_s3.run() == "finished"


def test_a_run_that_has_lost_its_lease_writes_no_more(on_s3, monkeypatch):
    monkeypatch.setattr(report, "nightly_page", lambda *_: lease(on_s3, 2, time.time() + 100) or "")
    assert "taken over" in on_s3.command("run", "--date", FIRST).err
    assert on_s3.files() == {}
    assert "2" in (on_s3.results / f"_work/{FIRST}.lock").names()


def test_a_lease_is_renewed_and_only_one_can_create_it(aws, monkeypatch):
    monkeypatch.setattr(locks, "RENEW_SECONDS", 0.01)
    folder = locate(f"s3://{BUCKET}/lock")
    with locks.locked(folder) as confirm:
        first = (folder / "1").read()
        assert any((folder / "1").read() != first for _ in range(1000))
        assert not (folder / "1").create(b"rival")
        confirm()
    assert folder.names() == []


def test_s3_inputs_match_as_local_ones_do(on_s3, aws):
    for key in ("_SUCCESS", ".a.crc", "_temporary/x", "sub/", "sub_$folder$"):
        aws.put(f"logs/{FIRST}/{key}", b"not\tinput\n")
    aws.put(f"logs/{FIRST}0/a.tsv", b"not\tinput\n")
    aws.put(f"logs/{FIRST}/sub/b.tsv", day_file(SECOND).read_bytes())
    for pattern in ("logs/{date}", "logs/{date}/", "logs/{date}/*", "l?gs/{date}/[as]*"):
        on_s3.configure({"all": "graph"}, input=f"s3://{BUCKET}/{pattern}")
        on_s3.run(FIRST, "--force")
        assert on_s3.files()["all/part-00000"] == output("graph", day_file(FIRST), day_file(SECOND))


def test_a_large_object_is_written_in_parts_or_not_at_all(aws, monkeypatch):
    monkeypatch.setattr(s3, "_PART_BYTES", 5 << 20)
    blocks, place = [b"", *[random.Random(1).randbytes(999_983)] * 12], locate(f"s3://{BUCKET}/large")
    with pytest.raises(ZeroDivisionError):
        place.write(blocks[n] if n < len(blocks) else 1 / 0 for n in itertools.count())
    assert place.read() is None
    place.write(blocks)
    assert place.read() == b"".join(blocks)


def test_a_missing_bucket_is_one_line(on_s3):
    on_s3.configure(output="s3://absent/results")
    result = on_s3.command("run", "--date", FIRST)
    assert (result.status, result.err.count("\n")) == (1, 1)
    assert "s3://absent/results" in result.err and "NoSuchBucket" in result.err
