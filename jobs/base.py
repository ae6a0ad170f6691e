"""What every analysis's MRJob shares: its flags, and running its plan as mrjob steps."""

import shutil
import signal
import sys
import tempfile
import threading
from argparse import BooleanOptionalAction
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any, BinaryIO, ClassVar

from mrjob.job import MRJob
from mrjob.protocol import RawValueProtocol
from mrjob.step import MRStep

from mrsocial import notes
from mrsocial.errors import UsageError, describe
from mrsocial.formats.reading import read_pairs
from mrsocial.formats.sources import expand
from mrsocial.jobs import jobconf, task
from mrsocial.jobs.briefing import Briefing
from mrsocial.jobs.inputs import Inputs, default_partitions, prepare_graph
from mrsocial.jobs.launch import finished
from mrsocial.options import Options, flags
from mrsocial.options.reading import ReadOptions
from mrsocial.options.running import AnalysisOptions, RunOptions, Settings
from mrsocial.references import resolve
from mrsocial.streaming.steps import Plan

# Subclasses that take the place of mrjob's own runners. Tasks never import them.
_RUNNERS = {
    "inline": "mrsocial.jobs.local:InlineRunner",
    "local": "mrsocial.jobs.local:LocalRunner",
    "hadoop": "mrsocial.jobs.hadoop:HadoopRunner",
    "emr": "mrsocial.jobs.emr:EmrRunner",
}


class AnalysisJob(MRJob):
    """A subclass sets `OPTIONS` and defines `plan`.

    Its own subclasses may add ordinary MRSteps after `steps()`; the first gets each result line as text.
    """

    OPTIONS: ClassVar[type[AnalysisOptions]]
    _cl_args: list[str]

    def __init__(self, args: list[str] | None = None, briefing: Briefing | None = None) -> None:
        super().__init__(args)
        if briefing:
            self.briefing = briefing

    def plan(self, settings: Settings[Any]) -> Plan:
        raise NotImplementedError

    def prepare_inputs(self, folder: Path) -> Inputs:
        """Find out all about the inputs that a task could not tell from its split. May amend `briefing`."""
        paths = self.options.args or ["-"]
        return prepare_graph(paths, self.briefing.settings.reading, folder, self.stdin, self.filesystem)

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

    @cached_property
    def briefing(self) -> Briefing:
        if self.options.briefing:
            return Briefing.load(self.options.briefing)
        settings = Settings.from_flags(self.OPTIONS, dict(vars(self.options)))
        return Briefing(
            replace(settings, partitions=settings.partitions or 1) if self.is_task() else settings
        )

    def steps(self) -> list[Any]:
        return task.planned_steps(self.plan(self.briefing.settings), self.briefing)

    def run_mapper(self, step_num: int = 0) -> None:
        step = self._get_step(step_num, MRStep)
        if isinstance(step, task.PlannedStep):
            task.run(self, step.sides.mapper, reads_input=step.sides.reads_input)
        else:
            super().run_mapper(step_num)

    def run_reducer(self, step_num: int = 0) -> None:
        step = self._get_step(step_num, MRStep)
        if isinstance(step, task.PlannedStep):
            task.run(self, step.sides.reducer)
        else:
            super().run_reducer(step_num)

    def pick_protocols(self, step_num: int, step_type: str) -> Any:
        read, write = super().pick_protocols(step_num, step_type)
        if step_type == "mapper" and step_num and isinstance(self.steps()[step_num - 1], task.PlannedStep):
            read = RawValueProtocol().read
        return read, write

    def idle_runner(self) -> Any:
        """A runner that is never run, for its options and its filesystem."""
        return super().make_runner()

    def filesystem(self) -> Any:
        """mrjob's filesystem for the chosen runner."""
        return self.idle_runner().fs

    def make_runner(self) -> Any:
        folder = Path(tempfile.mkdtemp(prefix="mrsocial-"))
        try:
            self._brief_tasks(folder)
            runner = super().make_runner()
            if runner.alias in ("hadoop", "emr"):
                jobconf.add_defaults(runner, [getattr(step, "sides", None) for step in self.steps()])
        except BaseException:
            shutil.rmtree(folder)
            raise
        clean_runner = runner.cleanup

        def cleanup(mode: Any = None) -> None:
            shutil.rmtree(folder, ignore_errors=True)
            clean_runner(mode)

        runner.cleanup = cleanup
        return runner

    def _brief_tasks(self, folder: Path) -> None:
        inputs = None if self.briefing.from_records else self.prepare_inputs(folder)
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
        self.set_up_logging(quiet=self.options.quiet, verbose=self.options.verbose, stream=sys.stderr)
        if threading.current_thread() is threading.main_thread():
            signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that the job is killed too
        try:
            with notes.collecting() as said, finished(self) as runner:
                if self._should_cat_output():
                    self.stdout.writelines(runner.cat_output())
                    self.stdout.flush()
        except BrokenPipeError:
            return
        except KeyboardInterrupt:
            sys.exit(130)
        except Exception as error:
            if (line := describe(error)) is None:
                raise
            said.print_to(sys.stderr, summary=False)
            print(f"mrsocial: {line}", file=sys.stderr)
            sys.exit(2 if isinstance(error, UsageError) else 1)
        said.print_to(sys.stderr, summary=not self.options.quiet)
