"""Run several dates: a backfill, or a scheduled run with the recent dates that it makes up.

A date that fails never stops the others. Each is reported as a `State` as soon as it ends.
"""

from collections.abc import Iterable, Iterator
from datetime import date, timedelta

from mrsocial.errors import NoInput, describe
from mrsocial.pipelines.nightly.archive import DateFolder, State, dates_in
from mrsocial.pipelines.nightly.config import Config
from mrsocial.pipelines.nightly.run import rewrite_report, run_night
from mrsocial.pipelines.runner import Runner
from mrsocial.runtime import diagnostics
from mrsocial.storage.locks import Busy

FAILED = "failed"


def run_dates(config: Config, nights: Iterable[date], runner: Runner, force: bool) -> Iterator[State]:
    for night in nights:
        yield _attempt(config, night, runner, force)[0]


def run_scheduled(config: Config, due: date, runner: Runner, force: bool) -> Iterator[State]:
    """The date that is due comes first, so that no other can use up its time before the deadline."""
    tonight, error = _attempt(config, due, runner, force)
    yield tonight
    if isinstance(error, Busy):  # the schedule has started two runs, and the other one makes up the dates
        return
    has_made_up = False
    for night in missing_dates(config, due):
        state, fault = _attempt(config, night, runner, force=False)
        # Neither is worth an alert each night: there is nothing to make up, or another run is doing it.
        if isinstance(fault, NoInput | Busy):
            diagnostics.warn(f"{night} was not made up: {state.detail}")
        else:
            has_made_up |= not fault
            yield state
    if has_made_up and not error:
        rewrite_report(config, due)


def missing_dates(config: Config, due: date) -> list[date]:
    """The unfinished dates within the config's limit, oldest first, from the first date that was ever run."""
    output = config.locate(config.output)
    if not (config.makes_up_dates and (known := dates_in(output, unfinished=True))):
        return []
    first_ever, limit = date.fromisoformat(known[-1]), config.schedule.catch_up_days
    age = (due - first_ever).days
    if age > limit and str(too_old := due - timedelta(limit + 1)) not in known:
        diagnostics.warn(f"{too_old} was never run, and is more than schedule.catch_up_days before {due}")
    days = (due - timedelta(back) for back in range(min(limit, age), 0, -1))
    return [day for day in days if not DateFolder(output, str(day)).finished()]


def _attempt(config: Config, night: date, runner: Runner, force: bool) -> tuple[State, Exception | None]:
    try:
        outcome = run_night(config, night, runner, force=force)
    except Exception as error:
        if (cause := describe(error)) is None:
            raise
        return State(str(night), FAILED, cause), error
    return State(str(night), outcome, (config.locate(config.output) / str(night)).text), None
