"""Run one command on a cluster's primary node, as its only step.

Through EMR's API each job of a loop would need a cluster of its own, or minutes of waiting for counters.
On the primary node the same loop is an ordinary `-r hadoop` run, whose rounds stay on HDFS.
"""

import shlex
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from mrjob.conf import combine_jobconfs
from mrjob.job import MRJob
from mrjob.step import JarStep, StepFailedException

from mrsocial import notes, progress
from mrsocial.errors import MrsocialError
from mrsocial.jobs import aws
from mrsocial.jobs.emr import EmrRunner
from mrsocial.jobs.storage import storage_for


class DriverFailed(MrsocialError):
    """The step did not end well, and its own account is in the cluster's log."""


def hadoop_options(python: Sequence[str], jobconf: Mapping[str, Any]) -> list[str]:
    """mrjob's options for a driver whose nodes have the package installed."""
    return ["--no-bootstrap-mrjob", f"--python-bin={shlex.join(python)}", *jobconf_options(jobconf)]


def jobconf_options(jobconf: Mapping[str, Any]) -> list[str]:
    return [f"--jobconf={name}={value}" for name, value in combine_jobconfs(jobconf).items()]


class Driver(EmrRunner):
    """mrjob still makes, watches and ends the cluster, so all its options for that apply."""

    command: Sequence[str] = ()

    @staticmethod
    def with_options(mrjob_options: Sequence[str]) -> "Driver":
        driver: Driver = _DriverJob(["-r", "emr", *mrjob_options]).make_runner()
        return driver

    def python(self) -> list[str]:
        return list(self._python_bin())

    def hadoop_options(self) -> list[str]:
        variables = (f"--cmdenv={name}={value}" for name, value in self._opts["cmdenv"].items())
        return [*hadoop_options(self._task_python_bin(), self._opts["jobconf"]), *variables]

    def uri(self, name: str) -> str:
        """A place on S3 that is removed when this runner is closed."""
        return f"{self._cloud_tmp_dir}{name}"

    def upload(self, path: str, name: str) -> str:
        self.fs.mkdir(self._cloud_tmp_dir)
        self.fs.put(path, self.uri(name))
        return self.uri(name)

    def put(self, content: bytes, name: str) -> str:
        copy = Path(self._get_local_tmp_dir(), "upload")
        copy.write_bytes(content)
        return self.upload(str(copy), name)

    def open(self, name: str) -> Any:
        return storage_for(self.uri(name), self.fs).open(self.uri(name))

    def drive(self, command: Sequence[str]) -> None:
        self.command = command
        try:
            with progress.activity("running on EMR"):
                self.run()
        except StepFailedException:
            status = self._describe_cluster()["Status"]
            reason = status.get("StateChangeReason", {}).get("Message") or status["State"]
            raise DriverFailed(
                f"the run failed on the cluster {self._cluster_id} ({reason}); see {self._s3_log_dir()}"
            ) from None
        notes.note(f"ran on the cluster {self._cluster_id}")

    def _jar_step_hadoop_jar_step(self, step_num: int) -> dict[str, Any]:
        return {"Jar": aws.COMMAND_RUNNER, "Args": list(self.command)}

    def _add_job_files_for_upload(self) -> None:
        """The step has no jar, script or input of its own."""

    _add_input_files_for_upload = _add_job_files_for_upload

    def _read_logs(self) -> bool:
        return False


class _DriverJob(MRJob):
    def steps(self) -> list[Any]:
        return [JarStep(aws.COMMAND_RUNNER)]

    def _runner_class(self) -> type[Driver]:
        return Driver
