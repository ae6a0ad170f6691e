"""Breadth-first search to a fixed depth from one person after another."""

import numpy as np

from cpython.bytearray cimport PyByteArray_FromStringAndSize
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memcpy

from mrsocial.kernels.common.buffer cimport Buffer, reserve
from mrsocial.kernels.common.control cimport Control, advance, stopped
from mrsocial.kernels.common.cpu cimport chosen_path, flip_bit, prefetch
from mrsocial.kernels.common.csr cimport sort_ids


cdef extern from "search/bit_set.h" nogil:
    enum:
        TAKE_SLACK
    void add_people(uint64_t* set, const int32_t* people, int64_t count)
    void add_set(uint64_t* set, const uint64_t* other, int64_t words, int path)
    int64_t take_people(uint64_t* set, int64_t words, int32_t* out, int path)

cdef enum:
    # Above one person in this many, a bitset beats a list that must be sorted.
    DENSE = 256
    HUB_BYTES = 8 << 20  # of bitsets kept for long adjacency lists; they help only while they stay cached
    SHARED = 0x7FFFFFFF


cdef inline int64_t visit(
    const int32_t* people, const int32_t* end, uint8_t* seen, int32_t* queue, int64_t size
) noexcept nogil:
    # Everyone is queued and only the unseen stay: no branch to mispredict.
    cdef int32_t person
    while people < end:
        person = people[0]
        queue[size] = person
        size += 1 - seen[person]
        seen[person] = 1
        people += 1
    return size


