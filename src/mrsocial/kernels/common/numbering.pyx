"""Number a subset of the people from 0, in the order of their own numbers."""

import numpy as np

from libc.stdint cimport int32_t, int64_t, uint32_t

from mrsocial.kernels.common.cpu cimport lowest_bit


cdef class Numbering:
    """It takes two bits for each person of the whole graph, however many are in the subset.

    `parts` is an iterable of arrays of people, who may repeat.
    """

    cdef uint32_t[:, ::1] groups  # for each 32 people: a bit for each, and how many members come before
    cdef int64_t count

    def __init__(self, parts):
        self.groups = np.zeros((1, 2), np.uint32)
        for people in parts:
            self.mark(people, people.max(initial=0) // 32 + 1)
        cdef int64_t group
        for group in range(self.groups.shape[0]):
            self.groups[group, 1] = self.count
            self.count += ones(self.groups[group, 0])

    cdef mark(self, const int32_t[::1] people, int64_t groups):
        if groups > self.groups.shape[0]:
            grown = np.zeros((groups + groups // 8, 2), np.uint32)
            grown[:self.groups.shape[0]] = self.groups
            self.groups = grown
        cdef uint32_t* bits = &self.groups[0, 0]
        cdef int64_t i
        with nogil:
            for i in range(people.shape[0]):
                bits[2 * (people[i] >> 5)] |= <uint32_t>1 << (people[i] & 31)

    def __len__(self):
        return self.count

    def number(self, const int32_t[::1] people):
        """The number of each, or -1 for one who is not in the subset."""
        numbers = np.empty(people.shape[0], np.int32)
        cdef int32_t[::1] out = numbers
        cdef const uint32_t* groups = &self.groups[0, 0]
        cdef const uint32_t* group
        cdef int64_t i, end = 32 * self.groups.shape[0]
        cdef uint32_t bit
        with nogil:
            for i in range(people.shape[0]):
                if people[i] >= end:
                    out[i] = -1
                    continue
                group, bit = groups + 2 * (people[i] >> 5), <uint32_t>1 << (people[i] & 31)
                out[i] = <int32_t>(group[1] + ones(group[0] & (bit - 1))) | -<int32_t>(group[0] & bit == 0)
        return numbers

    def people(self):
        """The members, in order."""
        members = np.empty(self.count, np.int32)
        cdef int32_t[::1] out = members
        cdef int64_t group, at = 0
        cdef uint32_t left
        with nogil:
            for group in range(self.groups.shape[0]):
                left = self.groups[group, 0]
                while left:
                    out[at] = 32 * group + lowest_bit(left)
                    at, left = at + 1, left & (left - 1)
        return members


cdef inline uint32_t ones(uint32_t bits) noexcept nogil:
    # The compiler's portable popcount is a call.
    bits -= bits >> 1 & 0x55555555U
    bits = (bits & 0x33333333U) + (bits >> 2 & 0x33333333U)
    return <uint32_t>((bits + (bits >> 4) & 0x0F0F0F0FU) * 0x01010101U) >> 24
