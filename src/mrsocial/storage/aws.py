"""Clients for AWS. boto3 is an extra, and slow to import."""

from functools import cache
from typing import Any

from mrsocial.errors import MrsocialError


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
