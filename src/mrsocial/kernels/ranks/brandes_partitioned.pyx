"""One level of a batch of Brandes's searches, for the people of one partition.

Every array but the lists has a lane for each search. The results have the same bits as a sampled run of
`brandes`, if the lists are in the same order.
"""

import numpy as np

from libc.stdint cimport int32_t, int64_t

from mrsocial.kernels.common.control cimport Control, stopped
from mrsocial.kernels.common.cpu cimport lowest_bit, prefetch
from mrsocial.kernels.ranks.brandes_arithmetic cimport (
    BATCH,
    DEPENDENCY,
    SHARE,
    add_dependency,
    add_moments,
    add_wide,
    factors_at,
    factors_t,
    moments_t,
    normalised,
    wide_t,
)

cdef enum:
    NOT_YET = -1
    LOOK_AHEAD = 8  # the prefetch distance, in friends

UNREACHED = NOT_YET


cdef class Arrivals:
    """What a partition's friends have sent for one batch: counts going forward, and shares going back.

    The lists give each of the partition's own people their friends' rows.
    """

    cdef const int64_t[::1] indptr
    cdef const int32_t[::1] indices
    cdef double[:, ::1] values
    cdef int32_t[:, ::1] scales
    cdef int32_t[::1] lanes  # a bit for each that holds a value

    def __init__(self, const int64_t[::1] indptr, const int32_t[::1] indices, int64_t friends):
        self.indptr, self.indices, self.lanes = indptr, indices, np.zeros(friends, np.int32)
        self.values, self.scales = np.zeros((friends, BATCH)), np.zeros((friends, BATCH), np.int32)

    def receive(
        self,
        const int32_t[::1] rows,
        const int32_t[::1] lanes,
        const double[::1] values,
        const int32_t[::1] scales,
    ):
        cdef int64_t at
        with nogil:
            for at in range(rows.shape[0]):
                self.values[rows[at], lanes[at]], self.scales[rows[at], lanes[at]] = values[at], scales[at]
                self.lanes[rows[at]] |= 1 << lanes[at]

    def count_paths(
        self,
        const int32_t[::1] places,
        int32_t level,
        int32_t[:, ::1] levels,
        double[:, ::1] values,
        int32_t[:, ::1] scales,
        Control control,
    ):
        """Give the `level`, and a count, to each unreached lane for which something has arrived."""
        cdef wide_t[BATCH] counts
        cdef int64_t row, lane
        with nogil:
            for row in range(places.shape[0]):
                if stopped(&control.state):
                    break
                for lane in range(BATCH):
                    counts[lane] = wide_t(0, 0)
                self.pull(places[row], lanes_at(&levels[row, 0], NOT_YET), 1, counts)
                for lane in range(BATCH):
                    if counts[lane].value:
                        counts[lane] = normalised(counts[lane])
                        levels[row, lane] = level
                        values[row, lane], scales[row, lane] = counts[lane].value, counts[lane].scale

    def pass_back(
        self,
        const int32_t[::1] places,
        int32_t level,
        const int32_t[:, ::1] levels,
        double[:, ::1] values,
        const int32_t[:, ::1] scales,
        Control control,
    ):
        """Replace the counts of the lanes at this `level` with dependencies, and return their shares."""
        own_shares = np.zeros((places.shape[0], BATCH))
        cdef double[:, ::1] out = own_shares
        cdef factors_t factors = factors_at(level, True)
        cdef wide_t[BATCH] shares
        cdef int64_t row, lane
        with nogil:
            for row in range(places.shape[0]):
                if stopped(&control.state):
                    break
                for lane in range(BATCH):
                    shares[lane] = wide_t(0, -scales[row, lane])
                self.pull(places[row], lanes_at(&levels[row, 0], level), -1, shares)
                for lane in range(BATCH):
                    if levels[row, lane] == level:
                        out[row, lane] = SHARE(factors, 1, values[row, lane], shares[lane].value)
                        values[row, lane] = DEPENDENCY(factors, values[row, lane], shares[lane].value)
        return own_shares

    cdef void pull(self, int32_t place, int32_t wanted, int32_t sign, wide_t* sums) noexcept nogil:
        # A share travels with its count's scale, which is the inverse of its own: hence `sign`.
        cdef int64_t arc, friend, lane
        cdef int32_t left
        if not wanted:
            return
        for arc in range(self.indptr[place], self.indptr[place + 1]):
            if arc + LOOK_AHEAD < self.indices.shape[0]:
                prefetch(&self.values[self.indices[arc + LOOK_AHEAD], 0])
            friend = self.indices[arc]
            left = wanted & self.lanes[friend]
            while left:
                lane, left = lowest_bit(left), left & (left - 1)
                add_wide(&sums[lane], wide_t(self.values[friend, lane], sign * self.scales[friend, lane]))


cdef inline int32_t lanes_at(const int32_t* levels, int32_t level) noexcept nogil:
    cdef int32_t lane, lanes = 0
    for lane in range(BATCH):
        lanes |= (levels[lane] == level) << lane
    return lanes


def add_batch(const int32_t[::1] places, const double[:, ::1] dependencies, int64_t[:, ::1] sums):
    """Add each row's dependencies, and their squares, to the limbs of its place."""
    cdef int64_t row, lane
    cdef moments_t moments
    with nogil:
        for row in range(places.shape[0]):
            moments = moments_t(0, 0)
            for lane in range(BATCH):
                add_dependency(&moments, dependencies[row, lane])
            add_moments(&sums[places[row], 0], moments)
