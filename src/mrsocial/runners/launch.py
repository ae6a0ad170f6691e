"""What happens around a runner's own work: publishing its output, explaining a failure, and cleaning up."""

import os
import shutil
from contextlib import nullcontext
from pathlib import Path
from typing import Any

from mrjob.step import StepFailedException

from mrsocial import notes, progress, signals
from mrsocial.errors import InputError, MrsocialError, describe
from mrsocial.formats import text
from mrsocial.formats.sources import is_remote
from mrsocial.jobs import counters
from mrsocial.jobs.boot import cause_in
from mrsocial.jobs.client_log import DAMAGED_INPUT
from mrsocial.jobs.destination import Destination
from mrsocial.jobs.storage import storage_for


def extend(runner: Any, job: Any, destination: Destination | None, staging: Path) -> None:
    """Wrap a runner's `run` and `cleanup`, so that a program that calls them gets what the commands do."""
    plain_run, plain_cleanup = runner.run, runner.cleanup

    def run() -> None:
        with destination.drafted() if destination else nullcontext():
            try:
                plain_run()
            except StepFailedException as failure:  # mrjob's users expect this type, so it stays
                line = _reported_cause(runner, failure)
                cause = _exact_error(job, runner, line) or MrsocialError(line)
                failure.reason = str(cause)
                raise failure from cause
            except MrsocialError as error:  # the inline runner's tasks raise in this process
                raise _exact_error(job, runner, describe(error) or "") or error from None
        if destination:
            runner._output_dir = destination.uri
        counters.repeat_notes(runner.counters())

    def cleanup(mode: Any = None) -> None:
        with signals.held():
            shutil.rmtree(staging, ignore_errors=True)
            plain_cleanup(mode)

    runner.job, runner.run, runner.cleanup = job, run, cleanup


def run_to_end(runner: Any) -> None:
    """Run an extended runner. A failed step raises its cause, which is an error of one line."""
    try:
        runner.run()
    except StepFailedException as failure:
        raise failure.__cause__ or failure from None


def _reported_cause(runner: Any, failure: StepFailedException) -> str:
    """Our local and Hadoop runners give a reason. The EMR runner may have found one in a task's log."""
    if runner.alias in ("local", "hadoop"):
        return str(failure.reason)
    errors = (
        error.get("task_error", {}).get("message", "")
        for step in getattr(runner, "_log_interpretations", ())
        for error in step.get("task", {}).get("errors", ())
    )
    return next(filter(None, map(cause_in, errors)), str(failure))


def _exact_error(job: Any, runner: Any, line: str) -> InputError | None:
    """A task cannot number the lines of a later split, so the file that it blames is read again here."""
    if line == DAMAGED_INPUT:
        return _damaged_file(job, runner)
    staged = {os.path.basename(path): path for path in job.options.args if "://" not in path}
    for key, file in (job.briefing.files or {}).items():
        if line.startswith((f"{file.name}, line ", f"{file.name}: in the line ")):
            path = staged.get(key, file.name)
            try:
                with (
                    progress.activity(f"finding the bad line in {file.name}"),
                    storage_for(path, runner.fs).open(path) as stream,
                    notes.collecting(),
                ):
                    job.check_input(stream, file.name)
            except InputError as error:
                return error
    return None


def _damaged_file(job: Any, runner: Any) -> InputError | None:
    """Hadoop does not say which file it could not unpack, so they are unpacked here until one fails."""
    for file in (job.briefing.files or {}).values():
        if is_remote(file.name) and file.name.endswith((".gz", ".bz2")):
            try:
                with (
                    progress.activity(f"{DAMAGED_INPUT}; checking {file.name}"),
                    storage_for(file.name, runner.fs).open(file.name) as stream,
                ):
                    for _ in text.decompressed(text.chunks_of(stream), file.name)[1]:
                        pass
            except InputError as error:
                return error
    return None
