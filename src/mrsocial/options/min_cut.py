"""The options of `min-cut`."""

from dataclasses import dataclass

from mrsocial.errors import UsageError
from mrsocial.options import Options, option

METHODS = ("exact", "karger", "karger-stein")
MOST_TRIALS = 10**18  # trials are numbered in 64 bits


@dataclass(frozen=True)
class MinCutOptions(Options):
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
