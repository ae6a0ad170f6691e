"""What a loop needs of the Hadoop runner: a job's tally from files, and the means to resume."""

import os
from collections.abc import Callable
from typing import Any
from urllib.parse import quote

from mrsocial.runners import tally, task
from mrsocial.runners.base import BaseRunner
from mrsocial.runners.hadoop import side_file
from mrsocial.runtime.diagnostics import Diagnostics
from mrsocial.storage.hadoop_fs import literal, per_command

_REMOVING = {"ALL", "TMP", "HADOOP_TMP"}  # mrjob's kinds of cleanup that remove a job's folder
_KILL_SECONDS = 30  # asked about a job that has ended, the client may wait long for a history server


class RoundRunner(BaseRunner):
    """A base of `HadoopRunner`."""

    on_submit: Callable[[str], None] | None = None  # is told the id of each step's job
    on_step: Callable[[int, str], None] | None = None  # is told how many steps are done, and their output
    _skipped, _skipped_output = 0, ""

    # The tally, which the client's log may lack

    @property
    def _tallied_step(self) -> int | None:
        """The last of the plan's steps, which a subclass's own may follow."""
        ours = task.planned_span(self.job.steps()) if self.job and self.job.task_config.tallied else ()
        return ours[-1] if ours else None

    def _jobconf_for_step(self, step_num: int) -> dict[str, Any]:
        """mrjob's tasks cannot be told anything that depends on the runner."""
        settings: dict[str, Any] = super()._jobconf_for_step(step_num)
        if step_num == self._tallied_step:
            settings[side_file.SETTING] = quote(os.fsencode(self._step_output_uri(step_num)), ":/")
        return settings

    def _read_tally(self) -> tally.Tally:
        if (step_num := self._tallied_step) is None:
            return tally.Tally({}, Diagnostics())
        files = f"{literal(self._step_output_uri(step_num))}/{side_file.PREFIX}*"
        with self.shell.output_of("-cat", files, may_be_missing=True) as stream:
            lines = stream.read().splitlines()
        if self.destination and step_num == self._num_steps() - 1:  # they are no part of a result
            self.shell.run("-rm", "-f", "-skipTrash", files)
        return tally.from_lines(lines, self.job.task_config.settings.partitions)

    # For a loop's journal

    def folders(self) -> list[str]:
        """What this job would leave behind if its launcher were killed."""
        local = [self._get_local_tmp_dir(), *([self.staging.folder] if self.staging else [])]
        draft = [self.destination.draft.text] if self.destination else []
        return [self._hadoop_tmp_dir, *draft, *map(os.path.abspath, local)]

    def fingerprints(self, uris: list[str]) -> list[str]:
        """Lines that change with these files. Only HDFS is sure to have checksums; a store has its clock."""
        on_hdfs = [uri for uri in uris if uri.startswith("hdfs:")]
        elsewhere = [uri for uri in uris if not uri.startswith("hdfs:")]
        lines = []
        for command, files in ((["-checksum"], on_hdfs), (["-stat", "%b %Y"], elsewhere)):
            for globs in per_command(map(literal, files)):
                with self.shell.output_of(*command, *globs) as out:
                    lines += os.fsdecode(out.read()).splitlines()
        return lines

    def take_over(self, output: str, counters: dict[str, int]) -> None:
        """Stand for a job that an earlier launcher has run. Its files are not this runner's to remove."""
        self._output_dir, self._ran_job, self.tally = output, True, tally.Tally(counters, Diagnostics())

    def skip_steps(self, count: int, output: str) -> None:
        """An earlier launcher has run the first steps, of which the last left `output`."""
        self._skipped, self._skipped_output = count, output

    def _args_for_step(self, step_num: int) -> Any:
        """mrjob cannot start a job in the middle, so a skipped step runs a command that does nothing."""
        return ["true"] if step_num < self._skipped else super()._args_for_step(step_num)

    def _intermediate_output_dir(self, step_num: int, local: bool = False) -> Any:
        """mrjob keeps all the steps' output in one folder."""
        usual = super()._intermediate_output_dir(step_num, local)
        return self._skipped_output if step_num == self._skipped - 1 else usual

    def _log_counters(self, log_interpretation: Any, step_num: int) -> None:
        """mrjob has no other hook after a step has succeeded."""
        if step_num < self._skipped:
            return
        if self.on_step and step_num + 1 < self._num_steps():
            self.on_step(step_num + 1, self._step_output_uri(step_num))
        super()._log_counters(log_interpretation, step_num)

    def keeps_files_on_failure(self) -> bool:
        return not _REMOVING & set(self._opts["cleanup_on_failure"])

    def keep_output(self) -> None:
        for option in ("cleanup", "cleanup_on_failure"):
            if _REMOVING & set(self._opts[option]):
                self._opts[option] = ["LOCAL_TMP"]

    def abandon(self, job: str) -> None:
        """Try to end a killed launcher's job. If it runs on, it writes only to folders of its own."""
        self.shell.kill_job(job, _KILL_SECONDS)
