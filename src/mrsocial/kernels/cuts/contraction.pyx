"""Find light cuts by merging vertices that no light cut needs to separate.

A round scans the vertices in maximum-adjacency order (Nagamochi, Ono and Ibaraki), with keys capped
at the lightest cut known (Henzinger, Noe and Schulz), merges what it can, and rebuilds the network.
Every vertex stands for a set of people, so its degree is the weight of a real cut. Where rounds
stop shrinking it, one round of maximum flows merges all the rest.
"""

import numpy as np

from libc.stdlib cimport free
from libc.string cimport memset

from mrsocial.kernels.common.buffer cimport reserve
from mrsocial.kernels.common.control cimport stopped
from mrsocial.kernels.cuts.heap cimport TAKEN, UNSEEN, increase_key, pop_max
from mrsocial.kernels.cuts.network cimport weight_at
from mrsocial.kernels.cuts.scratch cimport scratch
from mrsocial.kernels.common.union_find cimport find_root

cdef enum:
    NOBODY = -1
    # A round is slow if it removes less than a tenth of the vertices. On social graphs the first few
    # often are; on lattices and regular graphs all would be.
    SLOW_SHARE = 10
    SLOW_ROUNDS_BEFORE_FLOWS = 3

# A prime above any vertex count, so that stepping by it visits each vertex once, in scattered order.
cdef int64_t STRIDE = 2654435761


