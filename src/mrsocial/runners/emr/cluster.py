"""The one definition of our EMR cluster. mrjob gets it as options, and a schedule as a RunJobFlow request."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

RELEASE = "emr-7.12.0"  # Hadoop 3.4, as the tests have, and Python 3.11
INSTANCE_TYPE = "m5.xlarge"
INSTALL_DIR = "/opt/mrsocial"  # tasks run as another user than the bootstrap, so not in a home folder
BOOTSTRAP = Path(__file__).with_name("emr_bootstrap.sh")
COMMAND_RUNNER = "command-runner.jar"  # runs a step's arguments as a command on the primary node

# AWS's policy for EMR's service role covers only clusters that have this tag from the start, and only
# subnets and security groups that have it.
MANAGED_POLICY_TAG = {"Key": "for-use-with-amazon-emr-managed-policies", "Value": "true"}

# For each runner that a driver can use, the applications that the cluster needs and the runner's options.
APPLICATIONS = {"hadoop": ["Hadoop"], "spark": ["Hadoop", "Spark"]}
RUNNER_OPTIONS = {
    "hadoop": ["-r", "hadoop"],
    "spark": [
        "-r",
        "spark",
        "--spark-master",
        "yarn",
        "--spark-submit-bin",
        "/usr/lib/spark/bin/spark-submit",
    ],
}

MRJOB_DEFAULTS = {
    "image_version": RELEASE.removeprefix("emr-"),
    "applications": APPLICATIONS["hadoop"],
    "extra_cluster_params": {"Tags": [MANAGED_POLICY_TAG]},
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
    applications: Sequence[str]
    security_groups: dict[str, str | list[str]]  # by their fields in the request's Instances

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
            "applications": ",".join(self.applications),
        }
        groups = (
            f"--extra-cluster-param=Instances.{field}={json.dumps(ids)}"
            for field, ids in self.security_groups.items()
        )
        return [*(f"--{name}={value}" for name, value in options.items() if value is not None), *groups]

    def request(self, name: str, bootstrap: Sequence[str], command: Sequence[str]) -> dict[str, Any]:
        """With one step and no keep-alive, the cluster ends when the step does.

        So it needs no auto-termination policy, which some regions lack and which has a permission of its own.
        """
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
            "Applications": [{"Name": application} for application in self.applications],
            "LogUri": f"{self.logs}/",
            "Instances": {
                "InstanceGroups": groups,
                "KeepJobFlowAliveWhenNoSteps": False,
                "TerminationProtected": False,
                **({"Ec2SubnetId": self.subnet} if self.subnet else {}),
                **self.security_groups,
            },
            "BootstrapActions": [{"Name": "install mrsocial", "ScriptBootstrapAction": script}],
            "Steps": [{"Name": "nightly run", "ActionOnFailure": "TERMINATE_CLUSTER", "HadoopJarStep": step}],
            "JobFlowRole": self.nodes_role,
            "ServiceRole": self.service_role,
            "VisibleToAllUsers": True,
            "Tags": [MANAGED_POLICY_TAG],
        }
