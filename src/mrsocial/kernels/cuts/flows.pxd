from libc.stdint cimport int32_t, int64_t, uint8_t

from mrsocial.kernels.common.buffer cimport Buffer
from mrsocial.kernels.common.control cimport Control
from mrsocial.kernels.cuts.network cimport Network, weight_t


cdef struct Arc:
    weight_t residual  # the residual capacity from the target to the vertex that lists it
    int64_t reverse
    int32_t target


cdef class Flows:
    cdef Control control
    cdef list memory
    cdef Buffer storage
    cdef Arc* arcs
    cdef const int64_t* indptr
    cdef uint8_t* is_source  # set by the caller
    # The latest search:
    cdef int32_t* reached
    cdef int32_t reached_count
    cdef uint8_t* is_reached
    cdef int64_t* last_arc  # of the path from the sink to each vertex
    cdef int64_t* first_arc

    cdef int load(self, Network network) except -1 nogil
    cdef weight_t fill(self, int32_t sink, weight_t wanted) noexcept nogil
    cdef weight_t search(self, int32_t sink, weight_t wanted) noexcept nogil
    cdef weight_t augment(self, int64_t arc, weight_t wanted) noexcept nogil
