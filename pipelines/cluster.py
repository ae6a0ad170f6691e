"""Run jobs on one of mrjob's runners, each feeding the next."""

import logging
import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace
from typing import Any, NamedTuple, Self

from mrjob.job import MRJob
from mrjob.options import _STEP_OPTS, _parse_raw_args

from mrsocial import notes, progress
from mrsocial.errors import UsageError
from mrsocial.jobs import counters, launch
from mrsocial.jobs.base import AnalysisJob
from mrsocial.jobs.briefing import Briefing
from mrsocial.jobs.destination import RemoteDestination
from mrsocial.jobs.rounds import MRRounds, with_plan
from mrsocial.options.running import Settings
from mrsocial.reducers.graph import sort_results
from mrsocial.rows import whole_lines
from mrsocial.streaming.steps import Plan, Reducer, Step
from mrsocial.streaming.tasks import finish_records

# Without a handler, logging would print such warnings of mrjob's as that it found no config file.
logging.getLogger("mrjob").addHandler(logging.NullHandler())

_REFUSED_OPTIONS = {
    "output_dir": "an analysis takes --output-dir spelt in full, and a nightly run its config's output",
    **dict.fromkeys(_STEP_OPTS, "run the job's script instead, as in `python -m mrsocial.jobs.cliques`"),
}


class Records:
    """A finished job's output, kept until it is discarded or the cluster is closed."""

    def __init__(self, runner: Any, cleanup: ExitStack) -> None:
        self.location: str = runner.get_output_dir()
        self.settings: Settings[Any] = runner.job.briefing.settings
        self.counters: dict[str, int] = runner.counters()[-1].get(counters.GROUP, {})  # of its last step
        self._runner, self.discard = runner, cleanup.close

    def blocks(self) -> Iterator[bytes]:
        return whole_lines(self._runner.cat_output())


class Job(NamedTuple):
    """A job yet to run. On `Records`, its first mapper is replaced by `fan_out`."""

    kind: type[AnalysisJob]
    source: Sequence[str] | Records
    settings: Settings[Any]

    @classmethod
    def of_steps(
        cls,
        steps: list[Step],
        source: Sequence[str] | Records,
        settings: Settings[Any],
        finish: Reducer = sort_results,
    ) -> "Job":
        return cls(MRRounds, source, with_plan(settings, Plan(steps, finish)))


def separate_arguments(arguments: Sequence[str]) -> tuple[list[str], list[str]]:
    """Divide a command line's leftovers into inputs and mrjob's own options."""
    try:
        probe = MRJob(list(arguments))
    except ValueError as error:
        raise UsageError(str(error)) from None
    options = []
    for name, spelling, values in _parse_raw_args(probe.arg_parser, list(arguments)):
        if name in _REFUSED_OPTIONS:
            raise UsageError(f"mrjob's {spelling} does not work here; {_REFUSED_OPTIONS[name]}")
        if spelling:
            options += (
                [f"{spelling}={values[0]}"]
                if len(values) == 1 and spelling[1] == "-"
                else [spelling, *values]
            )
    return probe.options.args, options


class Cluster:
    def __init__(self, runner: str, mrjob_options: Sequence[str] = ()) -> None:
        self.runner, self.mrjob_options = runner, list(mrjob_options)
        self._cleanup = ExitStack()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._cleanup.close()

    def run(self, job: Job) -> Records:
        """Run a job's steps, but not its `finish`."""
        cleanup = self._cleanup.enter_context(ExitStack())
        return Records(_finished(self._instance(job, finish=False), cleanup), cleanup)

    def lines(self, job: Job) -> Iterator[bytes]:
        """Run a job and yield its result as tab-separated lines. Its `finish` runs in this process."""
        records = self.run(job)
        finish = job.kind([]).plan(records.settings).finish
        yield from finish_records(finish, records.blocks(), records.settings)
        records.discard()

    def store(self, job: Job, uri: str, *, overwrite: bool = False) -> None:
        """Run a job whose last step leaves the formatted result at `uri`, as part files."""
        instance = self._instance(job, "--output-dir", uri, *["--overwrite"] * overwrite, finish=True)
        with ExitStack() as cleanup:
            _finished(instance, cleanup)

    def stored_blocks(self, uri: str) -> Iterator[bytes]:
        """The result that `store` has left at `uri`."""
        runner = self.idle_runner()
        for part in sorted(runner.fs.ls(f"{RemoteDestination(uri, runner, False).uri}/part-*")):
            yield from runner.fs.cat(part)

    def idle_runner(self) -> Any:
        """A runner that is never run. `storage_for` takes its `fs`."""
        job = MRRounds(["-r", self.runner, *self.mrjob_options])
        job.steps = list  # type: ignore[method-assign]
        return job.idle_runner()

    def _instance(self, job: Job, *arguments: str, finish: bool) -> AnalysisJob:
        source, settings = job.source, job.settings
        if isinstance(source, Records):
            inputs, settings = [source.location], replace(settings, partitions=source.settings.partitions)
        else:
            inputs = list(source)
        briefing = Briefing(settings, from_records=isinstance(source, Records), finish=finish)
        instance = job.kind(["-r", self.runner, *self.mrjob_options, *arguments], briefing)
        instance.options.args = inputs
        return instance


class _Status(logging.Handler):
    """Shows mrjob's news of steps and percentages as the current activity, and its unknown options."""

    def __init__(self) -> None:
        super().__init__()
        self.names: list[str] = []
        self.step, self.shown = "starting", ExitStack()

    def emit(self, record: logging.LogRecord) -> None:
        words = record.getMessage().split()
        if words[:2] == ["Unexpected", "option"]:
            notes.warn(f"mrjob ignores the option {' '.join(words[2:])}")
        if words[:2] == ["Running", "step"]:
            self.step = f"step {words[2]} of {len(self.names)}: {self.names[int(words[2]) - 1]}"
        elif words[:1] != ["map"]:
            return
        self.shown.close()
        detail = f" ({' '.join(words)})" if words[0] == "map" else ""
        self.shown.enter_context(progress.activity(self.step + detail))


def _finished(job: AnalysisJob, cleanup: ExitStack) -> Any:
    """The job's runner, once it has run. `cleanup` removes its temporary output."""
    log, status = logging.getLogger("mrjob"), _Status()
    handlers = [status, *([logging.StreamHandler(sys.stderr)] if job.options.verbose else [])]
    log.setLevel(logging.INFO)
    for handler in handlers:
        log.addHandler(handler)
    try:
        with progress.activity("starting the job"), status.shown:
            runner = cleanup.enter_context(job.make_runner())
            status.names = [step.sides.name for step in runner.job.steps()]
            launch.run_to_end(runner)
    finally:
        for handler in handlers:
            log.removeHandler(handler)
    return runner
