"""Run a job for a command, which shows progress in place of mrjob's log."""

import logging
import sys
from collections.abc import Callable
from contextlib import ExitStack
from typing import Any

from mrsocial.runners.job import PlanJob
from mrsocial.runtime import diagnostics, progress

# Without a handler, logging would print such warnings of mrjob's as that it found no config file.
logging.getLogger("mrjob").addHandler(logging.NullHandler())


class _Status(logging.Handler):
    """Shows the steps and percentages that mrjob logs, and warns of the options that it ignores."""

    def __init__(self) -> None:
        super().__init__()
        self.names: list[str] = []
        self.step, self.shown = "starting", ExitStack()

    def emit(self, record: logging.LogRecord) -> None:
        words = record.getMessage().split()
        if words[:2] == ["Unexpected", "option"]:
            diagnostics.warn(f"mrjob ignores the option {' '.join(words[2:])}")
        if words[:2] == ["Running", "step"]:
            self.step = f"step {words[2]} of {len(self.names)}: {self.names[int(words[2]) - 1]}"
        elif words[:1] != ["map"]:
            return
        self.shown.close()
        detail = f" ({' '.join(words)})" if words[0] == "map" else ""
        self.shown.enter_context(progress.activity(self.step + detail))


def run_with_progress(job: PlanJob, cleanup: ExitStack, run: Callable[[Any], None] | None = None) -> Any:
    """The job's runner, once it has run. `cleanup` removes its temporary output. `run` may run it instead."""
    log, status = logging.getLogger("mrjob"), _Status()
    handlers = [status, *([logging.StreamHandler(sys.stderr)] if job.options.verbose else [])]
    log.setLevel(logging.INFO)
    for handler in handlers:
        log.addHandler(handler)
    try:
        with progress.activity("starting the job"), status.shown:
            runner = cleanup.enter_context(job.make_runner())
            status.names = [step.sides.name for step in runner.job.steps()]
            (run or type(runner).run_to_end)(runner)
    finally:
        for handler in handlers:
            log.removeHandler(handler)
    return runner


def idle_runner(arguments: list[str]) -> Any:
    """A runner that is never run, for its options and its `locate`. It logs nothing."""
    job = PlanJob(arguments)
    job.steps = list  # type: ignore[method-assign]
    return job.idle_runner()
