"""One breadth-first search of symmetric adjacency lists, a level at a time.

Threads can make a level in either direction (Beamer, Asanovic and Patterson 2012). `push` reads the lists of
the frontier. `pull` reads those of the unreached, each only as far as its first reached friend. A level has
the same people whichever way it is made, although not in the same order.
"""

import numpy as np

from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.string cimport memcpy

from mrsocial.kernels.common.control cimport Control, claim, stopped
from mrsocial.kernels.common.csr cimport prefetch_rows
from mrsocial.kernels.search.list_file cimport read_list


cdef extern from * nogil:
    """
    #define fetch_add(total, amount) __atomic_fetch_add(total, amount, __ATOMIC_RELAXED)
    /* Whether this thread is the one that replaces a person's -1. */
    static inline int is_first_to_set(int32_t *hops, int32_t value) {
        return __atomic_load_n(hops, __ATOMIC_RELAXED) < 0
            && __atomic_exchange_n(hops, value, __ATOMIC_RELAXED) < 0;
    }
    """
    int64_t fetch_add(int64_t* total, int64_t amount)
    bint is_first_to_set(int32_t* hops, int32_t value)

cdef enum:
    BATCH = 1024  # people whom a thread finds before it touches the shared queue
    PUSHED_AT_ONCE = 64