cdef class BoundedBFS:
    """One thread's searches.

    The first step follows `first` and the others `onward`. People on the source's `known` list
    count as reached, and are not searched from. Give the number of `people` if some have no rows.
    """

    cdef const int64_t[::1] first_indptr, onward_indptr, known_indptr
    cdef const int32_t[::1] first_indices, onward_indices, known_indices
    cdef uint8_t[::1] seen  # all zero between searches
    cdef int32_t[::1] queue, spare
    cdef int64_t depth
    # Positions in the queue: the frontier's bounds, and the first person reached along `onward`.
    cdef int64_t start, end, onward_start
    cdef uint64_t[:, ::1] sets  # the first is empty between searches; the others each hold a long list
    cdef int32_t[::1] set_of  # 0 for a list that has none
    cdef int32_t sets_used
    cdef int path

    def __init__(self, first, onward, known, int64_t depth, int64_t people=0):
        people = people or first.rows
        self.first_indptr, self.first_indices = first
        self.onward_indptr, self.onward_indices = onward
        self.known_indptr, self.known_indices = known
        self.seen = np.zeros(people, np.uint8)
        self.queue, self.spare = np.empty((2, people + 1), np.int32)
        words = people // 64 + 1
        self.sets = np.zeros((1 + min(HUB_BYTES // 8 // words, people), words), np.uint64)
        self.set_of = np.zeros(onward.rows, np.int32)
        self.depth, self.sets_used, self.path = depth, 1, chosen_path()

    cdef int64_t search(self, int32_t source, int64_t depth) noexcept nogil:
        # Leaves the source and all whom it reaches in the queue and marked, and returns their number.
        cdef uint8_t* seen = &self.seen[0]
        cdef int32_t* queue = &self.queue[0]
        cdef const int32_t* indices = &self.first_indices[0]
        cdef const int64_t* indptr = &self.first_indptr[0]
        cdef int64_t size, steps = 1
        queue[0], seen[source], self.start = source, 1, 1
        self.end = visit(indices + indptr[source], indices + indptr[source + 1], seen, queue, 1)
        indices, indptr = &self.known_indices[0], &self.known_indptr[0]
        size = visit(indices + indptr[source], indices + indptr[source + 1], seen, queue, self.end)
        self.onward_start = size
        while steps < depth and self.start < self.end:
            size, steps = self.step(size), steps + 1
        return size

    cdef int64_t step(self, int64_t size) noexcept nogil:
        cdef uint8_t* seen = &self.seen[0]
        cdef int32_t* queue = &self.queue[0]
        cdef const int32_t* indices = &self.onward_indices[0]
        cdef const int64_t* indptr = &self.onward_indptr[0]
        cdef int64_t i = self.start, end = self.end, people = self.seen.shape[0]
        self.start = size
        while i < end and size < people:
            size = visit(indices + indptr[queue[i]], indices + indptr[queue[i] + 1], seen, queue, size)
            i += 1
        self.end = size
        return size

    cdef void unmark(self, int64_t size) noexcept nogil:
        cdef uint8_t* seen = &self.seen[0]
        cdef const int32_t* queue = &self.queue[0]
        cdef int64_t i
        for i in range(size):
            seen[queue[i]] = 0

    cdef void add_onward(self, int32_t person) noexcept nogil:
        cdef const int32_t* people = &self.onward_indices[self.onward_indptr[person]]
        cdef int64_t count = self.onward_indptr[person + 1] - self.onward_indptr[person]
        cdef bint is_long = count * DENSE >= self.seen.shape[0]
        if is_long and not self.set_of[person] and self.sets_used < self.sets.shape[0]:
            add_people(&self.sets[self.sets_used, 0], people, count)
            self.set_of[person] = self.sets_used
            self.sets_used += 1
        if is_long and self.set_of[person]:
            add_set(&self.sets[0, 0], &self.sets[self.set_of[person], 0], self.sets.shape[1], self.path)
        else:
            add_people(&self.sets[0, 0], people, count)

    cdef int put_sorted(self, Buffer* found, int32_t source, bint only_onward) except -1 nogil:
        # The last step reaches the most people. Where they are many, it uses a bitset.
        cdef int64_t i, size = self.search(source, self.depth - 1), most = size
        cdef int64_t skipped = self.onward_start if only_onward else 1
        cdef int32_t* queue = &self.queue[0]
        if self.depth == 1:
            self.start = self.end
        for i in range(self.start, self.end):
            most += self.onward_indptr[queue[i] + 1] - self.onward_indptr[queue[i]]
        reserve(found, (min(most, self.seen.shape[0]) + TAKE_SLACK) * sizeof(int32_t))
        cdef int32_t* out = <int32_t*>(found.data + found.size)
        if most * DENSE < self.seen.shape[0]:
            size = self.step(size)
            memcpy(out, queue + skipped, (size - skipped) * sizeof(int32_t))
            sort_ids(out, size - skipped, &self.spare[0])
            found.size += (size - skipped) * sizeof(int32_t)
        else:
            add_people(&self.sets[0, 0], queue, size)
            for i in range(self.start, self.end):
                self.add_onward(queue[i])
            for i in range(skipped):
                flip_bit(&self.sets[0, 0], queue[i])
            found.size += take_people(&self.sets[0, 0], self.sets.shape[1], out, self.path) * sizeof(int32_t)
        self.unmark(size)
        return 0

    def counts(self, const int32_t[::1] sources, Control control):
        """How many others each source reaches."""
        counts = np.zeros(sources.shape[0], np.int64)
        cdef int64_t[::1] out = counts
        cdef int64_t i
        with nogil:
            for i in range(sources.shape[0]):
                if stopped(&control.state):
                    break
                out[i] = self.search(sources[i], self.depth) - 1
                self.unmark(out[i] + 1)
            advance(&control.state, sources.shape[0])
        return counts

    def lists(self, const int32_t[::1] sources, bint only_onward, Control control):
        """A sorted CSR of whom each source reaches; or only those first reached along `onward`."""
        indptr = np.zeros(sources.shape[0] + 1, np.int64)
        cdef int64_t[::1] ends = indptr
        cdef int64_t i
        cdef Buffer found = Buffer(NULL, 0, 0)
        try:
            with nogil:
                for i in range(sources.shape[0]):
                    if stopped(&control.state):
                        break
                    self.put_sorted(&found, sources[i], only_onward)
                    ends[i + 1] = found.size // sizeof(int32_t)
                advance(&control.state, sources.shape[0])
            people = PyByteArray_FromStringAndSize(<char*>found.data, found.size)
            return indptr, np.frombuffer(people, np.int32)
        finally:
            free(found.data)


def row_sums(const int64_t[::1] indptr, const int32_t[::1] indices, const int64_t[::1] values, int64_t most):
    """For each row of a CSR, 1 plus the sum of its members' values, up to `most`."""
    sums = np.empty(indptr.shape[0] - 1, np.int64)
    cdef int64_t[::1] out = sums
    cdef int64_t row, i, total
    with nogil:
        for row in range(out.shape[0]):
            total = 1
            for i in range(indptr[row], indptr[row + 1]):
                total += values[indices[i]]
            out[row] = min(total, most)
    return sums


def count_unions(
    const int64_t[::1] indptr,
    const int32_t[::1] rows,
    const int64_t[::1] list_indptr,
    const int32_t[::1] listed,
    int64_t people,
    Control control,
):
    """For each group of rows of a second CSR, how many distinct people they list. No group is empty.

    Groups in a run that start with the same row count that row once, so put a hub's first.
    """
    counts = np.zeros(indptr.shape[0] - 1, np.int64)
    cdef int64_t[::1] out = counts
    cdef int32_t[::1] stamps = np.full(people, -1, np.int32)  # the last group to list each, or SHARED
    cdef int32_t* stamp = &stamps[0]
    cdef int32_t group, shared = -1, person
    cdef int64_t at, i, count, shared_count = 0
    with nogil:
        for group in range(out.shape[0]):
            if stopped(&control.state):
                break
            if rows[indptr[group]] != shared:
                if shared >= 0:
                    for i in range(list_indptr[shared], list_indptr[shared + 1]):
                        stamp[listed[i]] = -1
                shared, shared_count = rows[indptr[group]], 0
                for i in range(list_indptr[shared], list_indptr[shared + 1]):
                    shared_count += stamp[listed[i]] != SHARED
                    stamp[listed[i]] = SHARED
            count = shared_count
            for at in range(indptr[group] + 1, indptr[group + 1]):
                if at + 16 < rows.shape[0]:
                    prefetch(&list_indptr[rows[at + 16]])
                    prefetch(&listed[list_indptr[rows[at + 8]]])
                for i in range(list_indptr[rows[at]], list_indptr[rows[at] + 1]):
                    person = listed[i]
                    count += stamp[person] < group
                    stamp[person] = max(stamp[person], group)
            out[group] = count
    return counts
