"""What a loop needs of the Hadoop runner: a job's tally from files, since the client's log may lack it."""

import os
from typing import Any
from urllib.parse import quote

from mrsocial.runners import tally, task
from mrsocial.runners.base import BaseRunner
from mrsocial.runners.hadoop import side_file
from mrsocial.runtime.diagnostics import Diagnostics
from mrsocial.storage.hadoop_fs import literal


class RoundRunner(BaseRunner):
    """A base of `HadoopRunner`."""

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
