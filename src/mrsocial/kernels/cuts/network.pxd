from libc.stdint cimport int32_t, int64_t


cdef extern from *:
    # Wide enough to add fractional weights exactly, as whole multiples of a tiny unit.
    ctypedef long long weight_t "__int128"

# A symmetric CSR. Without `weights`, every edge weighs 1.
cdef struct Network:
    int32_t size
    const int64_t* indptr
    const int32_t* indices
    const weight_t* weights


cdef inline weight_t weight_at(Network network, int64_t arc) noexcept nogil:
    return network.weights[arc] if network.weights else 1
