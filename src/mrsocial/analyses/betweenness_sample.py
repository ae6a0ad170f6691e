"""Everyone's betweenness, estimated from a few searches, with a standard error.

The plain estimate (Brandes and Pich, 2007) scales up a person's dependencies over a sample. It is wild,
because a source may depend on a friend for every path. But each path is found from both its ends, so the far
end can be given most of the weight without bias (after Geisberger et al., 2008). Here a friend gets none.

The sources are those that closeness chooses. They are batched in the order of their keys, and friends are
listed by degree and name. A graph in partitions can follow both orders, and so gives the same bits.
"""

from typing import NamedTuple

import numpy as np

from mrsocial.analyses.centrality import Share
from mrsocial.analyses.closeness_sample import choose_sources, quota, random_keys, report_sample, sample_size
from mrsocial.analyses.dependencies import LIMB, add_dependencies, from_limbs, normalised
from mrsocial.analyses.searches import Layout
from mrsocial.arrays import Counts, Floats, Ids
from mrsocial.graph import Graph
from mrsocial.kernels.ranks.brandes import SUM_LIMBS

# Fitted on eight real graphs, at samples of 32 to 1,000, so that two errors cover 95% of the top thousand.
_MISSED_GATEWAYS, _MISSED_CIRCLES = 1 / 100, 1 / 16


class Coverage(NamedTuple):
    """What a person's estimate needs besides their sums."""

    others: Counts  # in their component
    sampled: Counts  # of those
    friends: Counts


def sample_sums(
    graph: Graph, sample: int | str, seed: int, threads: int | None, share: Share
) -> tuple[Counts, Coverage]:
    """For each person, the limbs of their dependencies over a share of the sample, and of their squares."""
    size, layout = sample_size(sample, graph.people), Layout(graph, ties_by_name=True)
    report_sample(size)
    sources = choose_sources(layout, random_keys(graph.names, seed), size)
    ones = np.ones(graph.people, np.int64)
    sums = add_dependencies(layout, sources, ones, ones, sampled=True, threads=threads, share=share)
    sizes = layout.sizes[layout.place]
    return sums[layout.place], coverage_of(sizes, graph.degrees, layout.order[sources], size)


def coverage_of(sizes: Counts, degrees: Counts, sources: Ids, sample: int) -> Coverage:
    """From the size of each person's component, and the rows of those who are sources."""
    sampled = quota(sizes, sample)
    sampled[sources] -= 1
    return Coverage(sizes - 1, sampled, degrees)


def estimate(sums: Counts, coverage: Coverage, everyone: int) -> tuple[Floats, Floats]:
    """Each person's score and its standard error, from the sums over all the sources."""
    total, squares = from_limbs(sums[:, :SUM_LIMBS]), from_limbs(sums[:, SUM_LIMBS:]) * LIMB
    others, sampled = coverage.others.astype(np.float64), np.maximum(coverage.sampled, 1)
    scale, most = others / sampled, np.maximum(others * (others - 1), 1)
    pairs = np.minimum(total * scale, most)
    seen = np.maximum(squares - total * total / sampled, 0) / np.maximum(sampled - 1, 1) * others * scale
    unseen = _unseen_variance(pairs, scale, coverage) * (1 - pairs / most)
    variance = (seen + unseen) * (others - coverage.sampled) / np.maximum(others, 1)
    return normalised(pairs, everyone), normalised(np.sqrt(variance), everyone)


def _unseen_variance(pairs: Floats, scale: Floats, coverage: Coverage) -> Floats:
    """Dependencies have a heavy tail, so a sample's own variance is usually too small: it covers about 75%.

    The first term allows for a few missed sources that reach most others through the person. It grows as the
    estimate to the power 5/4, and as the worth of one such source to the power 3/4. The second allows for a
    missed circle of friends, so that an estimate of 0 has an error too. Every CPU rounds square roots alike.
    """
    worth = scale * coverage.others
    gateways = pairs * np.sqrt(worth * np.sqrt(worth * pairs))
    return _MISSED_GATEWAYS * gateways + _MISSED_CIRCLES * np.square(scale * (coverage.friends - 1))