cdef class Contraction:
    """Working memory for networks of up to `capacity` people."""

    def __cinit__(self, int64_t capacity, Control control):
        self.control, self.memory, self.flows = control, [], Flows(capacity, control)
        for turn in range(2):
            self.storage[turn].indptr = <int64_t*>scratch(self.memory, (capacity + 1) * sizeof(int64_t))
        self.heap.people = <int32_t*>scratch(self.memory, capacity * sizeof(int32_t))
        self.heap.place = <int32_t*>scratch(self.memory, capacity * sizeof(int32_t))
        self.heap.key = <weight_t*>scratch(self.memory, capacity * sizeof(weight_t))
        self.part = <int32_t*>scratch(self.memory, capacity * sizeof(int32_t))
        self.side = <uint8_t*>scratch(self.memory, capacity)
        self.part_root = <int32_t*>scratch(self.memory, capacity * sizeof(int32_t))
        self.group = <int32_t*>scratch(self.memory, capacity * sizeof(int32_t))
        self.merged = <uint8_t*>scratch(self.memory, capacity)
        self.degree = <weight_t*>scratch(self.memory, capacity * sizeof(weight_t))
        self.weight_to = <weight_t*>scratch(self.memory, capacity * sizeof(weight_t))
        self.pending = <int32_t*>scratch(self.memory, capacity * sizeof(int32_t))
        self.renamed = <int32_t*>scratch(self.memory, capacity * sizeof(int32_t))
        self.next_member = <int32_t*>scratch(self.memory, capacity * sizeof(int32_t))

    def __dealloc__(self):
        for turn in range(2):
            free(self.storage[turn].indices.data)
            free(self.storage[turn].weights.data)

    cdef weight_t run(self, Network network, weight_t split_below) except -1 nogil:
        """The weight of a minimum cut, with one side of it left in `side`.

        If that is less than `split_below`, it returns 0 instead. It has then split the people along
        every such cut that it met, and `part` labels the parts.
        """
        cdef int32_t vertex, lightest, before, turn = 0, slow_rounds = 0
        cdef weight_t bound = <weight_t>1 << 126
        cdef bint has_split = False
        self.people = network.size
        for vertex in range(self.people):
            self.part[vertex] = self.part_root[vertex] = vertex
        while network.size > 1 and bound and not stopped(&self.control.state):
            self.begin_round(network)
            has_split |= self.cut_off(network, split_below)
            if has_split:
                bound = split_below
            else:
                lightest = 0
                for vertex in range(network.size):
                    if self.degree[vertex] < self.degree[lightest]:
                        lightest = vertex
                if self.degree[lightest] < bound:
                    bound = self.degree[lightest]
                    self.remember_side(&lightest, 1)
            if slow_rounds < SLOW_ROUNDS_BEFORE_FLOWS:
                self.scan(network, bound, NULL)
            else:
                bound = self.merge_by_flows(network, bound, split_below)
            before = network.size
            self.rebuild(&network, &self.storage[turn])
            slow_rounds += before - network.size < before // SLOW_SHARE
            turn ^= 1
        for vertex in range(self.people):
            self.part[vertex] = find_root(self.part, vertex)
        return 0 if has_split else bound

    cdef void begin_round(self, Network network) noexcept nogil:
        cdef int32_t vertex
        cdef int64_t arc
        self.heap.size = 0
        memset(self.merged, 0, network.size)
        for vertex in range(network.size):
            self.group[vertex], self.heap.place[vertex] = vertex, UNSEEN
            self.heap.key[vertex] = self.weight_to[vertex] = self.degree[vertex] = 0
            if network.weights:
                for arc in range(network.indptr[vertex], network.indptr[vertex + 1]):
                    self.degree[vertex] += network.weights[arc]
            else:
                self.degree[vertex] = network.indptr[vertex + 1] - network.indptr[vertex]

    cdef bint cut_off(self, Network network, weight_t split_below) noexcept nogil:
        """Remove vertices while any has a degree below `split_below`. They join the group NOBODY."""
        cdef int32_t vertex, other, done = 0, count = 0
        cdef int64_t arc
        for vertex in range(network.size):
            if self.degree[vertex] < split_below:
                self.pending[count], self.group[vertex] = vertex, NOBODY
                count += 1
        while done < count:
            vertex = self.pending[done]
            done += 1
            self.heap.place[vertex] = TAKEN
            for arc in range(network.indptr[vertex], network.indptr[vertex + 1]):
                other = network.indices[arc]
                self.degree[other] -= weight_at(network, arc)
                if self.degree[other] < split_below and self.group[other] != NOBODY:
                    self.pending[count], self.group[other] = other, NOBODY
                    count += 1
        return count > 0

    cdef void remember_side(self, const int32_t* vertices, int32_t count) noexcept nogil:
        cdef int32_t person, at
        memset(self.side, 0, self.people)
        for at in range(count):
            self.side[self.part_root[vertices[at]]] = True
        for person in range(self.people):
            self.side[person] = self.side[find_root(self.part, person)]

    cdef void scan(self, Network network, weight_t bound, uint8_t* needed) noexcept nogil:
        """Visit next whichever vertex has the most weight to those visited: that weight is its key.

        No cut lighter than a vertex's key separates it from the vertex that last raised the key. So
        the two merge once it reaches `bound`, and only the arcs up to then are `needed` to prove it.
        """
        cdef Heap* heap = &self.heap
        cdef int32_t start, vertex, other
        cdef int64_t arc
        for start in range(network.size):
            if heap.place[start] == UNSEEN:
                increase_key(heap, start)
            while heap.size and not stopped(&self.control.state):
                vertex = pop_max(heap)
                if not self.merged[vertex]:
                    self.join_majority(network, vertex)
                for arc in range(network.indptr[vertex], network.indptr[vertex + 1]):
                    other = network.indices[arc]
                    if heap.place[other] == TAKEN:
                        continue
                    if heap.key[other] < bound:
                        heap.key[other] = min(heap.key[other] + weight_at(network, arc), bound)
                        increase_key(heap, other)
                        if needed:
                            needed[arc] = True
                    if heap.key[other] == bound:
                        self.merge(vertex, other)

    cdef void join_majority(self, Network network, int32_t vertex) noexcept nogil:
        """Merge a lone vertex into a group that has half its weight (Padberg and Rinaldi).

        Moving it to that group's side makes no cut heavier, and the cut around it is known already.
        """
        cdef int64_t arc, first = network.indptr[vertex], end = network.indptr[vertex + 1]
        cdef int32_t root, count = 0, chosen = NOBODY
        for arc in range(first, end):
            if self.group[network.indices[arc]] == NOBODY:
                continue
            root = self.pending[count] = find_root(self.group, network.indices[arc])
            count += 1
            self.weight_to[root] += weight_at(network, arc)
            if 2 * self.weight_to[root] >= self.degree[vertex]:
                chosen = root
                break
        for arc in range(count):
            self.weight_to[self.pending[arc]] = 0
        if chosen != NOBODY:
            self.merge(vertex, chosen)

    cdef weight_t merge_by_flows(self, Network network, weight_t bound, weight_t split_below) except -1 nogil:
        """Merge everything into one vertex, except sets whose cut is below `split_below`. Returns the bound.

        Any cut separates some vertex from all before it, so the least of those flows is a minimum cut.
        """
        cdef int32_t step, sink, at, first = NOBODY
        cdef weight_t weight
        self.flows.load(network)
        for sink in range(network.size):
            self.flows.is_source[sink] = self.group[sink] == NOBODY
        for step in range(network.size):
            sink = step * STRIDE % network.size
            if self.flows.is_source[sink]:
                continue
            if first == NOBODY:
                first, weight = sink, bound
            else:
                weight = self.flows.fill(sink, bound)
            if stopped(&self.control.state):
                break
            if weight < split_below:
                for at in range(self.flows.reached_count):
                    self.flows.is_source[self.flows.reached[at]] = True
                    self.merge(sink, self.flows.reached[at])
                continue
            if weight < bound:
                bound = weight
                self.remember_side(self.flows.reached, self.flows.reached_count)
            self.flows.is_source[sink] = True
            self.merge(first, sink)
        return bound

    cdef void merge(self, int32_t a, int32_t b) noexcept nogil:
        self.merged[a] = self.merged[b] = True
        a, b = find_root(self.group, a), find_root(self.group, b)
        self.group[max(a, b)] = min(a, b)

    cdef int32_t number_groups(self, int32_t size) noexcept nogil:
        """Fill `renamed`, and chain each group's members from `pending` through `next_member`."""
        cdef int32_t vertex, number, groups = 0
        # A vertex's parent is lower than itself, so it has been numbered first.
        for vertex in range(size):
            if self.group[vertex] == NOBODY:
                self.renamed[vertex] = NOBODY
                continue
            if self.group[vertex] == vertex:
                number = groups
                groups += 1
                self.part_root[number], self.pending[number] = self.part_root[vertex], NOBODY
            else:
                number = self.renamed[self.group[vertex]]
                self.part[self.part_root[vertex]] = self.part_root[number]
            self.renamed[vertex] = number
            self.next_member[vertex], self.pending[number] = self.pending[number], vertex
        return groups

    cdef int rebuild(self, Network* network, Storage* into) except -1 nogil:
        """Make each group a vertex, and add up parallel edges."""
        cdef int32_t groups = self.number_groups(network.size), number, vertex, other, count
        cdef int32_t* slot = self.heap.place  # of each neighbour, in the list being built
        cdef int32_t* indices
        cdef weight_t* weights
        cdef int64_t arc
        into.indptr[0] = into.indices.size = into.weights.size = 0
        for number in range(groups):
            slot[number] = NOBODY
        for number in range(groups if groups > 1 else 0):
            reserve(&into.indices, groups * sizeof(int32_t))
            reserve(&into.weights, groups * sizeof(weight_t))
            indices = <int32_t*>into.indices.data + into.indptr[number]
            weights = <weight_t*>into.weights.data + into.indptr[number]
            count, vertex = 0, self.pending[number]
            while vertex != NOBODY and not stopped(&self.control.state):
                for arc in range(network.indptr[vertex], network.indptr[vertex + 1]):
                    other = self.renamed[network.indices[arc]]
                    if other == number or other == NOBODY:
                        continue
                    if slot[other] == NOBODY:
                        slot[other], indices[count], weights[count] = count, other, 0
                        count += 1
                    weights[slot[other]] += weight_at(network[0], arc)
                vertex = self.next_member[vertex]
            for arc in range(count):
                slot[indices[arc]] = NOBODY
            into.indptr[number + 1] = into.indptr[number] + count
            into.indices.size += count * sizeof(int32_t)
            into.weights.size += count * sizeof(weight_t)
        network[0] = Network(groups, into.indptr, <int32_t*>into.indices.data, <weight_t*>into.weights.data)
        return 0


