cdef extern from "cpu.h" nogil:
    int popcount(unsigned long long word)
    int lowest_bit(unsigned long long word)
    int best_path()
    void prefetch "__builtin_prefetch"(const void* address)


cdef int chosen_path() except -1
