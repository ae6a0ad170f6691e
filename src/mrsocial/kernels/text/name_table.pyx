"""Number names as they are first met. One thread at a time may add to a table.

A name of up to 8 bytes lives in its slot, so that most look-ups touch one cache line.
"""

import numpy as np

from libc.stdlib cimport free

from mrsocial.kernels.common.buffer cimport SPARE, NameText, name_text, put
from mrsocial.kernels.common.cpu cimport prefetch

from mrsocial.errors import MrsocialError

cdef enum:
    MOST_NAMES = 0x7FFFFFF0
    LOOK_AHEAD = 8
    # Up to 1 MiB a table is kept sparse, since a collision then costs more than the memory does.
    SPARSE_SLOTS = (1 << 16) - 1


cdef class NameTable:
    def __cinit__(self):
        put(&self.table.offsets, &self.table.text.size, sizeof(int64_t))
        self.resize(256)

    def __dealloc__(self):
        free(self.table.text.data)
        free(self.table.offsets.data)

    def __len__(self):
        return self.table.count

    cdef int resize(self, uint64_t slots) except -1:
        storage = np.zeros(2 * slots, np.uint64)
        cdef uint64_t[::1] words = storage
        cdef Slot* old = self.table.slots
        cdef uint64_t i, at, old_slots = self.table.mask + 1 if old else 0
        self.table.slots, self.table.mask = <Slot*>&words[0], slots - 1
        with nogil:
            for i in range(old_slots):
                if old[i].size:
                    at = home_slot(&self.table, old[i].key, old[i].size) - self.table.slots
                    while self.table.slots[at].size:
                        at = (at + 1) & self.table.mask
                    self.table.slots[at] = old[i]
        self.storage = storage
        return 0

    cdef int32_t add(self, Slot* slot, const uint8_t* name, int64_t size, uint64_t key) except -1 nogil:
        cdef int32_t number = self.table.count
        if number == MOST_NAMES:
            with gil:
                raise MrsocialError("more than 2 billion people in one process; use more --partitions")
        put(&self.table.text, name, size)
        put(&self.table.text, b"\n", 1)
        put(&self.table.offsets, &self.table.text.size, sizeof(int64_t))
        slot[0] = Slot(key, size, number)
        self.table.count += 1
        if <uint64_t>self.table.count * 8 > self.table.mask * (2 if self.table.mask < SPARSE_SLOTS else 5):
            with gil:
                self.resize(2 * (self.table.mask + 1))
        return number

    def number(self, names, bint add=True):
        """The number of each of a `Names`. One that is new is added, or else gets -1."""
        cdef NameText source = name_text(names)
        numbers = np.empty(len(names), np.int32)
        cdef int32_t[::1] out = numbers
        cdef int64_t i, size
        cdef const uint8_t* name
        cdef Slot* slot
        with nogil:
            for i in range(out.shape[0]):
                if i + LOOK_AHEAD < out.shape[0]:
                    size = name_at(source, i + LOOK_AHEAD, &name)
                    prefetch(home_slot(&self.table, name_key(name, size), size))
                size = name_at(source, i, &name)
                if add:
                    out[i] = intern_name(self, name, size, name_key(name, size))
                else:
                    slot = find_slot(&self.table, name, size, name_key(name, size))
                    out[i] = slot.number if slot.size else -1
        return numbers

    def export(self):
        """A copy of the names, as the two arrays of a `Names`."""
        text = np.zeros(self.table.text.size + SPARE, np.uint8)
        if self.table.count:
            text[:self.table.text.size] = <uint8_t[:self.table.text.size]>self.table.text.data
        return text, np.array(<int64_t[:self.table.count + 1]><int64_t*>self.table.offsets.data)


cdef inline int64_t name_at(NameText names, int64_t index, const uint8_t** name) noexcept nogil:
    name[0] = names.text + names.offsets[index]
    return names.offsets[index + 1] - names.offsets[index] - 1


def hash_names(names):
    """A fixed 32-bit hash of each name, from other bits than those that place it in a table."""
    cdef NameText source = name_text(names)
    hashes = np.empty(len(names), np.uint32)
    cdef uint32_t[::1] out = hashes
    cdef int64_t i, size
    cdef const uint8_t* name
    with nogil:
        for i in range(out.shape[0]):
            size = name_at(source, i, &name)
            out[i] = key_hash(name_key(name, size), size) >> 32
    return hashes
