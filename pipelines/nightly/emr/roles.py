"""A deployment's IAM roles, each with the least that it needs."""

import re
from typing import Any, NamedTuple

from mrsocial.pipelines.nightly.emr.deployment import Deployment
from mrsocial.storage.s3 import S3Location

_WRITING = ["s3:PutObject", "s3:DeleteObject", "s3:AbortMultipartUpload", "s3:ListMultipartUploadParts"]

Statement = dict[str, Any]


class Account(NamedTuple):
    id: str
    region: str

    def arn(self, service: str, resource: str, *, account: str | None = None) -> str:
        partition = {"cn": "aws-cn", "us-gov": "aws-us-gov"}.get(self.region.rsplit("-", 2)[0], "aws")
        owner = self.id if account is None else account
        return f"arn:{partition}:{service}::{owner}:{resource}"

    def role(self, name: str) -> str:
        return self.arn("iam", f"role/{name}")

    def emr_policy(self) -> str:
        """AWS's own, for what EMR does with EC2. It reaches no bucket."""
        return self.arn("iam", "policy/service-role/AmazonEMRServicePolicy_v2", account="aws")


class Role(NamedTuple):
    trust: dict[str, Any]
    policy: dict[str, Any]


def roles(deployment: Deployment, account: Account) -> dict[str, Role]:
    """By purpose."""
    nodes, service = (account.role(deployment.role(purpose)) for purpose in ("nodes", "service"))
    topic = deployment.emr.topic
    notify = [_allow(["sns:Publish"], [topic])] if topic else []
    cleanup_role = "role/aws-service-role/elasticmapreduce.amazonaws.com*/AWSServiceRoleForEMRCleanup*"
    launch = [
        _allow(["elasticmapreduce:RunJobFlow", "elasticmapreduce:AddTags"], ["*"]),
        _allow(["iam:PassRole"], [nodes, service]),
        # EMR makes this role with an account's first cluster.
        _allow(["iam:CreateServiceLinkedRole"], [account.arn("iam", cleanup_role)]),
    ]
    return {
        "nodes": _role("ec2", None, [*_storage(deployment, account), *notify]),
        "service": _role("elasticmapreduce", account, [_allow(["iam:PassRole"], [nodes])]),
        "scheduler": _role("scheduler", account, launch),
    }


def _storage(deployment: Deployment, account: Account) -> list[Statement]:
    written = [S3Location(deployment.config.output), deployment.logs]
    read = [*map(S3Location, deployment.config.inputs), deployment.files, deployment.runs, *written]

    def objects(places: list[S3Location]) -> list[str]:
        keys = (f"{place.bucket}/{key}" for place in places for key in _keys(place))
        return [account.arn("s3", key, account="") for key in dict.fromkeys(keys)]

    statements = [_allow(["s3:GetObject"], objects(read)), _allow(_WRITING, objects(written))]
    for bucket in dict.fromkeys(place.bucket for place in read):
        prefixes = sorted({prefix for place in read if place.bucket == bucket for prefix in _listed(place)})
        resource = [account.arn("s3", bucket, account="")]
        statements += [
            _allow(["s3:ListBucket"], resource) | {"Condition": {"StringLike": {"s3:prefix": prefixes}}},
            _allow(["s3:GetBucketLocation"], resource),
        ]
    return statements


def _fixed_start(place: S3Location) -> str:
    """Up to the first wildcard or date. A $ would start a variable in a policy."""
    return re.split(r"[*?[{$\\]", place.key)[0]


def _keys(place: S3Location) -> list[str]:
    start = _fixed_start(place)
    return [start, f"{start}/*"] if start and start == place.key else [f"{start}*"]


def _listed(place: S3Location) -> list[str]:
    """Hadoop expands a glob by listing the folder that holds it."""
    start = _fixed_start(place)
    return _keys(place) + ([] if start == place.key else [start[: start.rfind("/") + 1]])


def _role(service: str, only_for: Account | None, statements: list[Statement]) -> Role:
    trust: Statement = {
        "Effect": "Allow",
        "Principal": {"Service": f"{service}.amazonaws.com"},
        "Action": "sts:AssumeRole",
    }
    if only_for:
        trust["Condition"] = {"StringEquals": {"aws:SourceAccount": only_for.id}}
    return Role(*({"Version": "2012-10-17", "Statement": each} for each in ([trust], statements)))


def _allow(actions: list[str], resources: list[str]) -> Statement:
    return {"Effect": "Allow", "Action": actions, "Resource": resources}
