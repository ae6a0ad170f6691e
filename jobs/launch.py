"""Run a job to its end, and turn its failure into one line."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from mrjob.step import StepFailedException

from mrsocial import notes, progress
from mrsocial.errors import InputError, MrsocialError, describe
from mrsocial.formats import text
from mrsocial.jobs import counters
from mrsocial.jobs.boot import FAILURE_PREFIX
from mrsocial.jobs.client_log import DAMAGED_INPUT
from mrsocial.jobs.destination import Destination
from mrsocial.jobs.storage import is_remote, storage_for


@contextmanager
def finished(job: Any) -> Iterator[Any]:
    """The job's runner, once it has run. Leaving the block removes its temporary output."""
    with ExitStack() as cleanup:
        if given := job.options.output_dir:
            destination = Destination(given, job.idle_runner(), job.options.overwrite)
            with destination.drafted() as draft:
                job.options.output_dir = draft
                runner = _run(job, cleanup.enter_context(job.make_runner()))
            runner._output_dir = job.options.output_dir = destination.uri
        else:
            runner = _run(job, cleanup.enter_context(job.make_runner()))
        counters.repeat_notes(runner.counters())
        yield runner


def _run(job: Any, runner: Any) -> Any:
    try:
        runner.run()
    except StepFailedException as failure:
        line = failure.reason if runner.alias == "hadoop" else _task_error(runner) or str(failure)
        raise _exact_error(job, runner, line) from None
    except Exception as error:  # the inline runner's tasks raise in this process
        if (line := describe(error)) is None:
            raise
        raise _exact_error(job, runner, line) from None
    return runner


def _task_error(runner: Any) -> str | None:
    for log in _task_logs(runner):
        lines = [line for line in log.splitlines() if not line.startswith("reporter:")]
        for line in lines:
            if line.startswith(FAILURE_PREFIX):
                return line.removeprefix(FAILURE_PREFIX)
        if any(line.startswith("Traceback") for line in lines):
            return f"a task failed: {lines[-1]}"
    return None


def _task_logs(runner: Any) -> Iterator[str]:
    """The local runner's tasks' standard error, or what the EMR runner has found of theirs."""
    for path in sorted(Path(runner._get_local_tmp_dir()).glob("step/*/*/*/stderr")):
        yield path.read_text(errors="replace")
    for step in getattr(runner, "_log_interpretations", ()):
        for error in step.get("task", {}).get("errors", ()):
            yield error.get("task_error", {}).get("message", "")


def _exact_error(job: Any, runner: Any, line: str) -> MrsocialError:
    """A task cannot number the lines of a later split, so the file that it blames is read again here."""
    if line == DAMAGED_INPUT:
        return _damaged_file(job, runner) or MrsocialError(line)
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
    return MrsocialError(line)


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
