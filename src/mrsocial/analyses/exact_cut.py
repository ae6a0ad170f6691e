"""An exact minimum cut, and the sparse subgraphs that keep it.

Both come from Nagamochi and Ibaraki's maximum-adjacency scan, in `kernels/cuts/contraction.pyx`. It
counts in 128-bit integers, so no result depends on the order in which fractional weights are added.
"""

import math
import sys

import numpy as np

from mrsocial import parallel
from mrsocial.arrays import Floats, Mask
from mrsocial.graph import Graph, adjacency
from mrsocial.kernels.cuts import contraction

# A bound is scaled to just under 2**93 units, so that 2**32 arcs of twice that fit the kernel's sums.
_BOUND_BITS = 93
# Far more than the rounding error of adding up one person's weights.
_SAFETY_MARGIN = 1 + 1e-6


def exact_side(graph: Graph) -> Mask:
    """One side of a minimum cut, in a graph that edges of positive weight connect."""
    if graph.weights is None:
        return _search(graph, None)
    bound = float(weighted_degrees(graph).min())
    while True:
        scaled = _in_units(graph.weights, bound)
        whole = np.rint(scaled)
        side = _search(graph, whole)
        weight = float(graph.weights[np.repeat(side, graph.degrees) & ~side[graph.indices]].sum())
        if weight > bound / 2 or (scaled.all() and np.array_equal(scaled, whole)):
            return side
        bound = weight  # the unit was too coarse for so light a cut


def certificate(graph: Graph, bound: float) -> Mask:
    """Marks one arc of each edge worth keeping, if only cuts of weight up to `bound` matter.

    Those cuts keep all their edges, even of weight zero, and every other cut stays heavier than
    `bound`. Both remain true in a union of certificates. Without weights, at most `bound + 1`
    edges per person are kept.
    """
    if graph.weights is None:
        weights, above = None, bound + 1
    else:
        above = max(bound * _SAFETY_MARGIN, sys.float_info.min)
        weights, above = np.floor(_in_units(graph.weights, above)), _in_units(np.array([above]), above)[0]
    return parallel.run_one(
        lambda control: contraction.certificate(graph.indptr, graph.indices, weights, above, control),
        "thinning",
    )


def weighted_degrees(graph: Graph) -> Floats:
    """The weight of the cut around each person."""
    degrees = np.bincount(adjacency(graph).row_indices(), graph.weights, graph.people)
    return degrees.astype(np.float64)


def _in_units(weights: Floats, bound: float) -> Floats:
    """Scaled exactly, by a power of two. An edge of twice the bound is as uncuttable as any heavier one."""
    scaled: Floats = np.ldexp(np.minimum(weights, 2 * bound), _BOUND_BITS - math.frexp(bound)[1])
    return scaled


def _search(graph: Graph, weights: Floats | None) -> Mask:
    return parallel.run_one(
        lambda control: contraction.minimum_cut(graph.indptr, graph.indices, weights, control), "cutting"
    )
