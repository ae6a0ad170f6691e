"""Everyone's closeness, estimated from a few searches, with a standard error.

The plain estimate (Eppstein and Wang, 2001) scales up a person's distances to a sample. Most of its
error is the sample's own luck in lying near the centre or far out, which shifts everyone alike. Each
search also yields its source's exact sum, and that measures the shift at no cost: a person is taken to
be as much further from the unsampled than the sources are, as they are further from the sources than
those are from one another.

Sources are chosen by a hash of seed and name, and everything summed over them is an integer. So the
estimates do not depend on how the searches, or the graph, are divided.
"""

import math
import re
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from mrsocial.analyses.closeness_scores import scores
from mrsocial.analyses.searches import Layout, rank_in_run
from mrsocial.arrays import Bits, Counts, Floats, Ids
from mrsocial.errors import MrsocialError, UsageError
from mrsocial.kernels.search.searches import DISTANCE_SCALE
from mrsocial.kernels.text.name_table import hash_names
from mrsocial.names import Names
from mrsocial.runtime import diagnostics

if TYPE_CHECKING:
    from fractions import Fraction

SMALL_COMPONENT = 64  # up to a machine word of searches costs no more than a sample, so it is exact
SMALLEST_SAMPLE = 8  # with fewer, two standard errors cover far less than 95%


class Sums(NamedTuple):
    """For each person, sums over the sources in their component. Sums for disjoint sources add up."""

    distance: Counts  # from the person
    scatter: Counts  # the squared gap between that distance and the source's mean distance, scaled
    own_total: Counts  # the person's exact sum of distances, if they are a source
    # The rest are the same throughout a component.
    sources: Counts
    means: Counts  # the sources' mean distances, times DISTANCE_SCALE
    totals: Counts  # the sources' sums of distances
    mutual: Counts  # the distances between sources, both ways


class Estimates(NamedTuple):
    people: Ids
    scores: Floats
    errors: Floats

    def ranked(self, top: int | None = None) -> "Estimates":
        """Best first, and then by number."""
        order = np.lexsort((self.people, -self.scores))[:top]
        return Estimates(self.people[order], self.scores[order], self.errors[order])


def random_keys(names: Names, seed: int) -> Bits:
    """A random key for each name. A component's lowest keys are its sample."""
    return random_mix(hash_names(names).astype(np.int64), seed)


def random_mix(numbers: Counts, seed: int) -> Bits:
    """The numbers, mixed with the seed by SplitMix64."""
    mixed = numbers.astype(np.uint64) + np.uint64(seed * 0x9E3779B97F4A7C15 % 2**64)
    mixed = (mixed ^ mixed >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ mixed >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return mixed ^ mixed >> np.uint64(31)


def parse_sample(sample: int | str) -> "tuple[Fraction, bool]":
    """The amount, and whether it is a share of everyone rather than a count."""
    from fractions import Fraction

    text = str(sample)
    if re.fullmatch(r"[0-9]{1,20}", text) and int(text):
        return Fraction(text), False
    if re.fullmatch(r"[0-9]{0,3}\.?[0-9]{1,20}%", text) and 0 < Fraction(text[:-1]) <= 100:
        return Fraction(text[:-1]) / 100, True
    raise UsageError(f"--sample must be a count from 1, or a percentage up to 100 such as 0.1%, not {text!r}")


def sample_size(sample: int | str, everyone: int) -> int:
    """The searches that a count or a percentage asks for.

    >>> sample_size("0.1%", 82_168), sample_size(50, 82_168), sample_size("1%", 300)
    (83, 50, 8)
    """
    amount, is_share = parse_sample(sample)
    return min(max(math.ceil(amount * everyone if is_share else amount), SMALLEST_SAMPLE), everyone)


def report_sample(size: int) -> None:
    diagnostics.info(f"a sample of {size:,} in each component of over {max(size, SMALL_COMPONENT):,} people")


def quota(sizes: Counts, sample: int) -> Counts:
    """How many sources a component of each size gets."""
    return np.where(sizes <= SMALL_COMPONENT, sizes, np.minimum(sizes, sample))


def choose_sources(layout: Layout, keys: Bits, sample: int) -> Ids:
    """The places of each component's lowest `keys`, which are given by person. Ties go by name."""
    keys, wanted = keys[layout.order], quota(layout.sizes, sample)
    # Sorting only the keys under twice the expected cut nearly always suffices.
    for likely in (keys / 2.0**64 <= (2 * wanted + SMALL_COMPONENT) / layout.sizes, wanted > 0):
        pool = np.flatnonzero(likely).astype(np.int32)
        pool = pool[np.lexsort((layout.order[pool], keys[pool], layout.firsts[pool]))]
        sources = pool[rank_in_run(layout.firsts[pool]) < wanted[pool]]
        if len(sources) == wanted[layout.firsts == np.arange(layout.people)].sum():
            break
    return sources


def sums_from(layout: Layout, sources: Ids, share: Ids, threads: int | None) -> Sums:
    """The sums, by place, over a `share` of the `sources`."""
    totals, moments, longest = layout.moments(share, threads)
    counts = _per_component(layout, sources, np.ones(len(sources), np.int64))
    require_exact_sums(int(counts.max(initial=0)), int(layout.sizes.max(initial=0)), longest)
    own_total = np.zeros(layout.people, np.int64)
    own_total[share] = totals
    return Sums(
        distance=moments[:, 0],
        scatter=moments[:, 1],
        own_total=own_total,
        sources=_per_component(layout, share, np.ones_like(totals)),
        means=_per_component(layout, share, scaled_means(totals, layout.sizes[share])),
        totals=_per_component(layout, share, totals),
        mutual=_per_component(layout, sources, moments[sources, 0]),
    )


def scaled_means(totals: Counts, sizes: Counts) -> Counts:
    return DISTANCE_SCALE * totals // sizes


def require_exact_sums(sources: int, size: int, longest: int) -> None:
    if sources * longest * max(size, DISTANCE_SCALE**2 * longest) >= 2**63:
        raise MrsocialError(f"sums over paths of {longest:,} steps pass 64 bits; use a smaller --sample")


def estimate(sums: Sums, sizes: Counts, everyone: int) -> tuple[Floats, Floats]:
    """Each person's score and its standard error, from the sums over all the sources."""
    sampled = sums.sources.astype(np.float64)
    exact = (sums.own_total > 0) | (sizes == 1)
    unsampled = np.where(exact, 0, sizes - 1 - sampled)
    others = np.maximum(sampled - 1, 1)
    further = (sums.distance - sums.mutual / others) / sampled
    sources_to_unsampled = (sums.totals - sums.mutual) / (sampled * np.maximum(sizes - sampled, 1))
    rest = unsampled * np.maximum(sources_to_unsampled + further, 1)
    totals = np.where(exact, sums.own_total, sums.distance + rest)

    gaps = (DISTANCE_SCALE * sums.distance - sums.means).astype(np.float64)
    squares = np.maximum(sums.scatter - gaps**2 / sampled, 0) / DISTANCE_SCALE**2
    # The added 1 is a prior: without it, a sample that happens to agree would report an error of 0.
    variance = (squares + 1) / others * unsampled * (sizes - 1) / sampled
    values = scores(sizes, totals, everyone)
    return values, values * np.sqrt(variance) / np.maximum(totals, 1)


def _per_component(layout: Layout, places: Ids, values: Counts) -> Counts:
    """For each place, the sum of the values that belong to its component."""
    sums = np.zeros(layout.people, np.int64)
    np.add.at(sums, layout.firsts[places], values)
    return sums[layout.firsts]
