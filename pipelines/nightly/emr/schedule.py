"""Create, inspect and delete a deployment's schedule, with its files, roles and alert."""

import json
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from typing import Any

from mrsocial.pipelines.nightly.config import Config
from mrsocial.pipelines.nightly.emr import alerts
from mrsocial.pipelines.nightly.emr.deployment import Deployment
from mrsocial.pipelines.nightly.emr.requests import ABSENT, Request
from mrsocial.pipelines.nightly.emr.roles import Account, Role, roles
from mrsocial.runners.emr import failures
from mrsocial.runners.emr.cluster import MANAGED_POLICY_TAG
from mrsocial.runtime import diagnostics
from mrsocial.storage import aws

UNKNOWN_ACCOUNT = "000000000000"  # in a dry run, which asks AWS nothing

_POLICY = "mrsocial"
_EXISTS = ("EntityAlreadyExists",)
_LIVE = ["STARTING", "BOOTSTRAPPING", "RUNNING", "WAITING"]

# RunJobFlow is not idempotent, so each retry might start another cluster. The date's lock stops it.
_RETRIES = {"MaximumRetryAttempts": 2, "MaximumEventAgeInSeconds": 3600}


def deploy(deployment: Deployment) -> None:
    region = deployment.emr.region
    account_id, policies = _account_id(region), alerts.read_policies(deployment, deployment.emr.topic)
    for request in _deploy_requests(deployment, account_id, policies):
        request.send(region)
    _warn_of_untagged(deployment)


def warn_of_skipped_time(config: Config) -> None:
    """Scheduler starts nothing at a time that does not exist. At one that comes twice, it starts one run."""
    schedule = config.schedule
    if day := schedule.first_skipped_day(schedule.day_of(datetime.now(UTC))):
        maker = "the next run" if config.makes_up_dates else "nothing"
        diagnostics.warn(
            f"clocks in {schedule.timezone} skip {schedule.at} on {day}, so no run starts that day, and "
            f"{maker} makes up its date; another schedule.at avoids this"
        )


def dry_run(deployment: Deployment) -> list[Request]:
    return _deploy_requests(deployment, UNKNOWN_ACCOUNT, alerts.unread_policies(deployment.emr.topic))


def _deploy_requests(
    deployment: Deployment, account_id: str, topic_policies: dict[str, alerts.Policy]
) -> list[Request]:
    """The schedule comes last, so a deployment that fails halfway starts nothing new."""
    account = Account(account_id, deployment.emr.region)
    folder, files, package = deployment.uploads()
    wanted = roles(deployment, account)
    return [
        *(
            Request(
                "s3", "put_object", {"Bucket": folder.bucket, "Key": (folder / name).key, "Body": content}
            )
            for name, content in files.items()
        ),
        *(each for purpose, role in wanted.items() for each in _put_role(deployment.role(purpose), role)),
        Request("iam", "attach_role_policy", _emr_policy(deployment, account)),
        *_put_profile(deployment.role("nodes")),
        *alerts.alert_requests(deployment, deployment.emr.topic, topic_policies),
        *_delete_alerts_role(deployment),
        _put_schedule(deployment, account, deployment.cluster(folder, package)),
    ]


def remove(deployment: Deployment) -> None:
    region, profile = deployment.emr.region, {"InstanceProfileName": deployment.role("nodes")}
    account = Account(_account_id(region), region)
    if Request("scheduler", "delete_schedule", {"Name": deployment.name}, ABSENT).send(region) is None:
        diagnostics.warn(f"there was no schedule {deployment.name} in {region}")
    # Without its roles a cluster could do nothing more, and would still be paid for.
    for cluster in clusters(deployment, ClusterStates=_LIVE):
        Request("emr", "terminate_job_flows", {"JobFlowIds": [cluster["Id"]]}).send(region)
        diagnostics.warn(f"ended the running cluster {cluster['Id']}")
    requests = [
        *alerts.alert_requests(deployment, None, alerts.read_policies(deployment, None)),
        *_delete_alerts_role(deployment),
        Request(
            "iam",
            "remove_role_from_instance_profile",
            {**profile, "RoleName": deployment.role("nodes")},
            ABSENT,
        ),
        Request("iam", "delete_instance_profile", profile, ABSENT),
        Request("iam", "detach_role_policy", _emr_policy(deployment, account), ABSENT),
        *(
            each
            for purpose in ("nodes", "service", "scheduler")
            for each in _delete_role(deployment.role(purpose))
        ),
    ]
    for request in requests:
        request.send(region)
    deployment.files.remove()


def describe_schedule(deployment: Deployment) -> str:
    stored = Request("scheduler", "get_schedule", {"Name": deployment.name}, ABSENT).send(
        deployment.emr.region
    )
    if stored is None:
        return "not deployed"
    zone = stored.get("ScheduleExpressionTimezone", "UTC")
    return f"{stored['State'].lower()}, {stored['ScheduleExpression']} in {zone}"


