"""Run a job to its end, and turn its failure into one line."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from mrjob.step import StepFailedException

from mrsocial import notes
from mrsocial.errors import InputError, MrsocialError, describe
from mrsocial.jobs import counters
from mrsocial.jobs.task import FAILURE_PREFIX


@contextmanager
def finished(job: Any) -> Iterator[Any]:
    """The job's runner, once it has run. Leaving the block removes its temporary output."""
    with job.make_runner() as runner:
        output = job.options.output_dir
        if output and any(True for _ in runner.fs.ls(output)):
            raise MrsocialError(f"{output} already holds files, and old parts would mix with the new")
        try:
            runner.run()
        except StepFailedException as failure:
            raise _exact_error(job, _task_error(runner) or str(failure)) from None
        except Exception as error:  # the inline runner's tasks raise in this process
            if (line := describe(error)) is None:
                raise
            raise _exact_error(job, line) from None
        counters.repeat_notes(runner.counters())
        yield runner


def _task_error(runner: Any) -> str | None:
    for log in sorted(Path(runner._get_local_tmp_dir()).glob("step/*/*/*/stderr")):
        lines = [
            line for line in log.read_text(errors="replace").splitlines() if not line.startswith("reporter:")
        ]
        for line in lines:
            if line.startswith(FAILURE_PREFIX):
                return line.removeprefix(FAILURE_PREFIX)
        if any(line.startswith("Traceback") for line in lines):
            return f"a task failed: {lines[-1]}"
    return None


def _exact_error(job: Any, line: str) -> MrsocialError:
    """A task counts lines from the start of its split, so the file that it blames is read again here."""
    for path in job.options.args:
        file = (job.briefing.files or {}).get(os.path.basename(path))
        if file and line.startswith((f"{file.name}, line ", f"{file.name}: in the line ")):
            try:
                with open(path, "rb") as stream, notes.collecting():
                    job.check_input(stream, file.name)
            except InputError as error:
                return error
    return MrsocialError(line)
