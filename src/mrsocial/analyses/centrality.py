"""What closeness and betweenness have in common: their options, and how they share out searches."""

from dataclasses import dataclass
from typing import NamedTuple

from mrsocial.analyses.closeness_sample import parse_sample
from mrsocial.analyses.settings import AnalysisOptions
from mrsocial.arrays import Ids
from mrsocial.errors import UsageError
from mrsocial.formats.writers.results import Schema
from mrsocial.options import option


@dataclass(frozen=True)
class CentralityOptions(AnalysisOptions):
    """For a score that takes a search from everyone, and can be estimated from a sample of them."""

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

    def schema(self) -> Schema:
        numbers = ("score",) if self.sample is None else ("score", "error")
        return Schema("person", *numbers, numbers=numbers, kind="ranking")

    @property
    def needs_loop(self) -> bool:
        return self.partitioned


class Estimate(NamedTuple):
    """An estimated score and its standard error, which is 0 where the score is exact."""

    score: float
    error: float


class Share(NamedTuple):
    """One of several equal parts of the work."""

    part: int = 0
    parts: int = 1

    def of(self, sources: Ids) -> Ids:
        return sources[len(sources) * self.part // self.parts : len(sources) * (self.part + 1) // self.parts]


ALL = Share()
