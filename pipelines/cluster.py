"""Run jobs on one of mrjob's runners, each feeding the next."""

import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace
from datetime import UTC, datetime
from typing import Any, NamedTuple, Self

from mrsocial.analyses.settings import Settings
from mrsocial.errors import MrsocialError
from mrsocial.formats.streams.sources import is_remote
from mrsocial.pipelines.journal import Journal, digest, without_paths
from mrsocial.runners.job import PlanJob
from mrsocial.runners.local import fork_servers
from mrsocial.runners.spark import sharing
from mrsocial.runners.status import run_with_progress
from mrsocial.runners.task_config import Round, TaskConfig
from mrsocial.streaming.results import CUT_INTO_RANGES, RESULT_KIB
from mrsocial.streaming.steps import Plan
from mrsocial.streaming.tasks import Tasks

# The launcher cuts this much of a result into ranges in less time than a step takes to start.
_LAUNCHER_CUTS_KIB = 64 << 10
_RESUMING_RUNNERS = ("hadoop",)  # whose jobs' output outlives the launcher
_LOGGING_OPTIONS = ("-v", "--verbose", "-q", "--quiet")


class Records:
    """A finished job's output. It is removed once the next job has read it, unless it `is_shared`."""

    def __init__(self, runner: Any, cleanup: ExitStack, journal: Journal | None) -> None:
        self.runner, self._cleanup, self.journal, self.is_shared = runner, cleanup, journal, False
        self.partitions: int = runner.job.task_config.settings.partitions
        self.counters: dict[str, int] = runner.tally.counters

    def counter(self, name: str) -> int:
        """A counter of the last step. Reducers report even a 0, so a lost counter cannot pass for one."""
        if name not in self.counters:
            raise MrsocialError(
                f"the job's counter {name!r} could not be read, so it is not known whether it is done"
            )
        return self.counters[name]

    def release(self) -> None:
        if not self.is_shared:
            self._cleanup.close()


Source = Sequence[str] | Records


class Job(NamedTuple):
    """A job yet to run. On `Records`, it leaves out the step that would read the user's input."""

    kind: Any  # a subclass of PlanJob
    source: Source
    settings: Settings
    round: Round | None = None
    steps_done: int = 0

    @property
    def plan(self) -> Plan:
        plan: Plan = (self.round.plan_for if self.round else self.kind.plan)(self.settings)
        return plan

    @property
    def repeats_a_step(self) -> bool:
        """As a loop does whose length is known at the start."""
        names = [step.name for step in self.plan.steps]
        return len(set(names)) < len(names)

    def continued(self, records: Records, steps_done: int) -> "Job":
        settings = replace(self.settings, partitions=records.partitions)
        return self._replace(source=records, settings=settings, steps_done=steps_done)


