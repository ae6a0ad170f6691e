"""The keys of a digest and their types, against which a stored one is checked. `digests` makes them."""

from dataclasses import dataclass
from typing import Any

VERSION = 1

Digest = dict[str, Any]


@dataclass(frozen=True)
class Question:
    """The settings that two results must share to be compared."""

    options: dict[str, Any]
    reading: dict[str, Any]
    seed: Any


@dataclass(frozen=True)
class Head:
    """What every digest has. `kind` names its other keys."""

    kind: str
    command: str
    format: str
    sorted: bool
    question: Question


@dataclass(frozen=True)
class Count:
    count: int


@dataclass(frozen=True)
class Sizes(Count):
    sizes: list[tuple[int, int]]  # each size, and how many groups have it


@dataclass(frozen=True)
class Group:
    size: int
    members: list[str]  # the first few


@dataclass(frozen=True)
class Groups(Sizes):
    largest: list[Group]


@dataclass(frozen=True)
class Ranking(Count):
    leaders: list[tuple[str, float]]


@dataclass(frozen=True)
class Cut(Count):
    value: float
    sides: tuple[Group, Group]
    edges: list[tuple[str, str]]


@dataclass(frozen=True)
class Figures:
    figures: list[tuple[str, float]]


@dataclass(frozen=True)
class Suggestions(Count):
    people: int  # who have any
    strongest: list[tuple[int, str, str]]  # mutual friends, and the two people


@dataclass(frozen=True)
class Distances(Count):
    levels: list[int]  # how many people are at each of the first distances
    farthest: int
    mean: float


@dataclass(frozen=True)
class Path(Count):
    path: Group
    fingerprint: str  # of all of it


@dataclass(frozen=True)
class Measure:
    figure: str
    mean: float
    highest: float
    holder: str


@dataclass(frozen=True)
class People(Count):
    columns: list[str]
    measures: list[Measure]


BY_KIND: dict[str, type] = {
    "groups": Groups,
    "sizes": Sizes,
    "ranking": Ranking,
    "pairs": Count,
    "cut": Cut,
    "figures": Figures,
    "lines": Count,
    "communities": Groups,
    "suggestions": Suggestions,
    "distances": Distances,
    "path": Path,
    "people": People,
}
