"""A social graph: people arrive one by one, and befriend both recent arrivals and the long established.

The first makes circles with many triangles; the second makes hubs. It is made a slice at a time,
so memory follows the number of people, not of friendships.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mrsocial.arrays import Counts, Ids, distinct
from mrsocial.errors import UsageError
from mrsocial.graph import CSR, Names
from mrsocial.graph.rows import row_blocks
from mrsocial.options import DEFAULT_SEED, Options, option

_FRIENDSHIPS_PER_SLICE = 1_000_000
_SHARE_IN_CIRCLES = 0.6
_HUB_POWER = 2.5  # friend = person × uniform ** this, so degrees have a tail of exponent 2.7
_DRAWS_BEFORE_UNIFORM = 8  # a nearly complete graph runs out of likely pairs


@dataclass(frozen=True)
class SocialOptions(Options):
    """Write a line per friendship. Degrees follow a power law, and neighbours form circles of friends."""

    EXAMPLES = ("mrsocial generate social --people 100000 --friendships 2000000 -o social.tsv",)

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


def friendship_count(options: SocialOptions) -> int:
    return options.friendships or min(10 * options.people, options.possible)


def social_pairs(options: SocialOptions) -> Iterator[tuple[Ids, Ids]]:
    """Exactly as many distinct pairs as asked for, in slices."""
    people, total = options.people, friendship_count(options)
    random = np.random.default_rng(options.seed)
    step, made = max(1, _FRIENDSHIPS_PER_SLICE * people // total), 0
    for start in range(1, people, step):
        end = min(start + step, people)
        room = (end * (end - 1) - start * (start - 1)) // 2
        wanted = min(total * end // people - made, room)
        made += wanted
        pairs = _slice(random, start, end, wanted, circle=1.5 * total / people)
        yield (pairs >> 32).astype(np.int32), (pairs & 0xFFFFFFFF).astype(np.int32)


def _slice(random: np.random.Generator, start: int, end: int, wanted: int, circle: float) -> Counts:
    """Pairs of a person in this range and an earlier one, each packed into a number."""
    sociability = np.cumsum(random.exponential(size=end - start))
    pairs, draws = np.empty(0, np.int64), 0
    while missing := wanted - len(pairs):
        draws += 1
        if draws <= _DRAWS_BEFORE_UNIFORM:
            person = start + np.searchsorted(sociability, np.sort(random.random(missing)) * sociability[-1])
            near = (person - 1 - random.exponential(circle / 2, missing).astype(np.int64)) % person
            established = (person * random.random(missing) ** _HUB_POWER).astype(np.int64)
            friend = np.where(random.random(missing) < _SHARE_IN_CIRCLES, near, established)
        else:
            person = random.integers(start, end, 2 * missing + 1000)
            friend = random.integers(0, person)
        new = distinct(person << 32 | friend)
        new = new[np.append(pairs, -1)[np.searchsorted(pairs, new)] != new]
        if len(new) > missing:
            new = np.sort(random.permutation(new)[:missing])
        pairs = np.insert(pairs, np.searchsorted(pairs, new), new)
    return pairs


def shuffled_names(options: SocialOptions, pattern: str) -> Names:
    """Numbered at random, so that a name says nothing of a person's place in the graph."""
    return Names.of(
        map(pattern.format, np.random.default_rng(options.seed).permutation(options.people).tolist())
    )


def social_lines(options: SocialOptions) -> Iterator[bytes]:
    names = shuffled_names(options, "{}")
    for people, friends in social_pairs(options):
        yield from row_blocks(names, people, CSR.of_one(friends))
