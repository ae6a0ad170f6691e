"""Why a cluster or a step ended badly, as one line with EMR's own reason and the place of the logs.

The functions take the descriptions that EMR's API returns.
"""

import re
from collections.abc import Iterable
from textwrap import shorten
from typing import Any

Description = dict[str, Any]

_ENDED = ("TERMINATING", "TERMINATED", "TERMINATED_WITH_ERRORS")
_BOOTSTRAP_ACTION = re.compile(r"\((i-[0-9a-f]+)\), bootstrap action (\d+)")
_MOST_CHARACTERS = 600  # of each message, since a step's can be a whole stack trace


def has_failed(cluster: Description, step: Description | None) -> bool:
    """Whether the step has failed, or the cluster was ended before it. None is a step not yet taken."""
    state, reason = step["Status"]["State"] if step else None, _change(cluster["Status"])
    # A cluster that is refused its steps soon ends for want of any, and that explains nothing.
    was_ended = cluster["Status"]["State"] in _ENDED and not re.match("ALL_STEPS_COMPLETED|$", reason)
    return state == "FAILED" or (state != "COMPLETED" and was_ended)


def explain(cluster: Description, step: Description | None, step_name: str) -> str:
    status, name = step["Status"] if step else {}, f"the cluster {cluster['Id']}"
    has_ended = cluster["Status"]["State"] in _ENDED
    logs = cluster.get("LogUri") and _as_s3(f"{cluster['LogUri'].rstrip('/')}/{cluster['Id']}/")
    reasons = cluster_reasons(cluster) if has_ended else []
    if step and status["State"] == "FAILED":
        details, event = status.get("FailureDetails", {}), f"{step_name} failed on {name}"
        reasons = [details.get("Reason", ""), details.get("Message", ""), _change(status), *reasons]
        log_file = _as_s3(details.get("LogFile", ""))  # a path on a node is gone with the cluster
        logs = log_file if log_file.startswith("s3://") else logs and f"{logs}steps/{step['Id']}/"
    elif has_ended:
        event, logs = f"{name} ended before {step_name} could finish", logs and log_place(cluster, logs)
    else:
        event, reasons = f"{step_name} was stopped on {name}", [status["State"], _change(status)]
    where = f"for any logs, see {logs}" if logs else "it keeps no logs"
    return f"{event} ({one_line(reasons) or 'EMR gives no reason'}); {where}"


def cluster_reasons(cluster: Description) -> list[str]:
    details = cluster["Status"].get("ErrorDetails", ())
    return [_change(cluster["Status"]), *(each.get("ErrorMessage", "") for each in details)]


def log_place(cluster: Description, logs: str) -> str:
    """Among the cluster's `logs`, those of the bootstrap action that failed, if one did."""
    action = _BOOTSTRAP_ACTION.search(" ".join(cluster_reasons(cluster)))
    return f"{logs}node/{action[1]}/bootstrap-actions/{action[2]}/" if action else logs


def one_line(reasons: Iterable[str]) -> str:
    texts = (shorten(text, _MOST_CHARACTERS).removesuffix(".") for text in reasons)
    return "; ".join(dict.fromkeys(filter(None, texts)))


def _change(status: Description) -> str:
    change = status.get("StateChangeReason", {})
    parts = change.get("Code"), change.get("Message")
    return ": ".join(part for part in parts if part and part != "NONE")  # the only code that a step has


def _as_s3(uri: str) -> str:
    """EMR reports its log's URI with an older scheme."""
    return uri.replace("s3n://", "s3://", 1)
