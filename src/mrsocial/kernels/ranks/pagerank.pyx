"""The arithmetic of PageRank, whose results do not depend on the order of any sum.

Sums are kept in fixed point, as two integers: a count of 2^-61 and a count of 2^-93. The second never
carries into the first, so partial sums can be added word by word. Terms must not be negative, a sum must
stay below 4, and it may have up to 2^31 terms. An array of sums has a row of each word.
"""

import numpy as np

from libc.math cimport fabs
from libc.stdint cimport int32_t, int64_t

from mrsocial.kernels.common.control cimport Control, claim, stopped
from mrsocial.kernels.common.cpu cimport prefetch

cdef enum:
    ROWS_PER_CLAIM = 2048
    LOOK_AHEAD = 32  # the prefetch distance, in arcs

cdef struct Sum:
    int64_t high
    int64_t low


def add_up(
    const int64_t[::1] indptr,
    const int32_t[::1] sources,
    const double[::1] weights,
    const double[::1] shares,
    int64_t[:, ::1] sums,
    Control control,
):
    """Set each row's sum to that of its sources' shares, each times its weight unless there are none."""
    cdef int64_t first, row, i, last_ahead = sources.shape[0] - LOOK_AHEAD
    cdef bint weighted = weights.shape[0]
    cdef Sum total
    with nogil:
        while not stopped(&control.state):
            first = claim(&control.state, ROWS_PER_CLAIM)
            if first >= sums.shape[1]:
                break
            for row in range(first, min(first + ROWS_PER_CLAIM, sums.shape[1])):
                total.high = total.low = 0
                for i in range(indptr[row], indptr[row + 1]):
                    if i < last_ahead:
                        prefetch(&shares[sources[i + LOOK_AHEAD]])
                    add(&total, shares[sources[i]] * weights[i] if weighted else shares[sources[i]])
                sums[0, row], sums[1, row] = total.high, total.low


def update(
    const int64_t[:, ::1] inflows,
    const double[::1] outflows,
    double[::1] scores,
    double[::1] shares,
    double base,
    double damping,
    double laziness,
    Control control,
):
    """Replace the scores, and set the share of each that a unit of weight carries away.

    Returns two sums over the people whom this thread updated: how far their scores moved, and the scores of
    those who have no outflow.
    """
    cdef Sum change = Sum(0, 0), stranded = Sum(0, 0)
    cdef int64_t first, person
    cdef double score
    with nogil:
        while not stopped(&control.state):
            first = claim(&control.state, ROWS_PER_CLAIM)
            if first >= scores.shape[0]:
                break
            for person in range(first, min(first + ROWS_PER_CLAIM, scores.shape[0])):
                score = base + damping * value(inflows[0, person], inflows[1, person])
                score = laziness * scores[person] + (1 - laziness) * score
                add(&change, fabs(score - scores[person]))
                scores[person] = score
                if outflows[person]:
                    shares[person] = score / outflows[person]
                else:
                    shares[person] = 0
                    add(&stranded, score)
    return change.high, change.low, stranded.high, stranded.low


def normalise(const int32_t[::1] sources, const double[::1] weights, int64_t people):
    """Scale the weights of each source's arcs to add up to about 1. Returns them, and each source's total."""
    scaled, totals = np.array(weights), np.zeros(people)
    cdef double[::1] arcs = scaled, divisors = totals
    cdef int64_t[:, ::1] sums = np.empty((people, 2), np.int64)  # a `Sum` to a row, for one cache miss
    cdef int64_t i
    with nogil:
        for i in range(arcs.shape[0]):
            divisors[sources[i]] = max(divisors[sources[i]], arcs[i])
        # Dividing by the largest weight avoids overflow. The total is then rough, as it may reach 2^31.
        divide_and_total(sources, arcs, divisors, sums, 2.0 ** 31)
        divide_and_total(sources, arcs, divisors, sums, 1)
    return scaled, totals


def as_float(int64_t high, int64_t low):
    return value(high, low)


cdef void divide_and_total(
    const int32_t[::1] sources, double[::1] weights, double[::1] divisors, int64_t[:, ::1] sums, double most
) noexcept nogil:
    # Replaces each divisor by the total of the weights that it has divided, which must not exceed `most`.
    cdef int64_t i
    sums[:] = 0
    for i in range(weights.shape[0]):
        if weights[i]:
            weights[i] /= divisors[sources[i]]
            add(<Sum*>&sums[sources[i], 0], weights[i] / most)
    for i in range(divisors.shape[0]):
        divisors[i] = most * value(sums[i, 0], sums[i, 1])


cdef inline void add(Sum* total, double term) noexcept nogil:
    cdef double units = term * 2.0 ** 61
    cdef int64_t high = <int64_t>units
    total.high += high
    total.low += <int64_t>((units - high) * 2.0 ** 32)


cdef inline double value(int64_t high, int64_t low) noexcept nogil:
    return (high + low / 2.0 ** 32) / 2.0 ** 61
