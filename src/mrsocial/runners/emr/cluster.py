"""The one definition of our EMR cluster. mrjob gets it as options, and a schedule as a RunJobFlow request."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

RELEASE = "emr-7.12.0"  # Hadoop 3.4, as the tests have, and Python 3.11
INSTANCE_TYPE = "m5.xlarge"
INSTALL_DIR = "/opt/mrsocial"  # tasks run as another user than the bootstrap, so not in a home folder
BOOTSTRAP = Path(__file__).with_name("emr_bootstrap.sh")
COMMAND_RUNNER = "command-runner.jar"  # runs a step's arguments as a command on the primary node

_APPLICATION = "Hadoop"
# AWS's policy for EMR's service role covers only clusters that have this tag from the start.
MANAGED_POLICY_TAG = {"Key": "for-use-with-amazon-emr-managed-policies", "Value": "true"}


def _request_fields(idle_seconds: int) -> dict[str, Any]:
    """A cluster ends after its last step. The timeout is in case it gets none."""
    return {"Tags": [MANAGED_POLICY_TAG], "AutoTerminationPolicy": {"IdleTimeout": max(60, idle_seconds)}}


MRJOB_DEFAULTS = {
    "image_version": RELEASE.removeprefix("emr-"),
    "applications": [_APPLICATION],
    "extra_cluster_params": _request_fields(3600),
}


class ClusterSpec(NamedTuple):
    region: str
    release: str
    subnet: str | None
    instance_type: str
    workers: int
    nodes_role: str
    service_role: str
    logs: str

    def mrjob_options(self) -> list[str]:
        options = {
            "region": self.region,
            "release-label": self.release,
            "subnet": self.subnet,
            "master-instance-type": self.instance_type,
            "instance-type": self.instance_type,
            "num-core-instances": self.workers,
            "iam-instance-profile": self.nodes_role,
            "iam-service-role": self.service_role,
            "cloud-log-dir": self.logs,
        }
        return [f"--{name}={value}" for name, value in options.items() if value is not None]

    def request(
        self, name: str, bootstrap: Sequence[str], command: Sequence[str], idle_seconds: int
    ) -> dict[str, Any]:
        """With one step and no keep-alive, the cluster ends when the step does."""
        groups = [
            {"InstanceRole": role, "InstanceType": self.instance_type, "InstanceCount": count}
            for role, count in (("MASTER", 1), ("CORE", self.workers))
            if count
        ]
        script = {"Path": bootstrap[0], "Args": list(bootstrap[1:])}
        step = {"Jar": COMMAND_RUNNER, "Args": list(command)}
        return {
            "Name": name,
            "ReleaseLabel": self.release,
            "Applications": [{"Name": _APPLICATION}],
            "LogUri": f"{self.logs}/",
            "Instances": {
                "InstanceGroups": groups,
                "KeepJobFlowAliveWhenNoSteps": False,
                "TerminationProtected": False,
                **({"Ec2SubnetId": self.subnet} if self.subnet else {}),
            },
            "BootstrapActions": [{"Name": "install mrsocial", "ScriptBootstrapAction": script}],
            "Steps": [{"Name": "nightly run", "ActionOnFailure": "TERMINATE_CLUSTER", "HadoopJarStep": step}],
            "JobFlowRole": self.nodes_role,
            "ServiceRole": self.service_role,
            "VisibleToAllUsers": True,
            **_request_fields(idle_seconds),
        }
