# A max-heap of people whose keys only rise. Its owner provides the arrays, a slot per person.

from libc.stdint cimport int32_t

from mrsocial.kernels.cuts.network cimport weight_t


cdef enum:
    UNSEEN = -1
    TAKEN = -2

cdef struct Heap:
    int32_t size
    int32_t* people
    int32_t* place  # by person: their index in `people`, UNSEEN or TAKEN
    weight_t* key  # by person


cdef inline void increase_key(Heap* heap, int32_t person) noexcept nogil:
    # Adds a person, or moves one up whose key has risen.
    cdef int32_t above, at = heap.place[person]
    if at == UNSEEN:
        at = heap.size
        heap.size += 1
    while at:
        above = heap.people[(at - 1) >> 1]
        if heap.key[above] >= heap.key[person]:
            break
        heap.people[at], heap.place[above] = above, at
        at = (at - 1) >> 1
    heap.people[at], heap.place[person] = person, at


cdef inline int32_t pop_max(Heap* heap) noexcept nogil:
    heap.size -= 1
    cdef int32_t top = heap.people[0], last = heap.people[heap.size], at = 0, below
    while at < heap.size >> 1:
        below = 2 * at + 1
        below += below + 1 < heap.size and heap.key[heap.people[below + 1]] > heap.key[heap.people[below]]
        if heap.key[heap.people[below]] <= heap.key[last]:
            break
        heap.people[at] = heap.people[below]
        heap.place[heap.people[at]] = at
        at = below
    heap.people[at], heap.place[last] = last, at
    heap.place[top] = TAKEN
    return top
