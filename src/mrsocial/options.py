"""Each command's options, declared once.

The click command, the MRJob's arguments and a task's settings all come from these classes. They
import nothing heavy, so that `--help` stays quick.
"""

from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple, Self

from mrsocial.errors import UsageError

DEFAULT_SEED = 1


class Flag(NamedTuple):
    help: str
    kind: type
    spellings: tuple[str, ...]  # by default, the field's name with dashes
    metavar: str | None
    minimum: float | None
    choices: tuple[str, ...] | None
    is_file: bool  # a small local file, which a job ships to its tasks


def option(
    default: Any,
    help: str,
    *spellings: str,
    kind: type | None = None,
    metavar: str | None = None,
    minimum: float | None = None,
    choices: tuple[str, ...] | None = None,
    is_file: bool = False,
) -> Any:
    """A field that is also a flag. A bool whose default is None gets both --name and --no-name."""
    kind = kind or (str if default is None else type(default))
    flag = Flag(help, kind, spellings, metavar, minimum, choices, is_file)
    return field(default=default, metadata={"flag": flag})


def flags(options: type["Options"]) -> list[tuple[str, Any, Flag]]:
    """The name, default and flag of each of a class's options."""
    found = []
    for entry in fields(options):
        if flag := entry.metadata.get("flag"):
            spellings = flag.spellings or ("--" + entry.name.replace("_", "-"),)
            found.append((entry.name, entry.default, flag._replace(spellings=spellings)))
    return found


@dataclass(frozen=True)
class Options:
    """Values must survive JSON. A subclass checks its combinations by extending `__post_init__`."""

    @classmethod
    def from_flags(cls, given: dict[str, Any]) -> Self:
        """From parsed flags, which may include those of other classes."""
        return cls(**{name: given[name] for name, _, _ in flags(cls) if name in given})

    def __post_init__(self) -> None:
        for name, _, flag in flags(type(self)):
            value = getattr(self, name)
            if value is None:
                continue
            if flag.minimum is not None and not value >= flag.minimum:
                raise UsageError(f"{flag.spellings[0]} must be at least {flag.minimum}, not {value}")
            if flag.choices and value not in flag.choices:
                raise UsageError(
                    f"{flag.spellings[0]} must be one of {', '.join(flag.choices)}, not {value!r}"
                )
