"""Split a graph into highly connected pieces. `mrsocial.analyses.clusters` gives the rules."""

import numpy as np

from libc.stdint cimport int32_t, int64_t, uint8_t
from libc.stdlib cimport free, malloc

from mrsocial.kernels.common.buffer cimport Buffer, put
from mrsocial.kernels.cuts.contraction cimport Contraction
from mrsocial.kernels.common.control cimport Control, advance, claim, stopped
from mrsocial.kernels.common.csr cimport prefetch_rows, first_at_least
from mrsocial.kernels.cuts.heap cimport TAKEN, UNSEEN, Heap, increase_key, pop_max
from mrsocial.kernels.cuts.network cimport Network
from mrsocial.kernels.cuts.scratch cimport scratch

cdef enum:
    PEOPLE_PER_CLAIM = 512
    SMALLEST_CLUSTER = 3
    FIRST_LEVEL = 2  # a connected piece has no cut below 1
    UNPLACED = -1

# A connected subgraph that is not highly connected, in one allocation that starts at its indptr.
cdef struct Piece:
    Network network
    const int32_t* people  # each vertex's number in the whole graph
    int32_t least_degree
    int32_t level  # cuts of fewer edges than this may be taken


def drop_edges_outside_triangles(
    const int64_t[::1] indptr, const int32_t[::1] indices, uint8_t[::1] kept, Control control
):
    """Clear `kept` at both arcs of each edge whose ends have no friend in common."""
    cdef int32_t people = indptr.shape[0] - 1, person, friend
    cdef uint8_t[::1] is_friend = np.zeros(people, np.uint8)
    cdef const int32_t* friends
    cdef int64_t first, arc, at, end, degree
    with nogil:
        while (first := claim(&control.state, PEOPLE_PER_CLAIM)) < people:
            for person in range(first, min(first + PEOPLE_PER_CLAIM, people)):
                if stopped(&control.state):
                    break
                degree, friends = indptr[person + 1] - indptr[person], &indices[indptr[person]]
                for arc in range(indptr[person], indptr[person + 1]):
                    is_friend[indices[arc]] = True
                for arc in range(indptr[person], indptr[person + 1]):
                    prefetch_rows(&indptr[0], &indices[0], friends, arc - indptr[person], degree)
                    friend = indices[arc]
                    at, end = indptr[friend], indptr[friend + 1]
                    # Only the shorter list is searched.
                    if end - at > degree or (end - at == degree and friend > person):
                        continue
                    while at < end and not is_friend[indices[at]]:
                        at += 1
                    if at == end:
                        kept[arc] = kept[first_at_least(&indices[0], indptr[friend], end, person)] = False
                for arc in range(indptr[person], indptr[person + 1]):
                    is_friend[indices[arc]] = False
            advance(&control.state, PEOPLE_PER_CLAIM)


