from libc.stdint cimport int32_t, int64_t

from mrsocial.kernels.common.cpu cimport prefetch


cdef extern from "common/sort_ids.h" nogil:
    void sort_ids(int32_t* ids, int64_t size, int32_t* spare)

cdef enum:
    PEOPLE_IN_CACHE = 1 << 16  # an offset and two numbers for each fill a core's own cache of 1 MiB


cdef inline int64_t first_at_least(
    const int32_t* items, int64_t low, int64_t high, int32_t wanted
) noexcept nogil:
    cdef int64_t middle
    while low < high:
        middle = (low + high) >> 1
        if items[middle] < wanted:
            low = middle + 1
        else:
            high = middle
    return low


cdef inline void fetch_lists(
    const int64_t* offsets, const int32_t* items, const int32_t* people, int64_t at, int64_t size
) noexcept nogil:
    # Call before reading the list of each `people[at]`. In a large graph every list is a cache miss,
    # so they are asked for 16 at a time, which the CPU can overlap.
    cdef int64_t i
    if at & 15 == 0:
        for i in range(at, min(at + 16, size)):
            prefetch(items + offsets[people[i]])
            prefetch(items + offsets[people[i] + 1] - 1)
