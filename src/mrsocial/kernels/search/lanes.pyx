"""Breadth-first searches as bit masks, for a graph in partitions. Each search is one bit, its lane."""

import numpy as np

from libc.stdint cimport int32_t, int64_t, uint64_t

from mrsocial.kernels.common.cpu cimport lowest_bit, prefetch

cdef enum:
    LOOK_AHEAD = 16  # the prefetch distance, in entries


def pull(const int64_t[::1] indptr, const int32_t[::1] indices, const uint64_t[:, ::1] lanes):
    """For each row of a CSR, the union of its entries' lanes. An entry of -1 has none."""
    unions = np.zeros((indptr.shape[0] - 1, lanes.shape[1]), np.uint64)
    cdef uint64_t[:, ::1] out = unions
    cdef int64_t row, i, word
    with nogil:
        for row in range(out.shape[0]):
            for i in range(indptr[row], indptr[row + 1]):
                if i + LOOK_AHEAD < indices.shape[0]:
                    prefetch(&lanes[max(indices[i + LOOK_AHEAD], 0), 0])
                if indices[i] >= 0:
                    for word in range(lanes.shape[1]):
                        out[row, word] |= lanes[indices[i], word]
    return unions


def add_to_lanes(
    const uint64_t[:, ::1] lanes, const int64_t[::1] firsts, int64_t amount, int64_t[::1] totals
):
    """Add to the total of each lane that a row has, and count them. A row's totals start at its `firsts`."""
    counts = np.zeros(lanes.shape[0], np.int64)
    cdef int64_t[::1] out = counts
    cdef int64_t row, word, count
    cdef uint64_t left
    with nogil:
        for row in range(lanes.shape[0]):
            count = 0
            for word in range(lanes.shape[1]):
                left = lanes[row, word]
                while left:
                    totals[firsts[row] + 64 * word + lowest_bit(left)] += amount
                    count, left = count + 1, left & (left - 1)
            out[row] = count
    return counts


def squared_gaps(
    const uint64_t[:, ::1] lanes, const int64_t[::1] firsts, int64_t value, const int64_t[::1] means
):
    """For each row, how many lanes it has, and the sum of their means' squared gaps from `value`."""
    sums = np.zeros((2, lanes.shape[0]), np.int64)
    cdef int64_t[:, ::1] out = sums
    cdef int64_t row, word, gap, count, total
    cdef uint64_t left
    with nogil:
        for row in range(lanes.shape[0]):
            count = total = 0
            for word in range(lanes.shape[1]):
                left = lanes[row, word]
                while left:
                    gap = value - means[firsts[row] + 64 * word + lowest_bit(left)]
                    count, total, left = count + 1, total + gap * gap, left & (left - 1)
            out[0, row], out[1, row] = count, total
    return sums
