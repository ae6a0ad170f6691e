"""mrjob's EMR runner, with defaults that suit EMR 7 and a bootstrap that installs this package."""

import os
import sys
from pathlib import Path
from typing import Any

from mrjob.emr import EMRJobRunner

from mrsocial.errors import describe, is_from_aws
from mrsocial.jobs import aws
from mrsocial.jobs.conf import CheckedConf
from mrsocial.jobs.emr_package import BOOTSTRAP, package_for
from mrsocial.signals import Stopped

PACKAGE_VARIABLE = "MRSOCIAL_PACKAGE"

_IDLE_SECONDS = 3600  # a cluster ends after its last step; this is in case it gets none


class EmrRunner(CheckedConf, EMRJobRunner):
    """With `python_bin` or `cluster_id` set it installs nothing, and the nodes must have the package."""

    def __init__(self, **kwargs: Any) -> None:
        aws.require_boto3()
        super().__init__(**kwargs)
        self._owns_output = not kwargs.get("output_dir")
        self.package, self.package_setting = os.environ.get(PACKAGE_VARIABLE) or None, PACKAGE_VARIABLE
        self.install_dir = aws.INSTALL_DIR

    @classmethod
    def _default_opts(cls) -> dict[str, Any]:
        return {
            **super()._default_opts(),
            "image_version": aws.RELEASE.removeprefix("emr-"),
            "applications": ["Hadoop"],
            "add_steps_in_batch": True,  # given one at a time, the cluster would end after the first
            "bootstrap_mrjob": False,
            "check_input_paths": False,  # the launcher has listed them already
            "cloud_fs_sync_secs": 0,  # S3 is consistent now
            "cleanup": ["TMP"],  # mrjob would delete the logs too
            "cleanup_on_failure": ["TMP"],
        }

    def _default_python_bin(self, local: bool = False) -> list[str]:
        default: list[str] = super()._default_python_bin(local)
        return default if local else [f"{self.install_dir}/bin/python"]

    def _add_bootstrap_files_for_upload(self, persistent: bool = False) -> None:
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

    def _add_extra_cluster_params(self, params: dict[str, Any]) -> dict[str, Any]:
        ours = {"Tags": [aws.MANAGED_POLICY_TAG], "AutoTerminationPolicy": {"IdleTimeout": _IDLE_SECONDS}}
        merged: dict[str, Any] = super()._add_extra_cluster_params({**params, **ours})
        return merged

    def _finish_run(self) -> None:
        """mrjob ends a cluster that it made, but leaves a stopped run's steps running on a shared one."""
        try:
            super()._finish_run()
        except (Stopped, KeyboardInterrupt):
            if self._opts["cluster_id"] or self._opts["pool_clusters"]:
                self._cancel_steps()
            raise

    def _cancel_steps(self) -> None:
        try:
            self.make_emr_client().cancel_steps(ClusterId=self._cluster_id, StepIds=self._step_ids)
        except Exception as error:
            if not is_from_aws(error):
                raise
            # Printed at once, since a signal drops the notes.
            warning = f"steps may still be running on {self._cluster_id}: {describe(error)}"
            print(f"mrsocial: warning: {warning}", file=sys.stderr)

    def _log_counters(self, log_interpretation: Any, step_num: int) -> None:
        """Logs take minutes to reach S3. Only a stored result's warnings need them: see `counters`."""
        if not self._owns_output and step_num == self._num_steps() - 1:
            super()._log_counters(log_interpretation, step_num)