def status_rows(deployment: Deployment, days: int) -> Iterator[tuple[str, str, str]]:
    """The schedule and its recent clusters, one of which may have failed before it could record why."""
    yield "schedule", deployment.name, describe_schedule(deployment)
    for cluster in clusters(deployment, CreatedAfter=datetime.now(UTC) - timedelta(days)):
        status = cluster["Status"]
        created = status["Timeline"]["CreationDateTime"].astimezone(UTC)
        reason = failures.one_line(failures.cluster_reasons(cluster))
        facts = [f"{created:%Y-%m-%d %H:%M} UTC", status["State"], reason]
        if status["State"] == "TERMINATED_WITH_ERRORS":
            logs = failures.log_place(cluster, f"{deployment.logs}/{cluster['Id']}/")
            facts.append(f"for any logs, see {logs}")
        yield "cluster", cluster["Id"], ", ".join(filter(None, facts))


def clusters(deployment: Deployment, **which: list[str] | datetime) -> list[dict[str, Any]]:
    """Those that the schedule has started."""
    pages = aws.client("emr", deployment.emr.region).get_paginator("list_clusters").paginate(**which)
    return [cluster for page in pages for cluster in page["Clusters"] if cluster["Name"] == deployment.name]


def notify(topic: str, subject: str, message: str) -> None:
    parameters = {"TopicArn": topic, "Subject": subject, "Message": message}
    Request("sns", "publish", parameters).send(topic.split(":")[3])


def _account_id(region: str) -> str:
    return str(Request("sts", "get_caller_identity", {}).send(region)["Account"])


def _warn_of_untagged(deployment: Deployment) -> None:
    """Only a warning, since the user may have given the service role a policy that needs no tag."""
    emr, key, value = deployment.emr, MANAGED_POLICY_TAG["Key"], MANAGED_POLICY_TAG["Value"]
    if not (named := [*filter(None, [emr.subnet]), *emr.security_groups.ids()]):
        return
    wanted = {"resource-id": named, "key": [key], "value": [value]}
    filters = [{"Name": name, "Values": values} for name, values in wanted.items()]
    unknown = f"check yourself for the tag {key}={value} on {', '.join(named)}"
    if response := Request("ec2", "describe_tags", {"Filters": filters}, warning=unknown).send(emr.region):
        tagged = {tag["ResourceId"] for tag in response["Tags"]}
        if untagged := ", ".join(each for each in named if each not in tagged):
            diagnostics.warn(f"no cluster can start without the tag {key}={value} on {untagged}")


def _emr_policy(deployment: Deployment, account: Account) -> dict[str, str]:
    return {"RoleName": deployment.role("service"), "PolicyArn": account.emr_policy()}


def _put_role(name: str, role: Role) -> list[Request]:
    named, trust = {"RoleName": name}, json.dumps(role.trust)
    update = Request("iam", "update_assume_role_policy", {**named, "PolicyDocument": trust})
    return [
        Request("iam", "create_role", {**named, "AssumeRolePolicyDocument": trust}, _EXISTS, update),
        Request(
            "iam",
            "put_role_policy",
            {**named, "PolicyName": _POLICY, "PolicyDocument": json.dumps(role.policy)},
        ),
    ]


def _delete_role(name: str) -> list[Request]:
    return [
        Request("iam", "delete_role_policy", {"RoleName": name, "PolicyName": _POLICY}, ABSENT),
        Request("iam", "delete_role", {"RoleName": name}, ABSENT),
    ]


def _put_profile(name: str) -> list[Request]:
    profile = {"InstanceProfileName": name}
    return [
        Request("iam", "create_instance_profile", profile, _EXISTS),
        # A profile holds one role, so the limit is reached when ours is in it.
        Request("iam", "add_role_to_instance_profile", {**profile, "RoleName": name}, ("LimitExceeded",)),
    ]


def _delete_alerts_role(deployment: Deployment) -> list[Request]:
    """Earlier versions made it for the rule. A policy that the user has attached keeps it from going."""
    name = deployment.role("alerts")
    return [
        each._replace(warning=f"the role {name} is no longer used, and stays") for each in _delete_role(name)
    ]


def _put_schedule(deployment: Deployment, account: Account, cluster: dict[str, Any]) -> Request:
    schedule = deployment.config.schedule
    parameters = {
        "Name": deployment.name,
        "ScheduleExpression": f"cron({schedule.time_of_day.minute} {schedule.time_of_day.hour} * * ? *)",
        "ScheduleExpressionTimezone": schedule.timezone,
        "State": "ENABLED" if schedule.enabled else "DISABLED",
        "FlexibleTimeWindow": {"Mode": "OFF"},
        "Target": {
            "Arn": account.arn("scheduler", "aws-sdk:emr:runJobFlow", account=""),
            "RoleArn": account.role(deployment.role("scheduler")),
            "Input": json.dumps(cluster),
            "RetryPolicy": _RETRIES,
        },
    }
    update = Request("scheduler", "update_schedule", parameters)
    return Request("scheduler", "create_schedule", parameters, ("ConflictException",), update)
