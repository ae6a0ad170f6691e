from dataclasses import dataclass

from mrsocial.errors import UsageError
from mrsocial.options import DEFAULT_SEED, Options, option


@dataclass(frozen=True)
class SocialOptions(Options):
    people: int = option(1000, "How many people to choose from.", minimum=2)
    friendships: int | None = option(
        None, "How many friendships. Default: ten per person.", kind=int, minimum=1
    )
    seed: int = option(DEFAULT_SEED, "Seed for the random choices.", minimum=0)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.people >= 2**31:
            raise UsageError("--people must be below 2**31")
        if (self.friendships or 0) > self.possible:
            raise UsageError(f"{self.people} people can have at most {self.possible} friendships")

    @property
    def possible(self) -> int:
        return self.people * (self.people - 1) // 2


@dataclass(frozen=True)
class TrafficOptions(SocialOptions):
    lines: int | None = option(None, "How many messages. Default: five per friendship.", kind=int, minimum=0)


@dataclass(frozen=True)
class PlantedOptions(Options):
    people: int = option(1000, "How many people. Each is in one group.", minimum=3)
    min_size: int = option(10, "The fewest members of a group.", minimum=3)
    max_size: int = option(40, "The most members of a group.", minimum=3)
    density: float = option(
        0.5,
        "The chance of each friendship in a group, beyond those that make it highly connected.",
        minimum=0,
    )
    noise: float = option(
        0.5, "Friendships outside the group, per person. Recovery is certain up to 0.5.", minimum=0
    )
    groups: bool = option(False, "Print the groups, as `clusters` would, instead of the friendships.")
    seed: int = option(DEFAULT_SEED, "Seed for the random choices.", minimum=0)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.people >= 2**31 or self.max_size >= 2**31:
            raise UsageError("--people and --max-size must be below 2**31")
        if self.density > 1:
            raise UsageError(f"--density must be at most 1, not {self.density}")
        if self.noise > self.people:
            raise UsageError(f"--noise must be at most --people, not {self.noise}")
        if self.people // self.min_size * self.max_size < self.people:
            raise UsageError(f"{self.people} people cannot form groups of {self.min_size} to {self.max_size}")


@dataclass(frozen=True)
class ContestOptions(Options):
    people: int = option(1000, "How many people.", minimum=1)
    queries: int = option(20, "How many queries of each of the four kinds.", minimum=0)
    seed: int = option(DEFAULT_SEED, "Seed for the random choices.", minimum=0)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.people >= 2**31 or self.queries >= 2**31:
            raise UsageError("--people and --queries must be below 2**31")
