"""Make up a graph of highly connected groups, tied together by a few outside friendships.

Members of a group sit in a ring, and each is a friend of just enough of the nearest to make the
group highly connected. Its other pairs are friends by chance. With `noise` up to 0.5, a group has
fewer outside friendships than any cut through it has edges, so `clusters` returns exactly the groups.
"""

from collections.abc import Iterator

import numpy as np

from mrsocial.arrays import Counts
from mrsocial.lists import Lists, offsets_of, spans
from mrsocial.names import Names
from mrsocial.options.generate import PlantedOptions
from mrsocial.rows import member_lines, row_blocks

_PAIRS_PER_BATCH = 1_000_000


def planted_lines(options: PlantedOptions) -> Iterator[bytes]:
    """A line per friendship or, with `groups`, what `clusters` should print."""
    random = np.random.default_rng(options.seed)
    sizes = _group_sizes(options, random)
    names = Names.of(map(str, range(options.people))).sorted()[0]
    # Names are dealt out at random, so that they give no hint of the groups.
    groups = Lists(offsets_of(sizes), random.permutation(options.people).astype(np.int32))
    if options.groups:
        yield from member_lines(names, groups.sorted_in_place())
        return
    seats = np.arange(options.people)
    for batch in spans(np.repeat(sizes, sizes), _PAIRS_PER_BATCH):
        ends = _inside_pairs(groups, seats[batch], options.density, random)
        yield from row_blocks(names, groups.items[ends[0]], Lists.of_one(groups.items[ends[1]]))
    ends = _outside_pairs(groups, options.noise, random)
    yield from row_blocks(names, groups.items[ends[0]], Lists.of_one(groups.items[ends[1]]))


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
    groups: Lists, seats: Counts, density: float, random: np.random.Generator
) -> tuple[Counts, Counts]:
    """The friendships of these seats with later seats of their groups."""
    group = np.searchsorted(groups.offsets, seats, "right") - 1
    later = groups.offsets[group + 1] - seats - 1
    size = np.repeat(groups.offsets[group + 1] - groups.offsets[group], later)
    gap = np.arange(later.sum()) - np.repeat(offsets_of(later)[:-1], later) + 1
    chosen = (np.minimum(gap, size - gap) <= size // 4 + 1) | (random.random(len(gap)) < density)
    first = np.repeat(seats, later)[chosen]
    return first, first + gap[chosen]


def _outside_pairs(groups: Lists, noise: float, random: np.random.Generator) -> tuple[Counts, Counts]:
    """Each group offers `noise` loose ends per member, and the ends are paired at random."""
    group = random.permutation(np.repeat(np.arange(groups.rows), (noise * groups.sizes).astype(np.int64)))
    ends = random.integers(groups.offsets[group], groups.offsets[group + 1])
    half = len(ends) // 2
    apart = group[:half] != group[half : 2 * half]
    return ends[:half][apart], ends[half : 2 * half][apart]
