from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t

from mrsocial.kernels.common.buffer cimport Buffer
from mrsocial.kernels.common.cpu cimport prefetch


cdef extern from "text/name_hash.h" nogil:
    uint64_t fold(uint64_t a, uint64_t b)
    uint64_t name_key(const uint8_t* name, int64_t size)
    uint64_t key_hash(uint64_t key, int64_t size)
    bint same_long_name(const uint8_t* a, const uint8_t* b, int64_t size)

cdef struct Slot:
    uint64_t key
    uint32_t size  # 0 in a free slot; no name is empty
    int32_t number

cdef struct HashTable:
    Slot* slots
    uint64_t mask
    int64_t count
    Buffer text
    Buffer offsets


cdef class NameTable:
    cdef HashTable table
    cdef object storage
    cdef int resize(self, uint64_t slots) except -1
    cdef int32_t add(self, Slot* slot, const uint8_t* name, int64_t size, uint64_t key) except -1 nogil


cdef inline Slot* home_slot(const HashTable* table, uint64_t key, int64_t size) noexcept nogil:
    return table.slots + (key_hash(key, size) & table.mask)


cdef inline void prefetch_text(const HashTable* table, uint64_t key, int64_t size) noexcept nogil:
    # Prefetches the text that a long name will most likely be compared with.
    prefetch(table.text.data + (<const int64_t*>table.offsets.data)[home_slot(table, key, size).number])


cdef inline Slot* find_slot(
    const HashTable* table, const uint8_t* name, int64_t size, uint64_t key
) noexcept nogil:
    # The name's slot, or the free one where it belongs.
    cdef Slot* slot = home_slot(table, key, size)
    cdef const int64_t* offsets = <const int64_t*>table.offsets.data
    while slot.size:
        if slot.key == key and slot.size == size:
            if size <= 8 or same_long_name(table.text.data + offsets[slot.number], name, size):
                break
        slot = table.slots + ((slot - table.slots + 1) & table.mask)
    return slot


cdef inline int32_t intern_name(
    NameTable names, const uint8_t* name, int64_t size, uint64_t key
) except -1 nogil:
    cdef Slot* slot = find_slot(&names.table, name, size, key)
    return slot.number if slot.size else names.add(slot, name, size, key)
