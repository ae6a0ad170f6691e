from libc.stdint cimport int32_t, int64_t

from mrsocial.kernels.common.cpu cimport prefetch


cdef extern from "common/sort_ids.h" nogil:
    void sort_ids(int32_t* ids, int64_t size, int32_t* spare)

cdef enum:
    PEOPLE_IN_CACHE = 1 << 16  # an offset and two numbers for each fill a core's own cache of 1 MiB


cdef inline int64_t first_at_least(
    const int32_t* indices, int64_t low, int64_t high, int32_t wanted
) noexcept nogil:
    cdef int64_t middle
    while low < high:
        middle = (low + high) >> 1
        if indices[middle] < wanted:
            low = middle + 1
        else:
            high = middle
    return low


cdef inline void prefetch_rows(
    const int64_t* indptr, const int32_t* indices, const int32_t* people, int64_t at, int64_t size
) noexcept nogil:
    # Call before reading row `people[at]`. Prefetches 16 rows at a time, so that their cache misses overlap.
    cdef int64_t i
    if at & 15 == 0:
        for i in range(at, min(at + 16, size)):
            prefetch(indices + indptr[people[i]])
            prefetch(indices + indptr[people[i] + 1] - 1)
