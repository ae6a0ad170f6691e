"""What every analysis's MRJob shares: its flags, and running its plan as mrjob steps."""

import codecs
import copy
import shutil
import sys
import tempfile
from argparse import BooleanOptionalAction
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any, BinaryIO, ClassVar, TextIO, cast

from mrjob.job import MRJob
from mrjob.protocol import JSONProtocol

from mrsocial import signals
from mrsocial.disks import filling_temporary
from mrsocial.errors import UsageError
from mrsocial.exits import exit_status
from mrsocial.formats.overlap import refuse_appending, refuse_overlap
from mrsocial.formats.reading import read_pairs
from mrsocial.formats.sources import expand
from mrsocial.jobs import jobconf, launch, own_steps, task
from mrsocial.jobs.briefing import Briefing
from mrsocial.jobs.destination import FIRST_PART, Destination, destination_for
from mrsocial.jobs.inputs import Inputs, as_given, default_partitions, prepare_graph
from mrsocial.options import Options, flags
from mrsocial.options.reading import ReadOptions
from mrsocial.options.running import AnalysisOptions, RunOptions, Settings
from mrsocial.references import resolve
from mrsocial.streaming.steps import Plan, Split
from mrsocial.streaming.tasks import write_to_pipe

# Subclasses that take the place of mrjob's own runners. Tasks never import them.
_RUNNERS = {
    "inline": "mrsocial.jobs.local:InlineRunner",
    "local": "mrsocial.jobs.local:LocalRunner",
    "hadoop": "mrsocial.jobs.hadoop:HadoopRunner",
    "emr": "mrsocial.jobs.emr:EmrRunner",
}


