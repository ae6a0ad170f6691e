"""A scheduled run also does the recent dates that are missing."""

from contextlib import contextmanager
from datetime import UTC, date, datetime, timedelta

import pytest

from mrsocial.pipelines.nightly import archive, run
from mrsocial.pipelines.nightly.config import Schedule
from mrsocial.runtime.signals import Stopped
from mrsocial.storage.locks import Busy
from tests.support.nights import FIRST, SECOND, THIRD, Project, day_file
from tests.support.pages import words

FOURTH, FIFTH, SIXTH = (f"2026-03-0{day}" for day in (4, 5, 6))
ANALYSES = {"all": "graph"}
MALFORMED = b"a\tb\nc\td\nlonely\n"


@pytest.fixture
def project(tmp_path):
    project = Project(tmp_path)
    project.configure(ANALYSES)
    for day in (FOURTH, FIFTH, SIXTH):
        project.log(day, day_file(FIRST).read_bytes())
    return project


def scheduled(project, day, *flags):
    moment = f"{date.fromisoformat(day) + timedelta(1)}T02:00:00Z"
    return project.command("run", "--scheduled-time", moment, *flags)


def states(result):
    return [tuple(line.split("\t")[:2]) for line in result.out.decode().splitlines()]


def finished(*days):
    return [(day, "finished") for day in days]


def test_the_date_that_the_clocks_skipped_is_made_up_as_if_it_had_run(project):
    project.configure(ANALYSES, '[schedule]\ntimezone = "Europe/Paris"')
    days = ["2026-03-27", "2026-03-28", "2026-03-29"]
    for day, source in zip(days, (FIRST, SECOND, THIRD), strict=True):
        project.log(day, day_file(source).read_bytes())
    project.command("run", "--scheduled-time", "2026-03-28T01:00:00Z")
    result = project.command("run", "--scheduled-time", "2026-03-30T00:00:00Z")
    assert (result.status, states(result)) == (0, finished(days[2], days[1]))
    made_up = [project.lasting_files(day) for day in days]
    assert f"since {days[1]}" in words(made_up[2]["report.html"].decode())

    project.results.remove()
    project.command("run", "--from", days[0], "--to", days[2])
    assert made_up == [project.lasting_files(day) for day in days]


@pytest.mark.parametrize(
    ("key", "made_up"),
    [
        ("", [THIRD, FOURTH, FIFTH]),
        ("catch_up_days = 0", []),
        ("catch_up_days = 366", [SECOND, THIRD, FOURTH, FIFTH]),
    ],
)
def test_the_limit(project, key, made_up):
    project.configure(ANALYSES, f"[schedule]\n{key}")
    project.run()
    result = scheduled(project, SIXTH)
    assert states(result) == finished(SIXTH, *made_up)
    assert (f"warning: {SECOND} was never run" in result.err) == (not key)
    assert states(scheduled(project, SIXTH)) == [(SIXTH, "unchanged")]


def test_a_first_night_a_named_date_and_undated_input_make_up_nothing(project):
    assert states(scheduled(project, SECOND)) == finished(SECOND)
    assert states(project.command("run", "--date", FOURTH)) == finished(FOURTH)
    project.configure(ANALYSES, input=f"logs/{FIRST}")
    assert states(scheduled(project, FIFTH)) == finished(FIFTH)


def test_failed_and_damaged_dates_are_done_again_and_finished_ones_are_left(project):
    project.log(FIRST, MALFORMED)
    project.command("run", "--from", FIRST, "--to", THIRD)
    (project.results / SECOND / "all").remove()
    for day in (FIRST, THIRD):
        project.log(day, b"a\tb\n")
    before = project.files(THIRD)
    assert states(scheduled(project, FOURTH, "--force")) == finished(FOURTH, FIRST, SECOND)
    assert project.files(THIRD) == before


def test_a_failure_costs_no_other_date_and_fails_the_run(project):
    project.run()
    project.log(SECOND, MALFORMED)
    result = scheduled(project, FOURTH)
    assert states(result) == [(FOURTH, "finished"), (SECOND, "failed"), (THIRD, "finished")]
    assert result.status == 1 and f"1 of 3 dates failed, first {SECOND}: " in result.err

    project.log(SECOND, b"a\tb\n")
    project.log(FIFTH, MALFORMED)
    result = scheduled(project, FIFTH)
    assert states(result) == finished(SECOND)
    assert result.status == 1 and f"1 of 2 dates failed, first {FIFTH}: " in result.err


def test_a_date_without_input_is_only_a_warning(project):
    project.run()
    (project.logs / SECOND).remove()
    project.log(THIRD, b"# nobody\n")
    result = scheduled(project, FOURTH)
    assert (result.status, states(result)) == (0, finished(FOURTH))
    assert all(f"warning: {day} was not made up: no input" in result.err for day in (SECOND, THIRD))


def test_dates_are_left_to_a_run_that_holds_them(project, monkeypatch):
    real = archive.locked

    @contextmanager
    def locked(place):
        if THIRD in place.text:
            raise Busy("another run is at work on it")
        with real(place) as confirm:
            yield confirm

    project.run()
    monkeypatch.setattr(archive, "locked", locked)
    twin = scheduled(project, THIRD)
    assert (twin.status, states(twin)) == (1, [])
    result = scheduled(project, FOURTH)
    assert (result.status, states(result)) == (0, finished(FOURTH, SECOND))
    assert f"{THIRD} was not made up: another run" in result.err


def test_the_deadline_finds_tonight_finished_and_the_next_run_goes_on(project, monkeypatch):
    real = run.find_inputs

    def find_inputs(config, night):
        if str(night) == SECOND:
            raise Stopped
        return real(config, night)

    project.run()
    with monkeypatch.context() as patch, pytest.raises(Stopped):
        patch.setattr(run, "find_inputs", find_inputs)
        scheduled(project, THIRD)
    assert states(project.command("status")) == [(THIRD, "finished"), (SECOND, "failed"), (FIRST, "finished")]
    assert states(scheduled(project, FOURTH)) == finished(FOURTH, SECOND)


def test_cron_gives_the_time_as_now(project):
    days = [str(datetime.now(UTC).date() - timedelta(back)) for back in range(4)]
    for day in days:
        project.log(day, b"a\tb\n")
    project.run(days[3])
    result = states(project.command("run", "--scheduled-time", "now"))
    assert result in (finished(days[1], days[2]), finished(days[0], days[2], days[1]))  # past midnight
    assert project.command("run", "--scheduled-time", "soon").status == 2


@pytest.mark.parametrize(
    ("zone", "at", "day"),
    [
        ("Europe/Paris", "02:00", date(2026, 3, 29)),
        ("Europe/Paris", "03:00", None),
        ("Europe/London", "02:00", None),
        ("America/New_York", "2:59", date(2026, 3, 8)),
        ("America/New_York", "01:30", None),  # it comes twice in November
        ("America/Santiago", "00:00", date(2026, 9, 6)),
        ("Australia/Lord_Howe", "02:15", date(2026, 10, 4)),
        ("UTC", "02:00", None),
    ],
)
def test_which_times_the_clocks_skip(zone, at, day):
    assert Schedule(at, zone).first_skipped_day(date(2026, 1, 1)) == day