cdef class Splitter:
    """One thread's stack of pieces, and memory for working on one of up to `capacity` people."""

    cdef Contraction contraction
    cdef Buffer stack
    cdef int32_t* cluster  # the output, by person of the whole graph
    cdef int32_t* order
    cdef int32_t* place

    def __cinit__(self, int64_t capacity, Control control):
        self.contraction = Contraction(capacity, control)
        self.order = <int32_t*>scratch(self.contraction.memory, capacity * sizeof(int32_t))
        self.place = <int32_t*>scratch(self.contraction.memory, capacity * sizeof(int32_t))

    def __dealloc__(self):
        while self.stack.size:
            free(<void*>self.pop().network.indptr)
        free(self.stack.data)

    cdef Piece pop(self) noexcept nogil:
        self.stack.size -= sizeof(Piece)
        return (<Piece*>(self.stack.data + self.stack.size))[0]

    cdef int extract(
        self, Piece whole, const int32_t* part, int32_t* place, int32_t start, int32_t level
    ) except -1 nogil:
        """Take all that `start` reaches inside its part: as a cluster if it is one, else as a new piece.

        Its vertices are numbered breadth first, and `place` receives their numbers.
        """
        cdef Network network = whole.network
        cdef int32_t done = 0, size = 1, least_degree = network.size, degree, vertex, other
        cdef int64_t arc, arcs = 0
        self.order[0], place[start] = start, 0
        while done < size:
            vertex, degree = self.order[done], 0
            done += 1
            for arc in range(network.indptr[vertex], network.indptr[vertex + 1]):
                other = network.indices[arc]
                if part[other] == part[start]:
                    degree += 1
                    if place[other] == UNPLACED:
                        self.order[size], place[other] = other, size
                        size += 1
            least_degree = min(least_degree, degree)
            arcs += degree
        if least_degree > size // 2:
            for done in range(size):
                self.cluster[whole.people[self.order[done]]] = whole.people[start]
            return 0
        if size <= SMALLEST_CLUSTER:
            return 0

        cdef int64_t room = (size + 1) * sizeof(int64_t) + (size + arcs) * sizeof(int32_t)
        cdef int64_t* indptr = <int64_t*>malloc(room)
        if indptr == NULL:
            with gil:
                raise MemoryError
        cdef int32_t* people = <int32_t*>(indptr + size + 1)
        cdef int32_t* indices = people + size
        indptr[0] = arcs = 0
        for done in range(size):
            vertex = self.order[done]
            for arc in range(network.indptr[vertex], network.indptr[vertex + 1]):
                if part[network.indices[arc]] == part[start]:
                    indices[arcs] = place[network.indices[arc]]
                    arcs += 1
            people[done], indptr[done + 1] = whole.people[vertex], arcs
        cdef Piece piece = Piece(Network(size, indptr, indices, NULL), people, least_degree, level)
        return put(&self.stack, &piece, sizeof(Piece))

    cdef int32_t peel(self, Piece piece, int32_t* peeled) noexcept nogil:
        """Mark people of least degree as `peeled` while that is below the level. Returns the rest's level."""
        cdef Network network = piece.network
        cdef Heap* heap = &self.contraction.heap  # keyed by minus the degree
        cdef int32_t vertex, other, level = piece.level, count = 0, until_cluster = network.size
        cdef int64_t arc
        heap.size = 0
        for vertex in range(network.size):
            peeled[vertex], heap.place[vertex] = False, UNSEEN
            heap.key[vertex] = network.indptr[vertex] - network.indptr[vertex + 1]
            if -heap.key[vertex] < level:
                increase_key(heap, vertex)
        while heap.size and not stopped(&self.contraction.control.state):
            vertex = self.order[count] = pop_max(heap)
            if -heap.key[vertex] > (network.size - count) // 2:
                until_cluster = min(until_cluster, count)
            count += 1
            for arc in range(network.indptr[vertex], network.indptr[vertex + 1]):
                other = network.indices[arc]
                heap.key[other] += 1
                if heap.place[other] != TAKEN and -heap.key[other] < level:
                    increase_key(heap, other)
        if count == network.size:
            # Nobody would be left, so stop half-way and look for small cuts afresh.
            count, level = count // 2, FIRST_LEVEL
        for vertex in range(min(count, until_cluster)):
            peeled[self.order[vertex]] = True
        return level

    cdef int split(self, Piece piece) except -1 nogil:
        cdef int32_t* part = self.contraction.part
        cdef int32_t vertex, level, connectivity = 1
        while connectivity and piece.level <= piece.least_degree:
            connectivity = <int32_t>self.contraction.run(piece.network, piece.level)
            piece.level = max(piece.level, connectivity + 1)
        cdef bint peeling = connectivity > 0
        if peeling:
            piece.level = self.peel(piece, part)
        for vertex in range(piece.network.size):
            self.place[vertex] = UNPLACED
        for vertex in range(piece.network.size):
            if self.place[vertex] == UNPLACED and not stopped(&self.contraction.control.state):
                level = FIRST_LEVEL if peeling and part[vertex] else piece.level
                self.extract(piece, part, self.place, vertex, level)
        return 0


def label_clusters(
    const int64_t[::1] indptr,
    const int32_t[::1] indices,
    const int32_t[::1] component,
    int32_t[::1] place,
    int32_t[::1] cluster,
    Control control,
):
    """Set `cluster`, for each member of a cluster, to one of its members. Threads share the components.

    `component` holds the first person of each person's component. `place` is scratch, all -1.
    """
    cdef int32_t people = component.shape[0], person
    cdef const int32_t[::1] everyone = np.arange(people, dtype=np.int32)
    cdef Piece piece, whole = Piece(Network(people, &indptr[0], &indices[0], NULL), &everyone[0], 0, 0)
    cdef Splitter splitter = Splitter(np.bincount(component, minlength=1).max(), control)
    cdef int64_t first
    splitter.cluster = &cluster[0]
    with nogil:
        while not stopped(&control.state) and (first := claim(&control.state, PEOPLE_PER_CLAIM)) < people:
            for person in range(first, min(first + PEOPLE_PER_CLAIM, people)):
                if component[person] == person:
                    splitter.extract(whole, &component[0], &place[0], person, FIRST_LEVEL)
            while splitter.stack.size and not stopped(&control.state):
                piece = splitter.pop()
                try:
                    splitter.split(piece)
                finally:
                    free(<void*>piece.network.indptr)
