from libc.stdint cimport int64_t, uint8_t


cdef inline void* scratch(list owner, int64_t size) except NULL:
    # Uninitialised bytes that live as long as `owner`.
    import numpy
    cdef uint8_t[::1] memory = numpy.empty(size + 1, numpy.uint8)
    owner.append(memory)
    return &memory[0]