class AnalysisJob(MRJob):
    """A subclass sets `OPTIONS` and defines `plan`.

    Its own subclasses may add ordinary steps: before `steps()` to yield pairs of names, and after it to get
    each line of the result as text.
    """

    OPTIONS: ClassVar[type[AnalysisOptions]]
    READS_PAIRS: ClassVar[bool] = True  # so that a subclass's first step can supply its input
    _cl_args: list[str]

    def __init__(self, args: list[str] | None = None, briefing: Briefing | None = None) -> None:
        super().__init__(args)
        if briefing:
            self.briefing = briefing

    def plan(self, settings: Settings[Any]) -> Plan:
        raise NotImplementedError

    def prepare_inputs(self, folder: Path) -> Inputs:
        """Find out all about the inputs that a task could not tell from its split. May amend `briefing`."""
        reading = self.briefing.settings.reading
        return prepare_graph(self._input_paths, reading, folder, self.stdin, self.filesystem)

    def pipe_inputs(self, inputs: list[str], settings: Settings[Any]) -> tuple[list[str], Settings[Any]]:
        """The files that a shell pipe reads, and the settings of its stages."""
        return expand(inputs), settings

    def check_input(self, stream: BinaryIO, name: str) -> None:
        """Read a whole file that a task has blamed, to raise its error with the true line number."""
        for _ in read_pairs(stream, name, self.briefing.settings.reading):
            pass

    def configure_args(self) -> None:
        super().configure_args()
        for options in (self.OPTIONS, ReadOptions, RunOptions):
            self._add_flags(options)
        self.arg_parser.add_argument(
            "--overwrite", action="store_true", help="Replace the earlier output in --output-dir."
        )
        self.add_file_arg("--briefing", help="Set by the launcher for its tasks.")

    def _add_flags(self, options: type[Options]) -> None:
        for name, default, flag in flags(options):
            details: dict[str, Any] = {"type": flag.kind, "choices": flag.choices, "metavar": flag.metavar}
            if flag.kind is bool:
                details = {"action": BooleanOptionalAction if default is None else "store_true"}
            text = flag.help.replace("%", "%%")
            self.arg_parser.add_argument(*flag.spellings, dest=name, default=default, help=text, **details)

    def load_args(self, args: list[str]) -> None:
        super().load_args(args)
        if self.options.briefing:  # so that a subclass's own steps see our flags in a task too
            for name, value in self.briefing.flags().items():
                setattr(self.options, name, value)

    @cached_property
    def briefing(self) -> Briefing:
        if self.options.briefing:
            return Briefing.load(self.options.briefing)
        return Briefing(Settings.from_flags(self.OPTIONS, dict(vars(self.options))))

    @property
    def _input_paths(self) -> list[str]:
        return self.options.args or ["-"]

    # Steps and protocols

    def steps(self) -> list[Any]:
        planned = task.planned_steps(self.plan(self.briefing.settings), self.briefing)
        return (
            [*own_steps.step_of_methods(self), *planned] if type(self).steps is AnalysisJob.steps else planned
        )

    def _check_steps(self) -> None:
        steps, name = self.steps(), type(self).__name__
        if not (ours := task.planned_span(steps)):
            return
        planned = task.planned_steps(self.plan(self.briefing.settings), self.briefing)
        found = [getattr(steps[number], "sides", None) for number in ours]
        if [sides and sides.name for sides in found] != [step.sides.name for step in planned]:
            raise UsageError(f"{name}.steps() must keep all of super().steps() together, once and in order")
        if ours.start and not self.READS_PAIRS:
            raise UsageError(f"{name} reads tables, not pairs, so no step of its own can come first")
        own_steps.check(self, steps, ours.start, len(steps) - ours.stop)

    def _steps_desc(self) -> list[dict[str, Any]]:
        """A step after ours needs a mapper, which turns lines into the records that a reducer takes."""
        described: list[dict[str, Any]] = super()._steps_desc()
        if ours := task.planned_span(self.steps()):
            for step in described[ours.stop :][:1]:
                if step["type"] == "streaming":
                    step.setdefault("mapper", {"type": "script"})
        return described

    def output_protocol(self) -> Any:
        ends_with_ours = any(isinstance(step, task.PlannedStep) for step in self.steps()[-1:])
        is_default = self.OUTPUT_PROTOCOL is JSONProtocol
        return own_steps.ResultLines() if ends_with_ours and is_default else super().output_protocol()

    def pick_protocols(self, step_num: int, step_type: str) -> Any:
        read, write = super().pick_protocols(step_num, step_type)
        if step_type == "mapper" and step_num and step_num == task.planned_span(self.steps()).stop:
            read = own_steps.ResultLines().read
        return read, write

    # Tasks

    def execute(self) -> None:
        if self.options.briefing or not self.is_task():
            super().execute()
        elif status := signals.run_stoppable(
            lambda: exit_status(super(AnalysisJob, self).execute, self._errors)
        ):
            sys.exit(status)

    def run_mapper(self, step_num: int = 0) -> None:
        self._run_side("mapper", step_num)

    def run_combiner(self, step_num: int = 0) -> None:
        self._run_side("combiner", step_num)

    def run_reducer(self, step_num: int = 0) -> None:
        self._run_side("reducer", step_num)

    def _run_side(self, side: str, step_num: int) -> None:
        if not self.options.briefing:  # run by hand, so no launcher has checked anything
            self._check_steps()
        steps = self.steps()
        if not 0 <= step_num < len(steps):
            raise UsageError(f"--step-num must be from 0 to {len(steps) - 1}, not {step_num}")
        if isinstance(steps[step_num], task.PlannedStep):
            task.run(self, step_num, side, self._splits(step_num, side == "mapper"))
        else:
            getattr(super(), f"run_{side}")(step_num)

    def _splits(self, step_num: int, is_mapper: bool) -> Iterable[Split]:
        paths = self._input_paths
        if not self.options.briefing:  # run by hand, it is a stage of a pipe
            paths, settings = self.pipe_inputs(paths, self.briefing.settings)
            self.briefing = self.briefing._replace(settings=settings)
        if not (is_mapper and self.steps()[step_num].sides.reads_input):
            return task.record_split(self, paths if self.READS_PAIRS else ["-"])
        if step_num == 0:
            return task.input_splits(self, paths)
        read = self.pick_protocols(step_num, "mapper")[0]
        return own_steps.pair_splits(self._read_input(), read, self.briefing.settings.reading)

    # Launching

    def idle_runner(self) -> Any:
        """A runner that is never run, for its options and its filesystem."""
        return super().make_runner()

    def filesystem(self) -> Any:
        """mrjob's filesystem for the chosen runner."""
        return self.idle_runner().fs

    def make_runner(self) -> Any:
        if self.options.runner == "spark":
            raise UsageError("the Spark runner is not supported; use inline, local, hadoop or emr")
        self._check_steps()
        # Preparing a run changes the job's inputs and options, and this one may be asked to run again.
        job = copy.copy(self)
        job.options = copy.copy(self.options)
        destination = job._checked_destination()
        with filling_temporary():
            staging = Path(tempfile.mkdtemp(prefix="mrsocial-"))
            try:
                job._brief_tasks(staging)
                runner = job.idle_runner()
                if runner.alias in ("hadoop", "emr"):
                    jobconf.add_defaults(runner, [getattr(step, "sides", None) for step in job.steps()])
                launch.extend(runner, job, destination, staging)
            except BaseException:
                shutil.rmtree(staging)
                raise
        return runner

    def _checked_destination(self) -> Destination | None:
        """Where --output-dir leads. From here on, that option names the draft."""
        options = self.briefing.settings.options
        if given := self.options.step_output_dir:
            refuse_overlap(self._input_paths, options, given, [f"{given}/0000/{FIRST_PART}"])
        if not (given := self.options.output_dir):
            return None
        destination = destination_for(given, self.idle_runner(), self.options.overwrite)
        destination.check(self._input_paths, options)
        self.options.output_dir = destination.draft
        return destination

    def _brief_tasks(self, folder: Path) -> None:
        inputs = None
        if task.planned_span(self.steps()).start:
            inputs = as_given(self._input_paths, folder, self.stdin, self.idle_runner())
        elif not self.briefing.from_records:
            inputs = self.prepare_inputs(folder)
        briefing = self.briefing
        if inputs:
            partitions = briefing.settings.partitions or default_partitions(inputs.size)
            briefing = briefing._replace(
                settings=replace(briefing.settings, partitions=partitions), files=inputs.files
            )
            self.options.args = inputs.paths
        self.briefing = briefing
        # One file carries every option, since Hadoop splits a task's command on spaces and drops quotes.
        path, shipped = briefing.save(folder)
        self._cl_args = [*self._cl_args, "--briefing", path]
        self.options.upload_files = [*(self.options.upload_files or []), *shipped]

    def _runner_class(self) -> Any:
        ours = _RUNNERS.get(self.options.runner or "inline")
        return resolve(ours) if ours else super()._runner_class()

    def run_job(self) -> None:
        quiet = self.options.quiet
        self.set_up_logging(quiet=quiet, verbose=self.options.verbose, stream=self._errors)
        if status := signals.run_stoppable(
            lambda: exit_status(self._launch, self._errors, summary=not quiet)
        ):
            sys.exit(status)

    def _launch(self) -> None:
        if self._should_cat_output():
            refuse_appending(self._input_paths, self.briefing.settings.options, self.stdout)
        with self.make_runner() as runner:
            launch.run_to_end(runner)
            if self._should_cat_output():
                write_to_pipe(runner.cat_output(), self.stdout, are_results=True)

    @property
    def _errors(self) -> TextIO:
        """Standard error as text, or what `sandbox` has put in its place."""
        if self._stderr is None:
            return sys.stderr
        return cast(TextIO, codecs.getwriter("utf-8")(self.stderr, "replace"))