cdef Network network_of(
    const int64_t[::1] indptr, const int32_t[::1] indices, const double[::1] weights, list memory
) except *:
    cdef weight_t* whole = NULL
    cdef int64_t arc
    if weights is not None:
        whole = <weight_t*>scratch(memory, weights.shape[0] * sizeof(weight_t))
        with nogil:
            for arc in range(weights.shape[0]):
                whole[arc] = <weight_t>weights[arc]
    return Network(indptr.shape[0] - 1, &indptr[0], &indices[0], whole)


def minimum_cut(indptr, indices, weights, Control control):
    """One side of a minimum cut of two or more people. Weights are whole, and add up to under 2**126."""
    cdef Contraction work = Contraction(len(indptr) - 1, control)
    cdef Network network = network_of(indptr, indices, weights, work.memory)
    with nogil:
        work.run(network, 0)
    return np.frombuffer(work.side[:network.size], np.bool_)


def certificate(indptr, indices, weights, double bound, Control control):
    """Marks one arc of each edge of a subgraph that has every edge of every cut lighter than `bound`.

    Its other cuts weigh at least `bound`. The weights and the bound are whole numbers.
    """
    cdef Contraction work = Contraction(len(indptr) - 1, control)
    cdef Network network = network_of(indptr, indices, weights, work.memory)
    marks = np.zeros(len(indices), np.uint8)
    cdef uint8_t[::1] needed = marks
    with nogil:
        work.begin_round(network)
        work.scan(network, <weight_t>bound, &needed[0])
    return marks.view(np.bool_)
