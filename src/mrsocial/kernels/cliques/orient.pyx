"""Orient friendships by a rank, and filter other people's later friends down to what a block needs."""

import numpy as np

from libc.stdint cimport int32_t, int64_t, uint8_t
from libc.stdlib cimport free

from mrsocial.kernels.common.buffer cimport Buffer, put, reserve
from mrsocial.kernels.common.cpu cimport prefetch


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


cdef enum:  # the bits of a person's mark
    IN_ROW = 1
    KEPT = 2
    IS_OWN = 4


cdef class TriangleFilter:
    """Keeps the friendships that close a triangle with one of a block's own people.

    `later` is the CSR of their later friends and `listed_by` is its transpose.
    """

    cdef const int64_t[::1] later_indptr, listed_indptr
    cdef const int32_t[::1] later_indices, listed_indices
    cdef uint8_t[::1] mark
    cdef Buffer kept, earlier  # pairs

    def __init__(self, later, listed_by):
        self.later_indptr, self.later_indices = later
        self.listed_indptr, self.listed_indices = listed_by
        self.mark = (later.sizes > 0).astype(np.uint8) * np.uint8(IS_OWN)

    def __dealloc__(self):
        free(self.kept.data)
        free(self.earlier.data)

    def add(self, const int32_t[::1] heads, const int64_t[::1] indptr, const int32_t[::1] indices):
        """Filter a CSR of later friends, whose rows belong to `heads`. A head may lie past the last row."""
        cdef uint8_t* mark = &self.mark[0]
        cdef const int64_t* later = &self.later_indptr[0]
        cdef const int32_t* friends = &self.later_indices[0]
        cdef int64_t row, i, at, size
        cdef int32_t head, own
        cdef int32_t* pairs
        cdef uint8_t met
        # Listing the own friends of every head first lets their lists be prefetched.
        cdef int64_t[::1] ends = np.zeros(2 * heads.shape[0] + 1, np.int64)
        cdef const int32_t[::1] owners = self.own_friends(heads, indptr, indices, ends)
        with nogil:
            for row in range(heads.shape[0]):
                head = heads[row]
                for i in range(indptr[row], indptr[row + 1]):
                    mark[indices[i]] |= IN_ROW
                for at in range(ends[2 * row], ends[2 * row + 2]):
                    if at + 16 < owners.shape[0]:
                        prefetch(later + owners[at + 16])
                        prefetch(friends + later[owners[at + 8]])
                    own, met = owners[at], 0
                    for i in range(later[own], later[own + 1]):
                        met |= mark[friends[i]]
                        mark[friends[i]] |= (mark[friends[i]] & IN_ROW) * KEPT
                    if met & IN_ROW and at >= ends[2 * row + 1]:
                        put_pair(&self.earlier, own, head)
                reserve(&self.kept, 8 * (indptr[row + 1] - indptr[row]))
                pairs, size = <int32_t*>(self.kept.data + self.kept.size), 0
                for i in range(indptr[row], indptr[row + 1]):
                    pairs[size], pairs[size + 1] = head, indices[i]
                    size += mark[indices[i]] & KEPT
                    mark[indices[i]] &= IS_OWN
                self.kept.size += 4 * size

    cdef own_friends(
        self, const int32_t[::1] heads, const int64_t[::1] indptr, const int32_t[::1] indices,
        int64_t[::1] ends,
    ):
        # Two runs for each head, which `ends` marks: the own people who list it, and those whom it lists.
        cdef int64_t row, i, size = indices.shape[0] + 1
        for row in range(heads.shape[0]):
            if heads[row] < self.mark.shape[0]:
                size += self.listed_indptr[heads[row] + 1] - self.listed_indptr[heads[row]]
        owners, size = np.empty(size, np.int32), 0
        cdef int32_t[::1] out = owners
        with nogil:
            for row in range(heads.shape[0]):
                if heads[row] < self.mark.shape[0]:
                    for i in range(self.listed_indptr[heads[row]], self.listed_indptr[heads[row] + 1]):
                        out[size] = self.listed_indices[i]
                        size += 1
                ends[2 * row + 1] = size
                for i in range(indptr[row], indptr[row + 1]):
                    out[size] = indices[i]
                    size += self.mark[indices[i]] == IS_OWN
                ends[2 * row + 2] = size
        return owners[:size]

    def pairs(self):
        """Those kept, as (person, later friend); and (own person, earlier friend in a triangle)."""
        return as_pairs(self.kept), as_pairs(self.earlier)


cdef inline int put_pair(Buffer* pairs, int32_t first, int32_t second) except -1 nogil:
    cdef int32_t pair[2]
    pair[0], pair[1] = first, second
    return put(pairs, pair, sizeof(pair))


cdef as_pairs(Buffer pairs):
    return np.frombuffer(pairs.data[:pairs.size], np.int32).reshape(-1, 2)
