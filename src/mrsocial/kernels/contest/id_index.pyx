"""An index of 64-bit ids that are not negative, for joins."""

import numpy as np

from libc.stdint cimport INT64_MAX, int32_t, int64_t, uint64_t

from mrsocial.kernels.common.control cimport Control, stopped


cdef extern from "text/name_hash.h" nogil:
    uint64_t key_hash(uint64_t key, int64_t size)

cdef extern from * nogil:
    void __builtin_prefetch(const void* address)

cdef enum:
    LOOK_AHEAD = 16  # the prefetch distance in ids, enough to hide a cache miss
    POLL_MASK = 0xFFFFF


cdef struct Slots:
    const int64_t* ids
    int32_t* positions  # in `ids`, or -1
    uint64_t mask
    int64_t least
    int shift  # -1 for a hash table


cdef inline uint64_t home(Slots slots, int64_t id) noexcept nogil:
    if slots.shift < 0:
        return key_hash(id, 8) & slots.mask
    return min((<uint64_t>id - slots.least) >> slots.shift, slots.mask)


cdef inline int32_t* slot_of(Slots slots, int64_t id) noexcept nogil:
    # The slot that holds the id, or else an empty one.
    cdef uint64_t at = home(slots, id)
    while slots.positions[at] >= 0 and slots.ids[slots.positions[at]] != id:
        at = (at + 1) & slots.mask if slots.shift < 0 else slots.mask
    return &slots.positions[at]


cdef class IdIndex:
    """Finds an id's first position in `ids`.

    Ids that are dense, or rise in fairly even steps, each get the slot that their value implies, with
    one empty slot at the end. Neighbouring rows then share cache lines. Other ids are hashed.
    """

    cdef const int64_t[::1] ids
    cdef int32_t[::1] positions
    cdef Slots slots
    cdef readonly bint has_repeats

    def __init__(self, const int64_t[::1] ids, Control control):
        cdef int64_t i, count = ids.shape[0], least = INT64_MAX, most = 0, step = INT64_MAX
        if count >= 1 << 31:
            raise MemoryError
        with nogil:
            for i in range(count):
                least, most = min(least, ids[i]), max(most, ids[i])
                if i:
                    step = min(step, ids[i] - ids[i - 1])
        shift = int(max(step, 1)).bit_length() - 1
        size, hashed_size = (int(most - least) >> shift) + 2, 1 << int(2 * count).bit_length()
        if not count or size > hashed_size:
            size, shift = hashed_size, -1
        self.ids, self.positions = ids, np.full(size, -1, np.int32)
        self.slots = Slots(&ids[0], &self.positions[0], size - 1, least, shift)
        cdef Slots slots = self.slots
        cdef int32_t* slot
        with nogil:
            for i in range(count):
                if i & POLL_MASK == 0 and stopped(&control.state):
                    break
                __builtin_prefetch(slots.positions + home(slots, ids[min(i + LOOK_AHEAD, count - 1)]))
                slot = slot_of(slots, ids[i])
                if slot[0] < 0:
                    slot[0] = i
                else:
                    self.has_repeats = True

    def find(self, const int64_t[:] wanted):
        """The position of each wanted id, or -1."""
        cdef int64_t i, count = wanted.shape[0]
        found = np.empty(count, np.int32)
        cdef int32_t[::1] out = found
        cdef Slots slots = self.slots
        with nogil:
            for i in range(count):
                __builtin_prefetch(slots.positions + home(slots, wanted[min(i + LOOK_AHEAD, count - 1)]))
                out[i] = slot_of(slots, wanted[i])[0]
        return found
