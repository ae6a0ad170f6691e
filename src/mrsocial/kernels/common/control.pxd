from libc.stdint cimport int64_t


cdef extern from "common/control.h" nogil:
    ctypedef struct control_t:
        int stop
        int64_t done
    bint stopped(const control_t* control)
    int64_t claim(control_t* control, int64_t count)
    void advance(control_t* control, int64_t count)


cdef class Control:
    cdef control_t state
