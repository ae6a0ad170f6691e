"""Run one command on a cluster's primary node, as its only step.

Through EMR's API each job of a loop would need a cluster of its own, or minutes of waiting for counters.
On the primary node the same loop is an ordinary `-r hadoop` run, whose rounds stay on HDFS.
"""

import shlex
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, ClassVar

from mrjob.conf import combine_jobconfs
from mrjob.job import MRJob
from mrjob.step import JarStep, StepFailedException

from mrsocial.errors import MrsocialError
from mrsocial.runners.emr.cluster import COMMAND_RUNNER
from mrsocial.runners.emr.runner import EmrRunner
from mrsocial.runtime import diagnostics, progress
from mrsocial.storage.s3 import S3Location


class DriverFailed(MrsocialError):
    """The step did not end well, and its own account is in the cluster's log."""


def hadoop_options(python: Sequence[str], jobconf: Mapping[str, Any]) -> list[str]:
    """mrjob's options for a driver whose nodes have the package installed."""
    return ["--no-bootstrap-mrjob", f"--python-bin={shlex.join(python)}", *jobconf_options(jobconf)]


def jobconf_options(jobconf: Mapping[str, Any]) -> list[str]:
    return [f"--jobconf={name}={value}" for name, value in combine_jobconfs(jobconf).items()]


class Driver(EmrRunner):
    """mrjob still makes, watches and ends the cluster, so all its options for that apply."""

    DEFAULTS: ClassVar = {**EmrRunner.DEFAULTS, "read_logs": False}

    command: Sequence[str] = ()

    @staticmethod
    def with_options(mrjob_options: Sequence[str]) -> "Driver":
        return Driver(**_DriverJob(["-r", "emr", *mrjob_options])._runner_kwargs())

    def python(self) -> list[str]:
        return list(self._python_bin())

    def hadoop_options(self) -> list[str]:
        variables = (f"--cmdenv={name}={value}" for name, value in self._opts["cmdenv"].items())
        return [*hadoop_options(self._task_python_bin(), self._opts["jobconf"]), *variables]

    @property
    def folder(self) -> S3Location:
        """A place on S3 that is removed when this runner is closed."""
        return self.locate(self._cloud_tmp_dir)

    def put(self, blocks: Iterable[bytes], name: str) -> str:
        self.fs.mkdir(self._cloud_tmp_dir)  # which makes the bucket
        (self.folder / name).write(blocks)
        return (self.folder / name).text

    def drive(self, command: Sequence[str]) -> None:
        self.command = command
        try:
            with progress.activity("running on EMR"):
                self.run()
        except StepFailedException as failure:
            raise DriverFailed(failure.reason) from None
        diagnostics.info(f"ran on the cluster {self._cluster_id}")

    def _jar_step_hadoop_jar_step(self, step_num: int) -> dict[str, Any]:
        """mrjob would add Hadoop's own arguments to the command, which is only known after its uploads."""
        return {"Jar": COMMAND_RUNNER, "Args": list(self.command)}

    def _add_job_files_for_upload(self) -> None:
        """mrjob would upload the jar and the script, and read standard input. This step has none of them."""

    _add_input_files_for_upload = _add_job_files_for_upload


class _DriverJob(MRJob):
    def steps(self) -> list[Any]:
        return [JarStep(COMMAND_RUNNER)]
