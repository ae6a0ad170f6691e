"""Distances between two people, by bidirectional breadth-first search."""

import numpy as np

from mrsocial.kernels.common.control cimport Control, advance, claim, stopped

cdef enum:
    QUERIES_PER_CLAIM = 16


cdef class Search:
    """One thread's searches. The ball round the source is kept from one target to the next."""

    def __init__(self, const int64_t[::1] indptr, const int32_t[::1] indices):
        self.indptr, self.indices = indptr, indices
        self.memory = np.full((4, indptr.shape[0]), -1, np.int32)
        self.near = Ball(&self.memory[0, 0], &self.memory[1, 0], 0, 0, 0, 0)
        self.far = Ball(&self.memory[2, 0], &self.memory[3, 0], 0, 0, 0, 0)

    cdef void restart(self, Ball* ball, int32_t centre) noexcept nogil:
        cdef int32_t at
        for at in range(ball.size):
            ball.hops[ball.people[at]] = -1
        ball.people[0], ball.hops[centre] = centre, 0
        ball.size, ball.frontier, ball.radius = 1, 0, 0
        ball.cost = self.indptr[centre + 1] - self.indptr[centre]

    cdef bint grow(self, Ball* ball, const Ball* other) noexcept nogil:
        # Add a hop. On touching `other`, if there is one, return True and leave the ball as it was.
        cdef const int64_t* indptr = &self.indptr[0]
        cdef const int32_t* indices = &self.indices[0]
        cdef int32_t* people = ball.people
        cdef int32_t* hops = ball.hops
        cdef int32_t at, friend, size = ball.size, radius = ball.radius + 1
        cdef int64_t i, cost = 0
        # Most searches end in this pass, which writes nothing and so costs a fraction of the next.
        if other != NULL:
            for at in range(ball.frontier, ball.size):
                for i in range(indptr[people[at]], indptr[people[at] + 1]):
                    if other.hops[indices[i]] >= 0:
                        return True
        for at in range(ball.frontier, ball.size):
            for i in range(indptr[people[at]], indptr[people[at] + 1]):
                friend = indices[i]
                if hops[friend] < 0:
                    hops[friend], people[size] = radius, friend
                    size += 1
                    cost += indptr[friend + 1] - indptr[friend]
        ball.frontier, ball.size, ball.radius, ball.cost = ball.size, size, radius, cost
        return False

    cdef void start_at(self, int32_t source) noexcept nogil:
        self.restart(&self.near, source)
        self.spent = 0

    cdef void reach_all(self, int64_t limit) noexcept nogil:
        # Make `near` everyone within `limit` hops of the source.
        while self.near.cost and self.near.radius < limit:
            self.grow(&self.near, NULL)

    cdef int32_t hops_to(self, int32_t target, int64_t limit) noexcept nogil:
        # The distance from the source, or -1 if it exceeds `limit`.
        # Once the targets' side has cost as much as a hop on the source's side would, take that hop:
        # many targets then cost little more than one whole search.
        if self.near.cost <= self.spent:
            self.reach_all(min(limit, self.near.radius + 1))
            self.spent = 0
        if self.near.hops[target] >= 0:
            return self.near.hops[target]
        self.restart(&self.far, target)
        # The balls share nobody, so the distance exceeds the sum of their radii.
        while self.near.cost and self.far.cost and self.near.radius + self.far.radius < limit:
            self.spent += min(self.near.cost, self.far.cost)
            if (
                self.grow(&self.near, &self.far) if self.near.cost <= self.far.cost
                else self.grow(&self.far, &self.near)
            ):
                return self.near.radius + self.far.radius + 1
        return -1

    def measure(
        self, const int32_t[::1] sources, const int32_t[::1] targets, int32_t[::1] out, Control control
    ):
        """Fill in the distance of each pair that this thread claims, or -1."""
        cdef int64_t first, i
        with nogil:
            while not stopped(&control.state):
                first = claim(&control.state, QUERIES_PER_CLAIM)
                if first >= out.shape[0]:
                    break
                for i in range(first, min(first + QUERIES_PER_CLAIM, out.shape[0])):
                    self.start_at(sources[i])
                    out[i] = self.hops_to(targets[i], self.indptr.shape[0])
                advance(&control.state, QUERIES_PER_CLAIM)
