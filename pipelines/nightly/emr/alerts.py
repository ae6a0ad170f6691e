"""The rule that tells a topic of a failed cluster, and the statement in the topic's policy that lets it.

The rule catches what the driver cannot report: no capacity, a failed bootstrap, a lost node.

Its target has no role. AWS's guides disagree on whether an SNS target may have one, and all agree that
the topic's own policy works.
"""

import json
from typing import Any

from mrsocial.pipelines.nightly.emr.deployment import Deployment
from mrsocial.pipelines.nightly.emr.requests import ABSENT, Request
from mrsocial.runtime import diagnostics

_TARGET = "mrsocial"
_EVENTBRIDGE = "events.amazonaws.com"

Policy = dict[str, Any]


def read_policies(deployment: Deployment, wanted: str | None) -> dict[str, Policy]:
    """Of the rule's present topic and the `wanted` one, by ARN."""
    region, policies = deployment.emr.region, {}
    unknown = "an earlier topic's policy is left as it is"
    rule = Request("events", "list_targets_by_rule", {"Rule": deployment.name}, ABSENT, warning=unknown)
    targets = (rule.send(region) or {}).get("Targets", ())
    present = [target["Arn"] for target in targets if target["Id"] == _TARGET]
    for topic in dict.fromkeys(filter(None, [*present, wanted])):
        harmless, warning = () if topic == wanted else ("NotFound",), _consequence(topic, wanted)
        request = Request("sns", "get_topic_attributes", {"TopicArn": topic}, harmless, warning=warning)
        if response := request.send(region):
            policies[topic] = json.loads(response["Attributes"]["Policy"])
            if topic == wanted and (key := response["Attributes"].get("KmsMasterKeyId")):
                diagnostics.warn(f"{topic} gets EMR's events only if {_EVENTBRIDGE} may use the key {key}")
    return policies


def unread_policies(wanted: str | None) -> dict[str, Policy]:
    """What a dry run shows in their place."""
    return {wanted: {"Statement": [{"Sid": "(the topic's other statements)"}]}} if wanted else {}


def alert_requests(deployment: Deployment, wanted: str | None, policies: dict[str, Policy]) -> list[Request]:
    """Point the rule at the `wanted` topic, or delete it if there is none."""
    name = deployment.name
    pattern = {
        "source": ["aws.emr"],
        "detail-type": ["EMR Cluster State Change"],
        "detail": {"name": [name], "state": ["TERMINATED_WITH_ERRORS"]},
    }
    requests = [
        *filter(None, (_set_policy(name, topic, policy, wanted) for topic, policy in policies.items())),
        # Earlier versions gave the target a role, which putting the target again may leave in place.
        Request("events", "remove_targets", {"Rule": name, "Ids": [_TARGET]}, ABSENT),
    ]
    if not wanted:
        return [*requests, Request("events", "delete_rule", {"Name": name}, ABSENT)]
    return [
        *requests,
        Request("events", "put_rule", {"Name": name, "EventPattern": json.dumps(pattern)}),
        Request("events", "put_targets", {"Rule": name, "Targets": [{"Id": _TARGET, "Arn": wanted}]}),
    ]


def _set_policy(name: str, topic: str, policy: Policy, wanted: str | None) -> Request | None:
    """The statement has no condition, since EventBridge supports none in a topic's policy."""
    ours = {
        "Sid": name,
        "Effect": "Allow",
        "Principal": {"Service": _EVENTBRIDGE},
        "Action": "sns:Publish",
        "Resource": topic,
    }
    present = policy["Statement"] if isinstance(policy["Statement"], list) else [policy["Statement"]]
    statements = [each for each in present if each.get("Sid") != name]
    statements += [ours] if topic == wanted else []
    if statements == present:
        return None
    changed = json.dumps({**policy, "Statement": statements})
    parameters = {"TopicArn": topic, "AttributeName": "Policy", "AttributeValue": changed}
    return Request("sns", "set_topic_attributes", parameters, warning=_consequence(topic, wanted))


def _consequence(topic: str, wanted: str | None) -> str:
    """Of a policy that cannot be read or changed."""
    if topic == wanted:
        return f"{topic} gets EMR's events only if its policy allows sns:Publish to {_EVENTBRIDGE}"
    return f"the policy of {topic} may still allow sns:Publish to {_EVENTBRIDGE}"