class Cluster:
    def __init__(self, runner: str, mrjob_options: Sequence[str] = ()) -> None:
        self._arguments, self._cleanup = ["-r", runner, *mrjob_options], ExitStack()
        # On EMR each job would start a cluster. A second job would also reuse the first's step folders.
        keeps_steps = any(option.startswith("--step-output-dir") for option in mrjob_options)
        self._splits_jobs = runner != "emr" and not keeps_steps
        self._may_resume, self._is_loop = runner in _RESUMING_RUNNERS, False
        self._journal: Journal | None = None

    def __enter__(self) -> Self:
        self._cleanup.enter_context(fork_servers.kept_running())
        self._cleanup.enter_context(sharing.kept_running())
        return self

    def __exit__(self, error: type[BaseException] | None, *_: object) -> None:
        with self._cleanup:
            if self._journal:
                self._journal.close(failed=error not in (None, GeneratorExit))

    def run(self, job: Job) -> Records:
        """Run a job of a loop: its steps, but not its `finish`."""
        self._is_loop = True
        return self._run_until(self._past_optional_steps(job))

    def lines(self, job: Job) -> Iterator[bytes]:
        """Run a job and yield its result as tab-separated lines. Its `finish` runs in this process."""
        job = self._past_optional_steps(job)
        # This process may take over the last step.
        left = int(self._splits_jobs and CUT_INTO_RANGES in job.plan.steps)
        records = self._run_until(job, -left or None, tallied=bool(left))
        job = job.continued(records, 0)  # which settles the partitions, and so the number of steps
        job = job._replace(steps_done=len(job.plan.steps) - left)
        if left and records.counters.get(RESULT_KIB, 0) > _LAUNCHER_CUTS_KIB:
            job = job.continued(records := self._run_until(job, tallied=False), len(job.plan.steps))
        yield from Tasks(job.plan, job.settings).result(job.steps_done, records.runner.cat_output())
        records.release()

    def store(self, job: Job, uri: str, *, overwrite: bool = False) -> None:
        """Run a job whose last step leaves the formatted result at `uri`, as part files."""
        job, arguments = self._past_optional_steps(job), ["--output-dir", uri, *["--overwrite"] * overwrite]
        self._start(job, self._instance(job, None, *arguments, finish=True), self._cleanup)

    def _past_optional_steps(self, job: Job) -> Job:
        """Run up to each step that may have nothing to do, and skip it if so."""
        if isinstance(job.source, Records):
            job = job.continued(job.source, sum(step.reads_input for step in job.plan.steps))
        for number, step in enumerate(job.plan.steps):
            if step.only_if and self._splits_jobs:
                records = self._run_until(job, number)
                job = job.continued(records, number + (records.counters.get(step.only_if) == 0))
        return job

    def _run_until(self, job: Job, end: int | None = None, *, tallied: bool = True) -> Records:
        """Run the steps that are left before `end`, which counts as a slice's does."""
        if isinstance(job.source, Records) and not job.plan.steps[job.steps_done : end]:
            return job.source
        cleanup = self._cleanup.enter_context(ExitStack())
        instance = self._instance(job, end, finish=False, tallied=tallied)
        records = Records(self._start(job, instance, cleanup), cleanup, self._journal)
        if isinstance(job.source, Records):
            job.source.release()
        return records

    def _start(self, job: Job, instance: PlanJob, cleanup: ExitStack) -> Any:
        """Returns the runner. A night's analyses go on from the records of another cluster's job."""
        outer = job.source.journal if isinstance(job.source, Records) else None
        if self._may_resume and not self._journal and (self._is_loop or outer or job.repeats_a_step):
            self._journal = Journal(self._journal_name(job), is_nested=bool(outer))
        folder = instance.options.step_output_dir
        if folder and (self._is_loop or isinstance(job.source, Records)):  # each job counts its steps from 0
            instance.options.step_output_dir = f"{folder}/{datetime.now(UTC):%Y%m%d.%H%M%S.%f}"
        return run_with_progress(instance, cleanup, self._journal.run if self._journal else None)

    def _journal_name(self, first: Job) -> str:
        """It tells commands apart. Whether their input has changed is for the journal to find."""
        if isinstance(first.source, Records):
            source: object = first.source.journal and first.source.journal.name
        else:
            source = [path if is_remote(path) else os.path.abspath(path) for path in first.source]
        arguments = [word for word in self._arguments if word not in _LOGGING_OPTIONS]
        return digest([arguments, source, first.kind.__name__, first.round, without_paths(first.settings)])

    def _instance(
        self, job: Job, end: int | None, *arguments: str, finish: bool, tallied: bool = True
    ) -> PlanJob:
        kind, source, settings, round, steps_done = job
        reducers = source.runner.job.task_config.reducers if isinstance(source, Records) else 0
        config = TaskConfig(
            settings, None, steps_done, end, finish, round=round, reducers=reducers, tallied=tallied
        )
        instance: PlanJob = kind([*self._arguments, *arguments], config)
        instance.options.args = (
            [source.runner.get_output_dir()] if isinstance(source, Records) else list(source)
        )
        return instance
