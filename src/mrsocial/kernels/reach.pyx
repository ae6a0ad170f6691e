"""Breadth-first search to a fixed depth from one person after another."""

import numpy as np

from libc.stdint cimport int32_t, int64_t, uint8_t
from libc.stdlib cimport free

from mrsocial.kernels.buffer cimport Buffer, put
from mrsocial.kernels.control cimport Control, advance, stopped
from mrsocial.kernels.csr cimport sort_ids

cdef enum:
    # Past one person in this many, reading the marks in order beats two or three radix passes.
    DENSE = 6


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


cdef class Walker:
    """One thread's searches.

    The first step follows `first` and the others `onward`. People on the source's `known` list
    count as reached, and are not searched from.
    """

    cdef const int64_t[::1] first_offsets, onward_offsets, known_offsets
    cdef const int32_t[::1] first_items, onward_items, known_items
    cdef uint8_t[::1] seen  # all zero between searches
    cdef int32_t[::1] queue, spare
    cdef int64_t depth

    def __init__(self, first, onward, known, int64_t depth):
        self.first_offsets, self.first_items = first
        self.onward_offsets, self.onward_items = onward
        self.known_offsets, self.known_items = known
        self.seen = np.zeros(first.rows, np.uint8)
        self.queue, self.spare = np.empty((2, first.rows + 1), np.int32)
        self.depth = depth

    cdef int64_t search(self, int32_t source, int64_t* onward_start) noexcept nogil:
        # Leaves the source and all whom it reaches in the queue and marked, and returns their number.
        cdef uint8_t* seen = &self.seen[0]
        cdef int32_t* queue = &self.queue[0]
        cdef const int32_t* items = &self.first_items[0]
        cdef const int64_t* offsets = &self.first_offsets[0]
        cdef int64_t i, start = 1, end, size, steps = 1
        queue[0], seen[source] = source, 1
        end = visit(items + offsets[source], items + offsets[source + 1], seen, queue, 1)
        items, offsets = &self.known_items[0], &self.known_offsets[0]
        size = onward_start[0] = visit(items + offsets[source], items + offsets[source + 1], seen, queue, end)
        items, offsets = &self.onward_items[0], &self.onward_offsets[0]
        while steps < self.depth and start < end:
            i, start = start, size
            while i < end and size < self.seen.shape[0]:
                size = visit(items + offsets[queue[i]], items + offsets[queue[i] + 1], seen, queue, size)
                i += 1
            end, steps = size, steps + 1
        return size

    cdef void unmark(self, int64_t start, int64_t end) noexcept nogil:
        cdef uint8_t* seen = &self.seen[0]
        cdef const int32_t* queue = &self.queue[0]
        cdef int64_t i
        for i in range(start, end):
            seen[queue[i]] = 0

    cdef void sort_marked(self, int64_t start, int64_t end) noexcept nogil:
        cdef const uint8_t* seen = &self.seen[0]
        cdef int32_t* queue = &self.queue[0]
        cdef int32_t person
        if (end - start) * DENSE < self.seen.shape[0]:
            sort_ids(queue + start, end - start, &self.spare[0])
            return
        for person in range(self.seen.shape[0]):
            queue[start] = person
            start += seen[person]

    def counts(self, const int32_t[::1] sources, Control control):
        """How many others each source reaches."""
        counts = np.zeros(sources.shape[0], np.int64)
        cdef int64_t[::1] out = counts
        cdef int64_t i, onward_start
        with nogil:
            for i in range(sources.shape[0]):
                if stopped(&control.state):
                    break
                out[i] = self.search(sources[i], &onward_start) - 1
                self.unmark(0, out[i] + 1)
            advance(&control.state, sources.shape[0])
        return counts

    def lists(self, const int32_t[::1] sources, bint only_onward, Control control):
        """Whom each source reaches, sorted; or only those first reached along `onward`."""
        offsets = np.zeros(sources.shape[0] + 1, np.int64)
        cdef int64_t[::1] ends = offsets
        cdef int64_t i, start, end
        cdef Buffer found = Buffer(NULL, 0, 0)
        try:
            with nogil:
                for i in range(sources.shape[0]):
                    if stopped(&control.state):
                        break
                    end = self.search(sources[i], &start)
                    start = start if only_onward else 1
                    self.unmark(0, start)
                    self.sort_marked(start, end)
                    self.unmark(start, end)
                    put(&found, &self.queue[start], (end - start) * sizeof(int32_t))
                    ends[i + 1] = ends[i] + end - start
                advance(&control.state, sources.shape[0])
            return offsets, np.frombuffer(bytearray(found.data[:found.size]), np.int32)
        finally:
            free(found.data)


def spread(const int64_t[::1] offsets, const int32_t[::1] items, const int64_t[::1] values, int64_t most):
    """For each list, 1 plus the sum of its members' values, up to `most`."""
    sums = np.empty(offsets.shape[0] - 1, np.int64)
    cdef int64_t[::1] out = sums
    cdef int64_t row, i, total
    with nogil:
        for row in range(out.shape[0]):
            total = 1
            for i in range(offsets[row], offsets[row + 1]):
                total += values[items[i]]
            out[row] = min(total, most)
    return sums
