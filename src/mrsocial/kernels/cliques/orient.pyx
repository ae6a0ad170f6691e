"""Orient friendships by a rank, and filter other people's later friends down to what a block needs."""

import numpy as np

from libc.stdint cimport int32_t, int64_t, uint8_t
from libc.stdlib cimport free

from mrsocial.kernels.common.buffer cimport Buffer, put


def is_later(const int64_t[::1] indptr, const int32_t[::1] indices, const int64_t[::1] rank):
    """For each entry of a CSR, whether it ranks above the person whose row it is in."""
    flags = np.empty(indices.shape[0], np.uint8)
    cdef uint8_t[::1] out = flags
    cdef int64_t person, i
    with nogil:
        for person in range(indptr.shape[0] - 1):
            for i in range(indptr[person], indptr[person + 1]):
                out[i] = rank[indices[i]] > rank[person]
    return flags.view(np.bool_)


cdef class TriangleFilter:
    """Keeps the friendships that close a triangle with one of a block's own people.

    `later` is the CSR of their later friends and `listed_by` is its transpose. People numbered past
    the last row appear in neither.
    """

    cdef const int64_t[::1] later_indptr, listed_indptr
    cdef const int32_t[::1] later_indices, listed_indices
    cdef uint8_t[::1] mark  # 1 in the current row, 2 once kept
    cdef Buffer kept, earlier  # pairs

    def __init__(self, later, listed_by):
        self.later_indptr, self.later_indices = later
        self.listed_indptr, self.listed_indices = listed_by
        self.mark = np.zeros(later.rows, np.uint8)

    def __dealloc__(self):
        free(self.kept.data)
        free(self.earlier.data)

    cdef inline bint keep_friends_of(self, int32_t own) noexcept nogil:
        cdef uint8_t* mark = &self.mark[0]
        cdef int64_t i
        cdef bint any = False
        for i in range(self.later_indptr[own], self.later_indptr[own + 1]):
            if mark[self.later_indices[i]]:
                mark[self.later_indices[i]], any = 2, True
        return any

    def add(self, const int32_t[::1] heads, const int64_t[::1] indptr, const int32_t[::1] indices):
        """Filter a CSR of later friends, whose rows belong to `heads`."""
        cdef int64_t row, i, known = self.mark.shape[0]
        cdef int32_t head
        with nogil:
            for row in range(heads.shape[0]):
                head = heads[row]
                for i in range(indptr[row], indptr[row + 1]):
                    if indices[i] < known:
                        self.mark[indices[i]] = 1
                if head < known:
                    for i in range(self.listed_indptr[head], self.listed_indptr[head + 1]):
                        self.keep_friends_of(self.listed_indices[i])
                for i in range(indptr[row], indptr[row + 1]):
                    if indices[i] < known and self.keep_friends_of(indices[i]):
                        put_pair(&self.earlier, indices[i], head)
                for i in range(indptr[row], indptr[row + 1]):
                    if indices[i] < known:
                        if self.mark[indices[i]] == 2:
                            put_pair(&self.kept, head, indices[i])
                        self.mark[indices[i]] = 0

    def pairs(self):
        """Those kept, as (person, later friend); and (own person, earlier friend in a triangle)."""
        return as_pairs(self.kept), as_pairs(self.earlier)


cdef inline int put_pair(Buffer* pairs, int32_t first, int32_t second) except -1 nogil:
    cdef int32_t pair[2]
    pair[0], pair[1] = first, second
    return put(pairs, pair, sizeof(pair))


cdef as_pairs(Buffer pairs):
    return np.frombuffer(pairs.data[:pairs.size], np.int32).reshape(-1, 2)
