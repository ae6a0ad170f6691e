"""The options that all analyses share, and the settings that a run or a task works with."""

from dataclasses import dataclass, field, fields
from typing import Any, Generic, TypeVar

from mrsocial.errors import UsageError
from mrsocial.options import DEFAULT_SEED, Options, flags, option
from mrsocial.options.reading import ReadOptions
from mrsocial.tables import OUTPUT_FORMATS, Table

MOST_PARTITIONS = 31**3  # what a record's key can count to


@dataclass(frozen=True)
class AnalysisOptions(Options):
    def table(self) -> Table:
        """The fields of the result."""
        raise NotImplementedError

    def adjust_reading(self, reading: ReadOptions) -> ReadOptions:
        return reading

    def files(self) -> dict[str, str]:
        """The paths that the options name, by option."""
        named = {name: getattr(self, name) for name, _, flag in flags(type(self)) if flag.is_file}
        return {name: path for name, path in named.items() if path is not None}

    def reads(self, path: str) -> bool:
        """Whether a file that lies in an input folder is read."""
        return True

    @property
    def in_any_order(self) -> bool:
        """Whether each task's results can be written out as they are."""
        return False


@dataclass(frozen=True)
class RunOptions(Options):
    partitions: int | None = option(
        None,
        "Into how many pieces a job splits the graph. Default: by the input's size.",
        kind=int,
        minimum=1,
    )
    threads: int | None = option(
        None, "Threads for a kernel. Default: all cores when embedded, one in a task.", kind=int, minimum=1
    )
    seed: int = option(DEFAULT_SEED, "Seed for anything random.", minimum=0)
    output_format: str = option("tsv", "How to write the results.", choices=OUTPUT_FORMATS)

    def __post_init__(self) -> None:
        super().__post_init__()
        if (self.partitions or 0) > MOST_PARTITIONS:
            raise UsageError(f"--partitions must be at most {MOST_PARTITIONS}")


Own = TypeVar("Own", bound=AnalysisOptions, covariant=True)


@dataclass(frozen=True)
class Settings(Generic[Own]):
    options: Own
    reading: ReadOptions = field(default_factory=ReadOptions)
    partitions: int = 0  # 0 until the launcher has sized the input
    threads: int | None = None
    seed: int = DEFAULT_SEED
    output_format: str = "tsv"
    values: dict[str, Any] = field(default_factory=dict)  # what a pipeline tells its rounds

    @classmethod
    def from_flags(cls, options: type[Own], given: dict[str, Any]) -> "Settings[Own]":
        """From the parsed flags of `options`, `ReadOptions` and `RunOptions`."""
        own, run = options.from_flags(given), RunOptions.from_flags(given)
        reading = own.adjust_reading(ReadOptions.from_flags(given))
        return cls(own, reading, run.partitions or 0, run.threads, run.seed, run.output_format)

    def to_json(self) -> dict[str, Any]:
        """What differs from the defaults."""
        from mrsocial.references import reference_to

        plain = {**_changed(self), "options": _changed(self.options), "reading": _changed(self.reading)}
        return {"class": reference_to(type(self.options)), **{k: v for k, v in plain.items() if v != {}}}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Settings[Any]":
        from mrsocial.references import resolve

        rest = dict(stored)
        options = resolve(rest.pop("class"))(**rest.pop("options", {}))
        return cls(options, ReadOptions(**rest.pop("reading", {})), **rest)


def _changed(values: Any) -> dict[str, Any]:
    return {f.name: getattr(values, f.name) for f in fields(values) if getattr(values, f.name) != f.default}
