"""Each person's dependencies, summed over many sources (Brandes, 2001).

A source's dependency on a person is the sum, over all targets, of the share of shortest paths that pass
through that person. Sixteen searches advance together, so that one vector addition serves them all (Kaufmann
et al., 2017). Each batch's sums are rounded to fixed point, so batches add up alike in any order.
"""

import numpy as np

from mrsocial import parallel
from mrsocial.analyses.centrality import Share
from mrsocial.analyses.searches import Layout, rank_in_run
from mrsocial.arrays import Counts, Floats, Ids
from mrsocial.kernels.common.control import Control
from mrsocial.kernels.ranks.brandes import BATCH_SIZE, SUM_LIMB_BITS, SUM_LIMBS, Brandes
from mrsocial.runtime import diagnostics

LIMB = 2.0**SUM_LIMB_BITS  # how much more each limb of a sum is worth than the next

# Each scale makes a whole number of the first 11 digits of a score up to its decade.
_DECADES = np.array([1 / 10**power for power in range(11, 0, -1)])
_SCALES = np.array([float(10**power) for power in range(22, 10, -1)])
_ROUNDING_ERROR = 2.0**-49  # 8 units in the last place


def add_dependencies(
    layout: Layout,
    sources: Ids,
    weights: Counts,
    twins: Counts,
    *,
    sampled: bool,
    threads: int | None,
    share: Share,
) -> Counts:
    """For each place, the limbs of its sum over a share of the batches. See `Brandes` for the arguments.

    Each component's sources must be next to each other, and their order decides the batches.
    """
    starts = np.flatnonzero(rank_in_run(layout.firsts[sources]) % BATCH_SIZE == 0)
    ends, firsts = np.append(starts, len(sources))[1:], layout.firsts[sources[starts]]
    batches = np.column_stack([starts, ends, firsts, firsts + layout.sizes[firsts]])
    batches = np.ascontiguousarray(batches[share.part :: share.parts])
    searches = int((batches[:, 1] - batches[:, 0]).sum())
    diagnostics.count("full searches", searches)
    folded = weights.astype(np.float64), twins.astype(np.float64)

    def work(control: Control) -> Counts:
        sums = np.zeros((layout.people, SUM_LIMBS * (1 + sampled)), np.int64)
        brandes = Brandes(layout.indptr, layout.indices, *folded, sampled, control)
        brandes.add_dependencies(sources, batches, sums)
        return sums

    parts = parallel.run(
        work, min(parallel.thread_count(threads), max(len(batches), 1)), "searches", searches
    )
    return sum(parts[1:], parts[0])


def to_limbs(values: Floats) -> Counts:
    limbs = np.empty((len(values), SUM_LIMBS), np.int64)
    for limb in limbs.T:
        fractions, limb[:] = np.modf(values)
        values = fractions * LIMB
    return limbs


def from_limbs(limbs: Counts) -> Floats:
    """The number that each row of limbs stands for.

    >>> from_limbs(to_limbs(np.array([3.25, 0.1])) * 2).tolist()
    [6.5, 0.2]
    """
    values = np.zeros(len(limbs))
    for limb in limbs.T[::-1]:
        values = values / LIMB + limb
    return values


def normalised(pairs: Floats, everyone: int) -> Floats:
    """Scores, from sums over ordered pairs.

    A score that is a short decimal, give or take rounding errors, becomes that decimal. If it lay halfway
    between two printed values, those errors could otherwise tell two symmetric people apart.
    """
    scores = pairs / max((everyone - 1) * (everyone - 2), 1)
    scales = _SCALES[np.searchsorted(_DECADES, scores)]
    decimals = np.rint(scores * scales) / scales
    return np.where(np.abs(decimals - scores) <= scores * _ROUNDING_ERROR, decimals, scores)
