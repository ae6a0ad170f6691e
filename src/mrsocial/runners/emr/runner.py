"""mrjob's EMR runner, with defaults that suit EMR 7 and a bootstrap that installs this package."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, ClassVar

from mrjob.step import StepFailedException

from mrsocial.errors import InputError, describe, is_from_aws
from mrsocial.runners.base import BaseRunner
from mrsocial.runners.boot import cause_in
from mrsocial.runners.emr import failures
from mrsocial.runners.emr.cluster import BOOTSTRAP, INSTALL_DIR, MRJOB_DEFAULTS
from mrsocial.runners.emr.package import package_for
from mrsocial.runners.inputs.emr_steps import StepLimits
from mrsocial.runtime import diagnostics
from mrsocial.runtime.signals import Stopped
from mrsocial.storage import aws
from mrsocial.storage.s3 import S3Location

PACKAGE_VARIABLE = "MRSOCIAL_PACKAGE"

_IDLE_SECONDS = 3600  # EMR's own default


class EmrRunner(BaseRunner, StepLimits):
    """With `python_bin` or `cluster_id` set it installs nothing, and the nodes must have the package."""

    DEFAULTS: ClassVar = {
        **MRJOB_DEFAULTS,
        "add_steps_in_batch": True,  # given one at a time, the cluster would end after the first
        "bootstrap_mrjob": False,
        "check_input_paths": False,  # the launcher has listed them already
        "cloud_fs_sync_secs": 0,  # S3 is consistent now
        "cleanup": ["TMP"],  # mrjob would delete the logs too
        "cleanup_on_failure": ["TMP"],
    }

    def __init__(self, **kwargs: Any) -> None:
        aws.require_boto3()
        super().__init__(**kwargs)
        self.package, self.package_setting = os.environ.get(PACKAGE_VARIABLE) or None, PACKAGE_VARIABLE
        self.install_dir = INSTALL_DIR

    def locate(self, uri: str) -> S3Location:
        if not self.fs.s3.can_handle_path(uri):
            raise InputError("-r emr reaches only s3:// from outside the cluster; there, use -r hadoop", uri)
        return S3Location(uri, self.s3)

    def run(self) -> None:
        """mrjob ends a cluster that it made, but leaves a stopped run's steps running on a shared one."""
        try:
            super().run()
        except (Stopped, KeyboardInterrupt):
            if self._step_ids and (self._opts["cluster_id"] or self._opts["pool_clusters"]):
                self._cancel_steps()
            raise

    def cause_of(self, failure: StepFailedException) -> str:
        """mrjob may have found it in a task's log."""
        errors = (
            error for step in self._log_interpretations for error in step.get("task", {}).get("errors", ())
        )
        logs = (error.get("task_error", {}).get("message", "") for error in errors)
        if cause := next(filter(None, map(cause_in, logs)), None):
            return cause
        if not (described := self._describe_progress()):
            return f"{failure} on the cluster {self._cluster_id}, and EMR could not be asked why"
        number, count = len(self._log_interpretations), self._num_steps()
        return failures.explain(
            *described, f"step {number} of {count}" if number and count > 1 else "the run"
        )

    def _run(self) -> None:
        """A cluster that has ended refuses tags and steps, and a search of its logs can fail.

        mrjob would raise those errors, and not say why the cluster or the step ended.
        """
        try:
            super()._run()
        except StepFailedException:
            raise
        except Exception as error:
            if (described := self._describe_progress()) and failures.has_failed(*described):
                raise StepFailedException(num_steps=self._num_steps()) from error
            raise

    def _describe_progress(self) -> tuple[failures.Description, failures.Description | None] | None:
        """The cluster and the step that was last waited for, if there is a cluster and EMR answers."""
        if not self._cluster_id:
            return None
        waited = [*filter(None, [self._mns_log_interpretation, *self._log_interpretations])]
        try:
            if not waited:
                return self._describe_cluster(), None
            which = {"ClusterId": self._cluster_id, "StepId": waited[-1]["step_id"]}
            return self._describe_cluster(), self.make_emr_client().describe_step(**which)["Step"]
        except Exception as error:
            if not is_from_aws(error):
                raise
            return None

    def _create_cluster(self, persistent: bool = False) -> str:
        """mrjob leaves it to a script on the primary node to end a cluster that outlives its steps.

        EMR's own timeout is asked for afterwards, so that a region or a role without it still gets a cluster.
        """
        request = self._cluster_kwargs(persistent)
        cluster_id: str = super()._create_cluster(persistent)
        is_chosen = "AutoTerminationPolicy" in {*request, *self._opts["extra_cluster_params"]}  # even as null
        if request["Instances"].get("KeepJobFlowAliveWhenNoSteps") and not is_chosen:
            with _warning_if_refused(f"EMR will not end the cluster {cluster_id} when it is idle"):
                self.make_emr_client().put_auto_termination_policy(
                    ClusterId=cluster_id, AutoTerminationPolicy={"IdleTimeout": _IDLE_SECONDS}
                )
        return cluster_id

    def _add_tags(self, tags: dict[str, str], cluster_id: str) -> None:
        """If this fails, mrjob forgets the cluster that it has just made."""
        self._cluster_id = cluster_id
        super()._add_tags(tags, cluster_id)

    def _default_python_bin(self, local: bool = False) -> list[str]:
        """mrjob would use the nodes' own Python, which is too old and lacks this package."""
        default: list[str] = super()._default_python_bin(local)
        return default if local else [f"{self.install_dir}/bin/python"]

    def _add_bootstrap_files_for_upload(self, persistent: bool = False) -> None:
        """mrjob's `bootstrap` option cannot name a file that is built only once a cluster is needed."""
        if not self._opts["python_bin"] and not self._opts["cluster_id"]:
            folder = Path(self._get_local_tmp_dir())
            package = package_for(self._instance_types(), self.package, folder, self.package_setting)
            script, archive = (
                {"type": "file", "path": str(path), "name": path.name} for path in (BOOTSTRAP, package)
            )
            for file in (script, archive):
                self._bootstrap_dir_mgr.add(**file)
            self._bootstrap.insert(0, ["bash ", script, " ", archive, f" {self.install_dir}"])
        super()._add_bootstrap_files_for_upload(persistent)

    def _instance_types(self) -> list[str]:
        fleets = self._opts["instance_fleets"]
        groups = [each for fleet in fleets or () for each in fleet["InstanceTypeConfigs"]]
        return [group["InstanceType"] for group in groups or self._instance_groups()]

    def _cancel_steps(self) -> None:
        with _warning_if_refused(f"steps may still be running on {self._cluster_id}"):
            self.make_emr_client().cancel_steps(ClusterId=self._cluster_id, StepIds=self._step_ids)

    def _log_counters(self, log_interpretation: Any, step_num: int) -> None:
        """mrjob waits minutes for each step's log to reach S3. Only a stored result's warnings need one."""
        if not self._owns_output and step_num == self._num_steps() - 1:
            super()._log_counters(log_interpretation, step_num)


@contextmanager
def _warning_if_refused(consequence: str) -> Iterator[None]:
    """It warns at once, since the consequence costs money and the run may end on a signal."""
    try:
        yield
    except Exception as error:
        if not is_from_aws(error):
            raise
        diagnostics.warn_now(f"{consequence}: {describe(error)}")
