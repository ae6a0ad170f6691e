import re
from dataclasses import dataclass
from typing import TYPE_CHECKING

from mrsocial.errors import UsageError
from mrsocial.options import option
from mrsocial.options.running import AnalysisOptions
from mrsocial.tables import Table

if TYPE_CHECKING:
    from fractions import Fraction


@dataclass(frozen=True)
class ClosenessOptions(AnalysisOptions):
    top: int | None = option(None, "Only the K best.", kind=int, metavar="K", minimum=1)
    sample: str | None = option(
        None, "Estimate from N searches, or a percentage such as 0.1%, and add a standard error.", metavar="N"
    )
    partitioned: bool = option(
        False, "With --sample, keep the graph in pieces: a job per level of the search."
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.sample is not None:
            parse_sample(self.sample)
        elif self.partitioned:
            raise UsageError("--partitioned needs --sample")

    def table(self) -> Table:
        numbers = ("score",) if self.sample is None else ("score", "error")
        return Table("person", *numbers, numbers=numbers)


def parse_sample(sample: int | str) -> "tuple[Fraction, bool]":
    """The amount, and whether it is a share of everyone rather than a count."""
    from fractions import Fraction

    text = str(sample)
    if re.fullmatch(r"[0-9]{1,20}", text) and int(text):
        return Fraction(text), False
    if re.fullmatch(r"[0-9]{0,3}\.?[0-9]{1,20}%", text) and 0 < Fraction(text[:-1]) <= 100:
        return Fraction(text[:-1]) / 100, True
    raise UsageError(f"--sample must be a count from 1, or a percentage up to 100 such as 0.1%, not {text!r}")
