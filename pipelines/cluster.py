"""Run jobs on one of mrjob's runners, each feeding the next."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace
from typing import Any, NamedTuple, Self

from mrsocial.analyses.settings import Settings
from mrsocial.errors import MrsocialError
from mrsocial.graph.rows import whole_lines
from mrsocial.runners.job import PlanJob
from mrsocial.runners.status import run_with_progress
from mrsocial.runners.task_config import Round, TaskConfig
from mrsocial.runtime import diagnostics
from mrsocial.streaming import counters
from mrsocial.streaming.tasks import finish_records


class Records:
    """A finished job's output, kept until it is discarded or the cluster is closed."""

    def __init__(self, runner: Any, cleanup: ExitStack) -> None:
        self.runner, self.discard = runner, cleanup.close
        self.settings: Settings = runner.job.task_config.settings

    def counter(self, name: str) -> int:
        """A counter of the last step, which every reducer must report, if only as 0.

        mrjob gives no counters where it could not read the logs, and that must not pass for a 0.
        """
        reported: dict[str, int] = self.runner.counters()[-1].get(counters.GROUP, {})
        if name not in reported:
            raise MrsocialError(
                f"the job's counter {name!r} could not be read, so it is not known whether it is done"
            )
        return reported[name]


Source = Sequence[str] | Records


class Job(NamedTuple):
    """A job yet to run. On `Records`, its first mapper is replaced by `fan_out`."""

    kind: type[PlanJob]
    source: Source
    settings: Settings
    round: Round | None = None


class Cluster:
    def __init__(self, runner: str, mrjob_options: Sequence[str] = ()) -> None:
        self._arguments, self._cleanup = ["-r", runner, *mrjob_options], ExitStack()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._cleanup.close()

    def run(self, job: Job) -> Records:
        """Run a job's steps, but not its `finish`."""
        cleanup = self._cleanup.enter_context(ExitStack())
        return Records(run_with_progress(self._instance(job, finish=False), cleanup), cleanup)

    def repeat(self, job: Job, unfinished: str) -> Records:
        """Run a job on its own output while the counter `unfinished` is above 0, discarding each input."""
        state = job.source
        assert isinstance(state, Records)
        while state.counter(unfinished):
            previous, state = state, self.run(job._replace(source=state))
            previous.discard()
            diagnostics.count("rounds")
        return state

    def lines(self, job: Job) -> Iterator[bytes]:
        """Run a job and yield its result as tab-separated lines. Its `finish` runs in this process."""
        records = self.run(job)
        finish = records.runner.job.plan(records.settings).finish
        yield from finish_records(finish, whole_lines(records.runner.cat_output()), records.settings)
        records.discard()

    def store(self, job: Job, uri: str, *, overwrite: bool = False) -> None:
        """Run a job whose last step leaves the formatted result at `uri`, as part files."""
        instance = self._instance(job, "--output-dir", uri, *["--overwrite"] * overwrite, finish=True)
        with ExitStack() as cleanup:
            run_with_progress(instance, cleanup)

    def _instance(self, job: Job, *arguments: str, finish: bool) -> PlanJob:
        kind, source, settings, round = job
        if from_records := isinstance(source, Records):
            settings = replace(settings, partitions=source.settings.partitions)
        config = TaskConfig(settings, None, from_records, finish, round)
        instance = kind([*self._arguments, *arguments], config)
        instance.options.args = (
            [source.runner.get_output_dir()] if isinstance(source, Records) else list(source)
        )
        return instance
