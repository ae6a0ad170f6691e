"""Random contraction: Karger's trials, and Karger and Stein's recursive ones.

A trial depends only on the graph, the seed and its own number.
"""

import numpy as np

from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libc.string cimport memset

from mrsocial.kernels.common.control cimport Control, advance, claim, stopped
from mrsocial.kernels.cuts.scratch cimport scratch
from mrsocial.kernels.common.union_find cimport find_root

cdef enum:
    # A draw costs about as much as scanning this many edges, so compaction waits for that share of misses.
    EDGES_PER_MISS = 16

cdef struct Edge:
    int32_t a
    int32_t b
    double weight

# The multigraph at one depth of a trial.
cdef struct Stage:
    int32_t size
    int64_t edge_count
    Edge* edges
    int32_t* vertex_of  # for each vertex of the stage before


cdef inline uint64_t scramble(uint64_t bits) noexcept nogil:
    # The output function of SplitMix64.
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9ULL
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EBULL
    return bits ^ bits >> 31


cdef class Trials:
    """One thread's trials on a graph that edges of positive weight connect.

    A trial contracts the graph once to `sizes[1]` vertices, then each result twice to the next size,
    and tries every cut of the last.
    """

    cdef Control control
    cdef list memory
    cdef Stage* stages
    cdef int32_t last
    cdef bint equal_weights
    cdef uint64_t state
    cdef int32_t* parent
    cdef double* running  # the total weight up to each edge
    cdef double* matrix  # for adding up parallel edges; zero between uses
    cdef uint8_t* side
    cdef double lightest

    def __cinit__(self, sources, targets, weights, sizes, Control control):
        self.control, self.memory, self.last = control, [], len(sizes) - 1
        self.stages = <Stage*>scratch(self.memory, len(sizes) * sizeof(Stage))
        cdef int64_t room, edges = len(sources), i
        for depth, size in enumerate(sizes):
            before = sizes[max(depth - 1, 0)]
            room = edges if depth < 2 else min(edges, before * before // 2)
            self.stages[depth].size = size
            self.stages[depth].edges = <Edge*>scratch(self.memory, room * sizeof(Edge))
            self.stages[depth].vertex_of = <int32_t*>scratch(self.memory, before * sizeof(int32_t))
        self.parent = <int32_t*>scratch(self.memory, sizes[0] * sizeof(int32_t))
        self.running = <double*>scratch(self.memory, edges * sizeof(double))
        self.side = <uint8_t*>scratch(self.memory, sizes[0])
        self.matrix = <double*>scratch(self.memory, sizes[1] ** 2 * sizeof(double))
        memset(self.matrix, 0, sizes[1] ** 2 * sizeof(double))
        cdef const int32_t[::1] a = sources, b = targets
        cdef const double[::1] weight = weights
        self.stages[0].edge_count, self.equal_weights = edges, weights.min() == weights.max()
        for i in range(edges):
            self.stages[0].edges[i] = Edge(a[i], b[i], weight[i])

    cdef int64_t draw(self, int64_t count, bint uniform) noexcept nogil:
        """One of the first `count` edges, in proportion to its weight."""
        self.state += 0x9E3779B97F4A7C15ULL
        cdef double share = <int64_t>(scramble(self.state) >> 11) / 2.0 ** 53
        if uniform:
            return <int64_t>(share * count)
        cdef double point = share * self.running[count - 1]
        cdef int64_t low = 0, half
        while count > 1:
            half = count >> 1
            low += half * (self.running[low + half - 1] <= point)
            count -= half
        return low

    cdef void contract(self, const Stage* before, Stage* after) noexcept nogil:
        """Merge the ends of random edges until `after.size` vertices are left.

        A draw inside one vertex is a miss and changes no odds; compaction then removes such edges.
        """
        cdef const Edge* edges = before.edges
        cdef int64_t count = before.edge_count, misses, kept, i
        cdef int32_t size = before.size, a, b
        cdef double total
        cdef bint uniform = self.equal_weights and before == self.stages
        for a in range(size):
            self.parent[a] = a
        while size > after.size and not stopped(&self.control.state):
            total = 0
            for i in range(0 if uniform else count):
                total += edges[i].weight
                self.running[i] = total
            misses = 0
            while size > after.size and misses <= 2 + count // EDGES_PER_MISS:
                i = self.draw(count, uniform)
                a, b = find_root(self.parent, edges[i].a), find_root(self.parent, edges[i].b)
                self.parent[max(a, b)] = min(a, b)
                size -= a != b
                misses += a == b
            for a in range(before.size):  # a parent is lower than its child, so this finds all roots
                self.parent[a] = self.parent[self.parent[a]]
            kept = 0
            for i in range(count):
                a, b = self.parent[edges[i].a], self.parent[edges[i].b]
                after.edges[kept] = Edge(a, b, edges[i].weight)
                kept += a != b
            edges, count = after.edges, kept
        if stopped(&self.control.state):
            return
        size = 0
        for a in range(before.size):
            after.vertex_of[a] = size if self.parent[a] == a else after.vertex_of[self.parent[a]]
            size += self.parent[a] == a
        self.add_parallel_edges(edges, count, after)

    cdef void add_parallel_edges(self, const Edge* edges, int64_t count, Stage* after) noexcept nogil:
        cdef int64_t i, kept = 0
        cdef int32_t a, b
        cdef double* cell
        cdef double weight
        for i in range(count):
            a, b, weight = after.vertex_of[edges[i].a], after.vertex_of[edges[i].b], edges[i].weight
            a, b = min(a, b), max(a, b)
            cell = &self.matrix[a * after.size + b]
            after.edges[kept] = Edge(a, b, 0)
            kept += cell[0] == 0
            cell[0] += weight
        for i in range(kept):
            cell = &self.matrix[after.edges[i].a * after.size + after.edges[i].b]
            after.edges[i].weight, cell[0] = cell[0], 0
        after.edge_count = kept

    cdef void try_every_cut(self) noexcept nogil:
        cdef Stage* stage = &self.stages[self.last]
        cdef int32_t chosen, person, vertex, depth
        cdef int64_t i
        cdef double weight
        cdef Edge edge
        for chosen in range(1, 1 << (stage.size - 1)):
            weight = 0
            for i in range(stage.edge_count):
                edge = stage.edges[i]
                weight += edge.weight * ((chosen >> edge.a ^ chosen >> edge.b) & 1)
            if weight < self.lightest:
                self.lightest = weight
                for person in range(self.stages[0].size):
                    vertex = person
                    for depth in range(1, self.last + 1):
                        vertex = self.stages[depth].vertex_of[vertex]
                    self.side[person] = chosen >> vertex & 1

    cdef void descend(self, int32_t depth) noexcept nogil:
        self.contract(&self.stages[depth - 1], &self.stages[depth])
        if stopped(&self.control.state):
            return
        if depth == self.last:
            self.try_every_cut()
        else:
            self.descend(depth + 1)
            self.descend(depth + 1)

    def run(self, uint64_t seed, int64_t first, int64_t end):
        """Share trials `first` to `end` with other threads: the best one's weight, number and side."""
        cdef int64_t trial, best = end
        cdef double earlier
        self.lightest = INFINITY
        with nogil:
            while not stopped(&self.control.state) and (trial := first + claim(&self.control.state, 1)) < end:
                self.state, earlier = scramble(scramble(seed) + trial), self.lightest
                self.descend(1)
                if self.lightest < earlier:
                    best = trial
                advance(&self.control.state, 1)
        return self.lightest, best, np.frombuffer(self.side[:self.stages[0].size], np.bool_)
