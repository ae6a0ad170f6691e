"""manifest.json: what a date's results were made from, and how. docs/nightly.md describes each field."""

import json
from dataclasses import asdict, dataclass, field
from typing import Any, Self

from mrsocial.errors import InputError
from mrsocial.pipelines.nightly.keys import KeyFault, read_table
from mrsocial.report import digest_shapes

VERSION = 1


class Damaged(InputError):
    """A manifest that no version would have written."""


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
    # What later reports need, in a format with a version of its own. It is stored apart, under `digests`.
    digest: dict[str, Any] = field(default_factory=dict)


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
    def from_json(cls, text: bytes, source: str) -> Self:
        """Raises Damaged, or InputError for one from a later version, which must not be overwritten."""
        try:
            stored = json.loads(text)
            if not isinstance(stored, dict):
                raise Damaged("it is not a JSON object", source)
            if (version := read_table(_Versioned, stored, stored=True).version) > VERSION:
                raise InputError(f"this mrsocial reads version {VERSION}, not {version}", source)
            manifest = read_table(cls, stored, stored=True)
            digests = read_table(_Digests, stored, stored=True).digests
            for name, outcome in manifest.analyses.items():
                _check_digest(digests.get(name, {}), f"digests.{name}.")
                outcome.digest.update(digests[name])
        except json.JSONDecodeError as error:
            raise Damaged(f"it is not JSON: {error.msg}", source, error.lineno) from None
        except InputError:
            raise
        except (KeyFault, ValueError, RecursionError) as fault:
            raise Damaged(str(fault), source) from None
        return manifest


@dataclass(frozen=True)
class _Versioned:
    version: int


@dataclass(frozen=True)
class _Digests:
    digests: dict[str, dict[str, Any]]


def _check_digest(digest: dict[str, Any], path: str) -> None:
    """One of another version may have any shape, since no report reads it."""
    if read_table(_Versioned, digest, path, stored=True).version == digest_shapes.VERSION:
        kind = read_table(digest_shapes.Head, digest, path, stored=True).kind
        if kind not in digest_shapes.BY_KIND:
            raise KeyFault(f"{path}kind", f"there is no kind {kind!r}")
        read_table(digest_shapes.BY_KIND[kind], digest, path, stored=True)
