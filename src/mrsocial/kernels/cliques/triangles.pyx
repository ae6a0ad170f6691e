"""Count the triangles at each person, on lists of later friends (Schank and Wagner's forward method)."""

import numpy as np

from libc.stdint cimport int32_t, int64_t, uint64_t

from mrsocial.kernels.common.control cimport Control, advance, claim, stopped
from mrsocial.kernels.common.cpu cimport flip_bit, prefetch

cdef enum:
    ROWS_PER_CLAIM = 256
    LOOK_AHEAD = 8  # the prefetch distance, in lists


cdef class TriangleCounter:
    """One thread's `counts`, for the people of `later`, which is the CSR of their later friends."""

    cdef readonly object counts
    cdef const int64_t[::1] indptr
    cdef const int32_t[::1] indices
    cdef uint64_t[::1] mark
    cdef int32_t[::1] shared

    def __init__(self, later):
        self.indptr, self.indices = later
        self.counts = np.zeros(later.rows, np.int64)
        self.mark = np.zeros(later.rows // 64 + 1, np.uint64)
        self.shared = np.empty(later.sizes.max(initial=0) + 1, np.int32)

    def add(self, const int32_t[::1] heads, lists, partners, Control control):
        """Count each triangle of a head, one of their partners and a later friend of both.

        Each head has a row in `lists`, of their later friends, and a row in `partners`, of some friends.
        Threads that share `control` share out the heads.
        """
        cdef const int64_t[::1] list_indptr = lists.indptr, partner_indptr = partners.indptr
        cdef const int32_t[::1] listed = lists.indices, partner = partners.indices
        cdef int64_t[::1] counts = self.counts
        cdef const int64_t* later = &self.indptr[0]
        cdef const int32_t* friends = &self.indices[0]
        cdef uint64_t* mark = &self.mark[0]
        cdef int32_t* shared = &self.shared[0]
        cdef int64_t first, last, row, at, i, found, total
        with nogil:
            while not stopped(&control.state):
                first = claim(&control.state, ROWS_PER_CLAIM)
                last = min(first + ROWS_PER_CLAIM, heads.shape[0])
                if first >= last:
                    break
                for row in range(first, last):
                    if list_indptr[row] == list_indptr[row + 1] or stopped(&control.state):
                        continue
                    for i in range(list_indptr[row], list_indptr[row + 1]):
                        flip_bit(mark, listed[i])
                    total = 0
                    for at in range(partner_indptr[row], partner_indptr[row + 1]):
                        if at + 2 * LOOK_AHEAD < partner.shape[0]:
                            prefetch(later + partner[at + 2 * LOOK_AHEAD])
                            prefetch(&counts[partner[at + LOOK_AHEAD]])
                            prefetch(friends + later[partner[at + LOOK_AHEAD]])
                            prefetch(friends + later[partner[at + LOOK_AHEAD] + 1])
                        found = keep_marked(friends, later[partner[at]], later[partner[at] + 1], mark, shared)
                        for i in range(found):
                            counts[shared[i]] += 1
                        counts[partner[at]] += found
                        total += found
                    counts[heads[row]] += total
                    for i in range(list_indptr[row], list_indptr[row + 1]):
                        flip_bit(mark, listed[i])
                advance(&control.state, last - first)


cdef inline int64_t keep_marked(
    const int32_t* people, int64_t start, int64_t end, const uint64_t* mark, int32_t* kept
) noexcept nogil:
    # Without a branch, which would be mispredicted about once for each triangle.
    cdef int64_t i, count = 0
    cdef int32_t person
    for i in range(start, end):
        kept[count] = person = people[i]
        count += mark[person >> 6] >> (person & 63) & 1
    return count
