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
