from libc.stdint cimport int32_t, int64_t


cdef extern from "sort_ids.h" nogil:
    void sort_ids(int32_t* ids, int64_t size, int32_t* spare)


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
