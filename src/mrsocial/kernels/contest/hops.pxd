from libc.stdint cimport int32_t, int64_t


# Everyone within `radius` hops of people[0], nearest first. The outermost start at `frontier`.
cdef struct Ball:
    int32_t* people
    int32_t* hops  # by person: the distance from the centre, or -1 outside the ball
    int32_t size
    int32_t frontier
    int32_t radius
    int64_t cost  # the friendships that growing it by a hop would look at


cdef class Search:
    cdef const int64_t[::1] indptr
    cdef const int32_t[::1] indices
    cdef int32_t[:, ::1] memory
    cdef Ball near, far
    cdef int64_t spent

    cdef void restart(self, Ball* ball, int32_t centre) noexcept nogil
    cdef bint grow(self, Ball* ball, const Ball* other) noexcept nogil
    cdef void start_at(self, int32_t source) noexcept nogil
    cdef void reach_all(self, int64_t limit) noexcept nogil
    cdef int32_t hops_to(self, int32_t target, int64_t limit) noexcept nogil
