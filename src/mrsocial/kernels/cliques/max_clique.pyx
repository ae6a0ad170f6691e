"""Searches for the largest clique, one neighbourhood at a time. The vector code is in max_clique.h."""

import numpy as np

from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memcpy

from mrsocial.kernels.common.control cimport Control, advance, claim, control_t
from mrsocial.kernels.common.cpu cimport chosen_path
from mrsocial.kernels.cliques.neighbourhood cimport Columns, link_members


cdef extern from "cliques/max_clique.h" nogil:
    ctypedef struct matrix_t:
        int size, words
        uint64_t* rows
        int32_t* people
    ctypedef struct incumbent_t:
        int64_t score
        double deadline
    ctypedef struct search_t:
        incumbent_t* incumbent
        control_t* control
        void (*found)(search_t* search, int size) noexcept nogil
        void* finder
        int32_t rank
        int wanted
        bint ended
        matrix_t neighbourhood
        int32_t* clique
    int64_t score_of(int size, int32_t rank)
    void raise_score(incumbent_t* incumbent, int64_t score)
    bint catch_up(search_t* search)
    void* allocate_search(search_t* search, int size)
    void start_neighbourhood(search_t* search, int32_t root, int size)
    int survey_neighbourhood(search_t* search, int path)
    void search_neighbourhood(search_t* search, int path)

cdef enum:
    LAST_RANK = 0x7fffffff
    BATCH_MEMBERS = 1 << 16  # large enough to hide the cost of a Python call


cdef class Incumbent:
    """What the threads of one pass share: they seek cliques of at least `size` until `deadline`."""

    cdef incumbent_t state

    def __init__(self, int size, double deadline):
        self.state = incumbent_t(score_of(size, LAST_RANK), deadline)


cdef class Searcher:
    """One thread's part in a pass over the neighbourhoods of `roots`, which are ranked by falling size.

    `indptr` and `indices` are the CSR of later friends. No clique whose first member is `roots[rank]`
    is larger than `bounds[rank]`, and the passes lower these bounds.
    """

    cdef search_t search
    cdef void* memory
    cdef int path
    cdef const int64_t[::1] indptr
    cdef const int32_t[::1] indices, roots
    cdef int32_t[::1] bounds, column, hits, members
    cdef int64_t filled, score
    cdef object shared, emit, failure

    def __init__(self, indptr, indices, roots, bounds, Incumbent incumbent, Control control):
        self.indptr, self.indices, self.roots, self.bounds = indptr, indices, roots, bounds
        self.shared = incumbent, control
        self.search.incumbent, self.search.control = &incumbent.state, &control.state
        self.search.finder = <void*>self
        self.path = chosen_path()
        largest = self.size_at(0)
        self.column, self.hits = np.full(len(indptr) - 1, -1, np.int32), np.empty(largest + 1, np.int32)
        self.members = np.empty(BATCH_MEMBERS + largest + 1, np.int32)
        self.memory = allocate_search(&self.search, largest)
        if self.memory == NULL:
            raise MemoryError

    def __dealloc__(self):
        free(self.memory)

    def survey(self):
        """Bound each neighbourhood by colouring, and search it locally. Returns as `improve` does."""
        self.search.found = keep_best
        with nogil:
            while self.next_neighbourhood():
                self.bounds[self.search.rank] = survey_neighbourhood(&self.search, self.path)
        return self.best()

    def improve(self):
        """Search exactly. Returns this thread's best score, that clique's rank, and its members."""
        self.search.found = keep_best
        with nogil:
            while self.next_neighbourhood():
                search_neighbourhood(&self.search, self.path)
                if not self.search.ended:
                    self.bounds[self.search.rank] = self.search.wanted - 1
        return self.best()

    def list_all(self, emit):
        """Emit batches of members of the cliques sought, which must be the largest. False if cut short."""
        self.search.found, self.emit = keep_each, emit
        with nogil:
            while self.next_neighbourhood():
                search_neighbourhood(&self.search, self.path)
        self.flush()
        if self.failure is not None:
            raise self.failure
        return not self.search.ended

    def first(self):
        """The members of the first clique sought in search order, or none if time runs out."""
        self.search.found = keep_first
        with nogil:
            while self.next_neighbourhood():
                search_neighbourhood(&self.search, self.path)
        return self.kept()

    cdef int size_at(self, int64_t rank) noexcept nogil:
        return self.indptr[self.roots[rank] + 1] - self.indptr[self.roots[rank]]

    cdef bint next_neighbourhood(self) noexcept nogil:
        # Loads the next neighbourhood that may hold a wanted clique. The first is loaded even if time
        # is up, so that there is always a result.
        cdef search_t* search = &self.search
        cdef int64_t rank
        while True:
            rank = claim(search.control, 1)
            if rank >= self.roots.shape[0]:
                return False
            search.rank = rank
            advance(search.control, 1)
            if catch_up(search) and rank > 0 or self.size_at(rank) + 1 < search.wanted:
                return False
            if self.bounds[rank] >= search.wanted:
                break
        start_neighbourhood(search, self.roots[rank], self.size_at(rank))
        self.fill(search.neighbourhood, &self.indices[self.indptr[self.roots[rank]]])
        return True

    cdef void fill(self, matrix_t matrix, const int32_t* people) noexcept nogil:
        cdef Columns lookup = Columns(&self.indptr[0], &self.indices[0], &self.column[0], &self.hits[0], NULL)
        cdef int vertex
        for vertex in range(matrix.size):
            matrix.people[vertex], self.column[people[vertex]] = people[vertex], vertex
        link_members(lookup, people, matrix.size, matrix.rows, matrix.words)
        for vertex in range(matrix.size):
            self.column[people[vertex]] = -1

    cdef void keep(self, int size) noexcept nogil:
        memcpy(&self.members[self.filled], self.search.clique, size * sizeof(int32_t))
        self.filled += size

    cdef kept(self):
        return np.array(self.members[:self.filled])

    cdef best(self):
        return self.score, LAST_RANK - (self.score & LAST_RANK), self.kept()

    cdef void flush(self) noexcept:
        try:
            if self.filled:
                self.emit(self.kept())
        except BaseException as failure:
            self.failure, self.search.ended = failure, True
        self.filled = 0


cdef void keep_best(search_t* search, int size) noexcept nogil:
    (<Searcher>search.finder).filled = 0
    (<Searcher>search.finder).keep(size)
    (<Searcher>search.finder).score = score_of(size, search.rank)
    raise_score(search.incumbent, score_of(size, search.rank))
    catch_up(search)


cdef void keep_first(search_t* search, int size) noexcept nogil:
    (<Searcher>search.finder).keep(size)
    search.ended = True


cdef void keep_each(search_t* search, int size) noexcept nogil:
    (<Searcher>search.finder).keep(size)
    if (<Searcher>search.finder).filled >= BATCH_MEMBERS:
        with gil:
            (<Searcher>search.finder).flush()
