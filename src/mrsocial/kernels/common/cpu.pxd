from libc.stdint cimport uint64_t


cdef extern from "common/cpu.h" nogil:
    int popcount(unsigned long long word)
    int lowest_bit(unsigned long long word)
    void flip_bit(uint64_t* bits, int bit)
    int best_path()
    void prefetch(const void* address)


cdef int chosen_path() except -1
