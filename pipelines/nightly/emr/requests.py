"""A request to AWS as a value, so that a dry run prints what a real one sends."""

import json
import time
from typing import Any, NamedTuple

from mrsocial.errors import MrsocialError, is_from_aws
from mrsocial.runtime import diagnostics
from mrsocial.storage import aws

ABSENT = ("NoSuchEntity", "ResourceNotFoundException")

# Scheduler refuses a role for some seconds after IAM has made it.
_NEW_ROLE_TRIES, _NEW_ROLE_SECONDS = 12, 5


class Request(NamedTuple):
    service: str
    operation: str
    parameters: dict[str, Any]
    harmless: tuple[str, ...] = ()  # errors which mean that the thing is there already, or gone already
    then: "Request | None" = None  # sent after one of those
    warning: str = ""  # if the work can go on without this request, what its failure means

    def shown(self) -> dict[str, Any]:
        plain = json.loads(json.dumps(self.parameters, default=lambda content: f"({len(content):,} bytes)"))
        fallback = {"if_it_exists": self.then.shown()} if self.then else {}
        return {"service": self.service, "operation": self.operation, "parameters": plain, **fallback}

    def send(self, region: str) -> Any:
        """The response, or None after an error that is harmless or only draws a warning."""
        try:
            response = self._call(region)
        except Exception as error:
            if not is_from_aws(error):
                raise
            if aws.code(error) in self.harmless:
                return self.then and self.then.send(region)
            refusal = str(error)
        else:
            # EventBridge reports a target that it has refused in a response that otherwise succeeds.
            if not response.get("FailedEntries"):
                return response
            refusal = "; ".join(entry["ErrorMessage"] for entry in response["FailedEntries"])
        line = f"{self.service} {self.operation}: {refusal}"
        if not self.warning:
            raise MrsocialError(line)
        diagnostics.warn(f"{self.warning} ({line})")
        return None

    def _call(self, region: str) -> Any:
        tries = _NEW_ROLE_TRIES
        while True:
            try:
                return getattr(aws.client(self.service, region), self.operation)(**self.parameters)
            except Exception as error:
                tries -= 1
                if not tries or "to assume the role" not in str(error):
                    raise
            time.sleep(_NEW_ROLE_SECONDS)
