"""The options of `min-cut`."""

from dataclasses import dataclass, replace

from mrsocial.errors import UsageError
from mrsocial.options import option
from mrsocial.options.reading import ReadOptions
from mrsocial.options.running import AnalysisOptions
from mrsocial.tables import Number, Table

METHODS = ("exact", "karger", "karger-stein")
MOST_TRIALS = 10**18  # trials are numbered in 64 bits


class CutTable(Table):
    """A cut's lines are of three kinds, named by their first field: the value, two sides, then edges."""

    def csv_header(self) -> list[str]:
        return ["kind", "value", "side", "name", "other"]

    def csv_rows(self, fields: list[str], line: int) -> list[list[str]]:
        kind, *rest = fields
        if kind == "side":
            return [[kind, "", Number(line - 1), name, ""] for name in rest]
        return [[kind, Number(rest[0]), "", "", ""] if kind == "value" else [kind, "", "", *rest]]

    def json_object(self, fields: list[str]) -> dict[str, object]:
        kind, *rest = fields
        return {kind: Number(rest[0]) if kind == "value" else rest}


@dataclass(frozen=True)
class MinCutOptions(AnalysisOptions):
    method: str = option("exact", "How to search; the last two are random.", choices=METHODS)
    trials: int | None = option(
        None,
        "Trials of a random method. Default: enough for 99%, but capped on large graphs.",
        kind=int,
        metavar="N",
        minimum=1,
    )
    weighted: bool = option(False, "Read weights from a third column. Lines for one pair add up.")

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.trials and self.method == "exact":
            raise UsageError("--trials needs --method karger or karger-stein")
        if self.trials and self.trials > MOST_TRIALS:
            raise UsageError(f"--trials must be at most {MOST_TRIALS}")

    def table(self) -> Table:
        return CutTable()

    def adjust_reading(self, reading: ReadOptions) -> ReadOptions:
        return replace(reading, weighted=self.weighted)
