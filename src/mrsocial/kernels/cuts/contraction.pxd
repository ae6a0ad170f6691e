from libc.stdint cimport int32_t, int64_t, uint8_t

from mrsocial.kernels.common.buffer cimport Buffer
from mrsocial.kernels.common.control cimport Control
from mrsocial.kernels.cuts.flows cimport Flows
from mrsocial.kernels.cuts.heap cimport Heap
from mrsocial.kernels.cuts.network cimport Network, weight_t


# Where a contracted network is built.
cdef struct Storage:
    int64_t* indptr
    Buffer indices
    Buffer weights


cdef class Contraction:
    cdef Control control
    cdef list memory
    cdef Storage[2] storage  # each round reads one and writes the other
    cdef Heap heap
    cdef Flows flows
    # By person of the network given:
    cdef int32_t people
    cdef int32_t* part  # a union-find of everyone merged so far
    cdef uint8_t* side  # of the lightest cut seen
    # By vertex of the current round:
    cdef int32_t* part_root  # the vertex's root in `part`
    cdef int32_t* group  # a union-find of this round's merges
    cdef uint8_t* merged
    cdef weight_t* degree
    cdef weight_t* weight_to  # zero between uses
    cdef int32_t* pending
    cdef int32_t* renamed
    cdef int32_t* next_member

    cdef weight_t run(self, Network network, weight_t split_below) except -1 nogil
    cdef void begin_round(self, Network network) noexcept nogil
    cdef bint cut_off(self, Network network, weight_t split_below) noexcept nogil
    cdef void remember_side(self, const int32_t* vertices, int32_t count) noexcept nogil
    cdef void scan(self, Network network, weight_t bound, uint8_t* needed) noexcept nogil
    cdef void join_majority(self, Network network, int32_t vertex) noexcept nogil
    cdef weight_t merge_by_flows(self, Network network, weight_t bound, weight_t split_below) except -1 nogil
    cdef void merge(self, int32_t a, int32_t b) noexcept nogil
    cdef int32_t number_groups(self, int32_t size) noexcept nogil
    cdef int rebuild(self, Network* network, Storage* into) except -1 nogil