cdef class BFS:
    """`hops` is each person's distance from the nearest source, or -1 while they are unreached.

    The sources must be distinct. Unless `file` is -1, the indices are read from that descriptor, a list at
    a time, and only `advance` and `descend` may be used.
    """

    cdef const int64_t[::1] indptr
    cdef const int32_t[::1] indices
    cdef int file
    cdef int32_t[::1] hop, rival_hop, queue, fetched
    cdef uint64_t[::1] is_reached  # a bit for each of queue[:marked]; it fits the cache where `hop` would not
    # The frontier is queue[first:last], and the level being made is queue[last:end].
    cdef int64_t first, last, end, marked, next_arcs
    cdef bint has_rival
    cdef readonly object hops
    cdef int32_t level
    cdef readonly int64_t frontier_arcs, unreached_arcs
    cdef readonly int64_t meetings  # people whom the rival had reached first

    def __init__(self, indptr, indices, const int32_t[::1] sources, int file=-1):
        people = len(indptr) - 1
        self.indptr, self.indices, self.file = indptr, indices, file
        self.fetched = np.empty(1 if file < 0 else 1 + np.diff(indptr).max(initial=0), np.int32)
        self.hop = self.hops = np.full(people, -1, np.int32)
        self.queue, self.is_reached = np.empty(people + 1, np.int32), np.zeros(people // 64 + 1, np.uint64)
        self.level, self.unreached_arcs = -1, indptr[people]
        self.hops[np.asarray(sources)] = 0
        self.enqueue(&sources[0], sources.shape[0])
        self.close_level()

    def watch(self, BFS rival):
        """Count `meetings` with another search of the same graph, which never runs at the same moment."""
        self.rival_hop, self.has_rival = rival.hop, True

    def advance(self, int64_t most_arcs, Control control):
        """Push on one thread, until the searches meet or the frontier has no arcs, or over `most_arcs`."""
        with nogil:
            while 0 < self.frontier_arcs <= most_arcs and not self.meetings and not stopped(&control.state):
                self.push_from(self.first, self.last, control)
                self.close_level()

    def push(self, Control control):
        """One thread's share of the next level. `next_level` must follow."""
        cdef int64_t start
        with nogil:
            while not stopped(&control.state):
                start = self.first + claim(&control.state, PUSHED_AT_ONCE)
                if start >= self.last:
                    break
                self.push_from(start, min(start + PUSHED_AT_ONCE, self.last), control)

    def prepare_pull(self):
        cdef int64_t at
        with nogil:
            for at in range(self.marked, self.last):
                self.is_reached[self.queue[at] >> 6] |= <uint64_t>1 << (self.queue[at] & 63)
        self.marked = self.last

    def pull(self, Control control):
        """The same, after `prepare_pull`. Any reached friend of someone unreached is in the frontier."""
        cdef int32_t[BATCH] found
        cdef int64_t start, person, i, count, people = self.hop.shape[0]
        cdef const uint64_t* is_reached = &self.is_reached[0]
        with nogil:
            while not stopped(&control.state):
                start, count = claim(&control.state, BATCH), 0
                if start >= people:
                    break
                for person in range(start, min(start + BATCH, people)):
                    if self.hop[person] >= 0:
                        continue
                    for i in range(self.indptr[person], self.indptr[person + 1]):
                        if is_reached[self.indices[i] >> 6] >> (self.indices[i] & 63) & 1:
                            self.hop[person], found[count] = self.level + 1, person
                            count += 1
                            break
                self.enqueue(found, count)

    def next_level(self):
        self.close_level()

    def extend_towards(self, BFS rival, Control control):
        """Once the two have met, give `hops` to everyone on a shortest path between their sources.

        They are the meetings, who are in both frontiers, and in turn their friends nearer the rival.
        """
        cdef int64_t at = self.first, i
        cdef int32_t person, friend
        with nogil:
            while at < self.end and not stopped(&control.state):
                person = self.queue[at]
                at += 1
                if rival.hop[person] <= 0:
                    continue
                for i in range(self.indptr[person], self.indptr[person + 1]):
                    friend = self.indices[i]
                    if rival.hop[friend] == rival.hop[person] - 1 and self.hop[friend] < 0:
                        self.hop[friend], self.queue[self.end] = self.hop[person] + 1, friend
                        self.end += 1

    def descend(self, int32_t start, const int32_t[::1] ranks, Control control):
        """A path from `start` to a source, which always goes to the friend of least rank who is nearer."""
        people = np.full(self.hop[start] + 1, start, np.int32)
        cdef int32_t[::1] path = people
        cdef const int32_t* friends
        cdef int32_t person, best
        cdef int64_t at, i
        with nogil:
            for at in range(1, path.shape[0]):
                if stopped(&control.state):
                    break
                person, best = path[at - 1], -1
                friends = self.friends_of(person)
                for i in range(self.indptr[person + 1] - self.indptr[person]):
                    if self.hop[friends[i]] == self.hop[person] - 1:
                        if best < 0 or ranks[friends[i]] < ranks[best]:
                            best = friends[i]
                path[at] = best
        return people

    cdef const int32_t* friends_of(self, int32_t person) except? NULL nogil:
        cdef int64_t start = self.indptr[person]
        if self.file < 0:
            return &self.indices[start]
        return read_list(self.file, start, self.indptr[person + 1] - start, &self.fetched[0])

    cdef int push_from(self, int64_t start, int64_t stop, Control control) except -1 nogil:
        cdef int32_t[BATCH] found
        cdef const int32_t* people = &self.queue[start]
        cdef const int32_t* friends
        cdef int64_t at, i, count = 0
        for at in range(stop - start):
            if stopped(&control.state):
                break
            if self.file < 0:
                prefetch_rows(&self.indptr[0], &self.indices[0], people, at, stop - start)
            friends = self.friends_of(people[at])
            for i in range(self.indptr[people[at] + 1] - self.indptr[people[at]]):
                if is_first_to_set(&self.hop[friends[i]], self.level + 1):
                    found[count] = friends[i]
                    count += 1
                    if count == BATCH:
                        self.enqueue(found, count)
                        count = 0
        self.enqueue(found, count)
        return 0

    cdef void enqueue(self, const int32_t* found, int64_t count) noexcept nogil:
        cdef int64_t i, arcs = 0, meetings = 0
        if not count:
            return
        for i in range(count):
            arcs += self.indptr[found[i] + 1] - self.indptr[found[i]]
            meetings += self.has_rival and self.rival_hop[found[i]] >= 0
        memcpy(&self.queue[fetch_add(&self.end, count)], found, count * sizeof(int32_t))
        fetch_add(&self.next_arcs, arcs)
        fetch_add(&self.meetings, meetings)

    cdef void close_level(self) noexcept nogil:
        self.first, self.last, self.level = self.last, self.end, self.level + 1
        self.frontier_arcs, self.next_arcs = self.next_arcs, 0
        self.unreached_arcs -= self.frontier_arcs
