"""Clients for AWS, and our defaults for EMR. boto3 is an extra, and slow to import."""

from functools import cache
from typing import Any

from mrsocial.errors import MrsocialError

RELEASE = "emr-7.12.0"  # Hadoop 3.4, as the tests have, and Python 3.11
INSTANCE_TYPE = "m5.xlarge"
INSTALL_DIR = "/opt/mrsocial"  # tasks run as another user than the bootstrap, so not in a home folder
COMMAND_RUNNER = "command-runner.jar"  # runs a step's arguments as a command on the primary node

# AWS's policy for EMR's service role covers only clusters that have this tag from the start.
MANAGED_POLICY_TAG = {"Key": "for-use-with-amazon-emr-managed-policies", "Value": "true"}


def require_boto3() -> Any:
    try:
        import boto3
    except ImportError:
        raise MrsocialError("S3 and EMR need boto3: pip install boto3") from None
    return boto3


@cache
def client(service: str, region: str | None = None) -> Any:
    """Credentials and endpoints come from the usual AWS settings."""
    return require_boto3().Session().client(service, region_name=region)


def code(error: Any) -> str:
    """The name that AWS gave to an error's cause, if the error came from there."""
    return str((getattr(error, "response", None) or {}).get("Error", {}).get("Code", ""))
