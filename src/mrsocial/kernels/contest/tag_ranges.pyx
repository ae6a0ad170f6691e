"""Each tag's largest connected group of followers, kept up to date as people are added."""

import numpy as np

from libc.stdint cimport int32_t, int64_t, uint8_t

from mrsocial.kernels.common.control cimport Control, stopped
from mrsocial.kernels.common.union_find cimport find_root


cdef class Sweep:
    """One union-find serves all tags: its members are the positions in `tags`, each a person's interest."""

    cdef const int64_t[::1] indptr, tag_indptr
    cdef const int32_t[::1] indices, tags
    cdef int32_t[::1] parent, size
    cdef int32_t[::1] own  # by tag: its position among the newcomer's interests, or -1
    cdef uint8_t[::1] added
    cdef readonly object ranges

    def __init__(self, indptr, indices, tag_indptr, tags, int64_t tag_count):
        self.indptr, self.indices, self.tag_indptr, self.tags = indptr, indices, tag_indptr, tags
        self.parent, self.size = np.arange(len(tags), dtype=np.int32), np.ones(len(tags), np.int32)
        self.own = np.full(tag_count, -1, np.int32)
        self.added = np.zeros(len(indptr), np.uint8)
        self.ranges = np.zeros(tag_count, np.int32)

    cdef inline void unite(self, int32_t a, int32_t b) noexcept nogil:
        a, b = find_root(&self.parent[0], a), find_root(&self.parent[0], b)
        if a != b:
            if self.size[a] < self.size[b]:
                a, b = b, a
            self.parent[b] = a
            self.size[a] += self.size[b]

    def add(self, const int32_t[::1] people, Control control):
        cdef int32_t[::1] ranges = self.ranges
        cdef int32_t person, friend, tag
        cdef int64_t at, i, interest
        with nogil:
            for at in range(people.shape[0]):
                if stopped(&control.state):
                    break
                person = people[at]
                for interest in range(self.tag_indptr[person], self.tag_indptr[person + 1]):
                    self.own[self.tags[interest]] = interest
                for i in range(self.indptr[person], self.indptr[person + 1]):
                    friend = self.indices[i]
                    if self.added[friend]:
                        for interest in range(self.tag_indptr[friend], self.tag_indptr[friend + 1]):
                            if self.own[self.tags[interest]] >= 0:
                                self.unite(self.own[self.tags[interest]], interest)
                for interest in range(self.tag_indptr[person], self.tag_indptr[person + 1]):
                    tag = self.tags[interest]
                    ranges[tag] = max(ranges[tag], self.size[find_root(&self.parent[0], interest)])
                    self.own[tag] = -1
                self.added[person] = True
