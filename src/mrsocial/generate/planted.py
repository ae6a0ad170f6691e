"""Make up a graph of highly connected groups, tied together by a few outside friendships.

Members of a group sit in a ring, and each is a friend of just enough of the nearest to make the
group highly connected. Its other pairs are friends by chance. With `noise` up to 0.5, a group has
fewer outside friendships than any cut through it has edges, so `clusters` returns exactly the groups.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mrsocial.arrays import Counts
from mrsocial.errors import UsageError
from mrsocial.graph.csr import CSR, indptr_of, spans
from mrsocial.graph.rows import member_lines, row_blocks
from mrsocial.names import Names
from mrsocial.options import DEFAULT_SEED, Options, option

_PAIRS_PER_BATCH = 1_000_000


@dataclass(frozen=True)
class PlantedOptions(Options):
    """Write a line per friendship, in highly connected groups with a few friendships between them."""

    EXAMPLES = ("mrsocial generate planted --people 1000000 --min-size 10 --max-size 40 -o planted.tsv",)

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


def planted_lines(options: PlantedOptions) -> Iterator[bytes]:
    """A line per friendship or, with `groups`, what `clusters` should print."""
    random = np.random.default_rng(options.seed)
    sizes = _group_sizes(options, random)
    names = Names.of(map(str, range(options.people))).sorted()[0]
    # Names are assigned at random, so that they give no hint of the groups.
    groups = CSR(indptr_of(sizes), random.permutation(options.people).astype(np.int32))
    if options.groups:
        yield from member_lines(names, groups.sorted_in_place())
        return
    seats = np.arange(options.people)
    for batch in spans(np.repeat(sizes, sizes), _PAIRS_PER_BATCH):
        ends = _inside_pairs(groups, seats[batch], options.density, random)
        yield from row_blocks(names, groups.indices[ends[0]], CSR.of_one(groups.indices[ends[1]]))
    ends = _outside_pairs(groups, options.noise, random)
    yield from row_blocks(names, groups.indices[ends[0]], CSR.of_one(groups.indices[ends[1]]))


def _group_sizes(options: PlantedOptions, random: np.random.Generator) -> Counts:
    """Sizes within the limits that add up to everyone."""
    people, smallest, largest = options.people, options.min_size, options.max_size
    count = min(max(round(2 * people / (smallest + largest)), -(-people // largest)), people // smallest)
    sizes = random.integers(smallest, largest + 1, count)
    while excess := int(sizes.sum()) - people:
        movable = np.flatnonzero(sizes > smallest if excess > 0 else sizes < largest)
        sizes[random.permutation(movable)[: abs(excess)]] -= np.sign(excess)
    return sizes


def _inside_pairs(
    groups: CSR, seats: Counts, density: float, random: np.random.Generator
) -> tuple[Counts, Counts]:
    """The friendships of these seats with later seats of their groups."""
    group = np.searchsorted(groups.indptr, seats, "right") - 1
    later = groups.indptr[group + 1] - seats - 1
    size = np.repeat(groups.indptr[group + 1] - groups.indptr[group], later)
    gap = np.arange(later.sum()) - np.repeat(indptr_of(later)[:-1], later) + 1
    chosen = (np.minimum(gap, size - gap) <= size // 4 + 1) | (random.random(len(gap)) < density)
    first = np.repeat(seats, later)[chosen]
    return first, first + gap[chosen]


def _outside_pairs(groups: CSR, noise: float, random: np.random.Generator) -> tuple[Counts, Counts]:
    """Each group offers `noise` half-edges per member, and these are paired at random."""
    group = random.permutation(np.repeat(np.arange(groups.rows), (noise * groups.sizes).astype(np.int64)))
    ends = random.integers(groups.indptr[group], groups.indptr[group + 1])
    half = len(ends) // 2
    apart = group[:half] != group[half : 2 * half]
    return ends[:half][apart], ends[half : 2 * half][apart]
