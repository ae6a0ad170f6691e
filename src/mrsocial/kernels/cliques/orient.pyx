"""Lists of later friends: make them from an order, and sift other people's for what a block needs."""

import numpy as np

from libc.stdint cimport int32_t, int64_t, uint8_t
from libc.stdlib cimport free

from mrsocial.kernels.common.buffer cimport Buffer, put


def is_later(const int64_t[::1] offsets, const int32_t[::1] items, const int64_t[::1] rank):
    """For each item, whether it ranks above the person who lists it."""
    flags = np.empty(items.shape[0], np.uint8)
    cdef uint8_t[::1] out = flags
    cdef int64_t person, i
    with nogil:
        for person in range(offsets.shape[0] - 1):
            for i in range(offsets[person], offsets[person + 1]):
                out[i] = rank[items[i]] > rank[person]
    return flags.view(np.bool_)


cdef class Sieve:
    """Keeps the friendships that close a triangle with one of a block's own people.

    `later` has the own people's lists and `listed_by` is its transpose. People numbered past their
    rows are on none of those lists.
    """

    cdef const int64_t[::1] later_offsets, listed_offsets
    cdef const int32_t[::1] later_items, listed_items
    cdef uint8_t[::1] mark  # 1 on the list in hand, 2 once kept
    cdef Buffer kept, earlier  # pairs

    def __init__(self, later, listed_by):
        self.later_offsets, self.later_items = later
        self.listed_offsets, self.listed_items = listed_by
        self.mark = np.zeros(later.rows, np.uint8)

    def __dealloc__(self):
        free(self.kept.data)
        free(self.earlier.data)

    cdef inline bint keep_friends_of(self, int32_t own) noexcept nogil:
        cdef uint8_t* mark = &self.mark[0]
        cdef int64_t i
        cdef bint any = False
        for i in range(self.later_offsets[own], self.later_offsets[own + 1]):
            if mark[self.later_items[i]]:
                mark[self.later_items[i]], any = 2, True
        return any

    def add(self, const int32_t[::1] heads, const int64_t[::1] offsets, const int32_t[::1] items):
        """Sift these people's lists of later friends."""
        cdef int64_t row, i, known = self.mark.shape[0]
        cdef int32_t head
        with nogil:
            for row in range(heads.shape[0]):
                head = heads[row]
                for i in range(offsets[row], offsets[row + 1]):
                    if items[i] < known:
                        self.mark[items[i]] = 1
                if head < known:
                    for i in range(self.listed_offsets[head], self.listed_offsets[head + 1]):
                        self.keep_friends_of(self.listed_items[i])
                for i in range(offsets[row], offsets[row + 1]):
                    if items[i] < known and self.keep_friends_of(items[i]):
                        put_pair(&self.earlier, items[i], head)
                for i in range(offsets[row], offsets[row + 1]):
                    if items[i] < known:
                        if self.mark[items[i]] == 2:
                            put_pair(&self.kept, head, items[i])
                        self.mark[items[i]] = 0

    def pairs(self):
        """Those kept, as (person, later friend); and (own person, earlier friend in a triangle)."""
        return as_pairs(self.kept), as_pairs(self.earlier)


cdef inline int put_pair(Buffer* pairs, int32_t first, int32_t second) except -1 nogil:
    cdef int32_t pair[2]
    pair[0], pair[1] = first, second
    return put(pairs, pair, sizeof(pair))


cdef as_pairs(Buffer pairs):
    return np.frombuffer(pairs.data[:pairs.size], np.int32).reshape(-1, 2)
