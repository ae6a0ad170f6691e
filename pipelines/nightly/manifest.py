"""manifest.json: what a date's results were made from, and how. docs/nightly.md describes each field."""

import json
from dataclasses import asdict, dataclass, fields
from typing import Any, Self

from mrsocial.errors import InputError

VERSION = 1


@dataclass(frozen=True)
class Outcome:
    """One finished analysis."""

    command: str
    options: dict[str, Any]  # all that decides the result, other than the input
    people: int | None
    friendships: int | None
    lines: int
    parts: dict[str, int]  # sizes, by name
    runner: str
    seconds: float
    summary: str
    warnings: list[str]
    digest: dict[str, Any]  # what later reports need, in a format with a version of its own


@dataclass(frozen=True)
class Manifest:
    """While a date is unfinished, the same format lists the analyses done so far."""

    mrsocial: str
    date: str
    window: int
    started: str
    seconds: float
    inputs: list[dict[str, Any]]  # each one's path, size and fingerprint
    warnings: list[str]
    analyses: dict[str, Outcome]

    def to_json(self) -> bytes:
        """Digests come last, a line each, so that the rest stays easy to read."""
        plain = asdict(self)
        digests = (
            f"    {json.dumps(name)}: {json.dumps(outcome.pop('digest'))}"
            for name, outcome in plain["analyses"].items()
        )
        ending = ',\n  "digests": {\n' + ",\n".join(digests) + "\n  }\n}\n"
        return (json.dumps({"version": VERSION, **plain}, indent=2).removesuffix("\n}") + ending).encode()

    @classmethod
    def from_json(cls, text: bytes, source: str) -> Self | None:
        """None if it is damaged. One from a later version is an error, since it must not be overwritten."""
        try:
            stored = json.loads(text)
            if stored["version"] <= VERSION:
                analyses = {
                    name: _made(Outcome, {**outcome, "digest": stored["digests"][name]})
                    for name, outcome in stored["analyses"].items()
                }
                manifest: Self = _made(cls, {**stored, "analyses": analyses})
                return manifest
        except (ValueError, LookupError, TypeError, AttributeError):
            return None
        raise InputError(f"this mrsocial reads version {VERSION}, not {stored['version']}", source)


def _made(kind: Any, stored: dict[str, Any]) -> Any:
    """Fields may be added within a version, so unknown ones are passed over."""
    return kind(**{entry.name: stored[entry.name] for entry in fields(kind)})
