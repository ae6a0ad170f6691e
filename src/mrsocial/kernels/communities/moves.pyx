"""Move each node to the community that raises modularity most, until few moves are left.

Nodes are taken in batches. Threads propose a move for each node of a batch from the same state, and one
thread then makes those that still pay, in order. So the outcome does not depend on the threads. A node is
looked at again only after a neighbour has left for another community (Traag, Waltman and van Eck).
"""

import numpy as np

from libc.stdint cimport int32_t, int64_t, uint8_t

from mrsocial.kernels.common.control cimport Control, control_t, stopped
from mrsocial.kernels.communities.tally cimport (
    Choice, Links, Tally, add_links, either, links_of, prefetch_links, take, take_best
)


cdef extern from "communities/turns.h" nogil:
    enum: CHUNKS
    ctypedef struct turns_t:
        pass
    int next_chunk(turns_t* turns, control_t* control)
    bint finish_chunk(turns_t* turns)
    void end_batch(turns_t* turns, bint has_next)

cdef enum:
    ALONE = -1  # in place of a community: a new one
    BATCHES = 128  # in a sweep, so that few neighbours move at once
    MOST_SWEEPS = 32  # neighbours in one batch could trade places for ever


cdef class Moves:
    """Improves `communities`, whose labels are below the number of nodes, in place.

    `scale` is the resolution over the sum of all strengths. The sweeps go through `order`, and end with one
    that gains at most `tolerance`, in units of weight.
    """

    cdef object network
    cdef Links links
    cdef const int32_t[::1] order
    cdef int32_t[::1] communities, sizes, unused, batch, targets
    cdef double[::1] totals, surpluses
    cdef uint8_t[::1] is_due
    cdef double scale, tolerance, gained
    cdef int64_t unused_count, batch_size, position, sweeps
    cdef turns_t turns

    def __init__(self, network, communities, order, double scale, double tolerance):
        nodes = len(communities)
        self.network, self.links = network, links_of(network)
        self.communities, self.order, self.scale, self.tolerance = communities, order, scale, tolerance
        self.totals = np.bincount(communities, network.strengths, nodes)
        sizes = np.bincount(communities, minlength=nodes)
        self.sizes = sizes.astype(np.int32)
        self.unused = np.argsort(sizes > 0, kind="stable").astype(np.int32)
        self.unused_count = nodes - np.count_nonzero(sizes)
        self.is_due = np.ones(nodes, np.uint8)
        self.batch, self.targets = np.empty((2, nodes // BATCHES + 1), np.int32)
        self.surpluses = np.empty(nodes // BATCHES + 1)

    def run(self, Control control):
        """Call this once on each thread."""
        cdef double[::1] sums = np.zeros(self.order.shape[0])
        cdef int32_t[::1] met = np.empty(self.network.tally_size, np.int32)
        cdef int64_t chunk
        with nogil:
            while (chunk := next_chunk(&self.turns, &control.state)) >= 0:
                self.propose(
                    Tally(&sums[0], &met[0], 0),
                    self.batch_size * chunk // CHUNKS,
                    self.batch_size * (chunk + 1) // CHUNKS,
                )
                if finish_chunk(&self.turns):
                    self.commit()
                    end_batch(&self.turns, self.fill_batch())

    cdef void propose(self, Tally tally, int64_t start, int64_t end) noexcept nogil:
        cdef Links links = self.links
        cdef const int32_t* communities = &self.communities[0]
        cdef uint8_t* is_due = &self.is_due[0]
        cdef int64_t at, i
        cdef int32_t node, own, other
        cdef double price, inside, staying
        cdef Choice best
        for at in range(start, end):
            prefetch_links(links, &self.batch[0], at, self.batch_size)
            node = self.batch[at]
            own, price = communities[node], self.scale * links.strengths[node]
            add_links(&tally, links, node, communities)
            inside = take(&tally, own)
            staying = inside - price * (self.totals[own] - links.strengths[node])
            best = take_best(&tally, &self.totals[0], price, own if staying >= 0 else ALONE, max(staying, 0))
            self.targets[at], self.surpluses[at] = best.label, best.weight - inside
            if best.label != own:
                for i in range(links.indptr[node], links.indptr[node + 1]):
                    other = links.indices[i]
                    is_due[either(communities[other] != best.label, other, node)] = True

    cdef void commit(self) noexcept nogil:
        cdef int64_t at
        cdef int32_t node, own, target
        cdef double strength, joined, gain
        for at in range(self.batch_size):
            node, target = self.batch[at], self.targets[at]
            own, strength = self.communities[node], self.links.strengths[node]
            if target == own or (self.sizes[own] == 1 if target == ALONE else self.sizes[target] == 0):
                continue
            joined = 0 if target == ALONE else self.totals[target]
            gain = self.surpluses[at] - self.scale * strength * (joined - (self.totals[own] - strength))
            if not gain > 0:
                self.is_due[node] = True
                continue
            if target == ALONE:
                self.unused_count -= 1
                target = self.unused[self.unused_count]
            self.communities[node], self.totals[target] = target, joined + strength
            self.totals[own] -= strength
            self.sizes[target] += 1
            self.sizes[own] -= 1
            if self.sizes[own] == 0:
                self.unused[self.unused_count] = own
                self.unused_count += 1
            self.gained += gain

    cdef bint fill_batch(self) noexcept nogil:
        # With those who are due in the next stretch of the order. Returns whether there is such a stretch.
        cdef int64_t at, nodes = self.order.shape[0], size = 0
        if self.position == nodes:
            self.sweeps += 1
            if self.gained <= self.tolerance or self.sweeps == MOST_SWEEPS:
                return False
            self.position, self.gained = 0, 0
        cdef int64_t end = min(self.position + self.batch.shape[0], nodes)
        for at in range(self.position, end):
            self.batch[size] = self.order[at]
            size += self.is_due[self.order[at]]
            self.is_due[self.order[at]] = False
        self.position, self.batch_size = end, size
        return True


def choose(
    network,
    const int32_t[::1] nodes,
    const int32_t[::1] labels,
    const double[::1] totals,
    double scale,
    Control control,
):
    """The best label for each of these nodes, if nobody else moves. `totals` has each label's strength."""
    chosen = np.empty(nodes.shape[0], np.int32)
    cdef int32_t[::1] out = chosen, met = np.empty(network.tally_size, np.int32)
    cdef double[::1] sums = np.zeros(totals.shape[0])
    cdef Links links = links_of(network)
    cdef Tally tally = Tally(&sums[0], &met[0], 0)
    cdef int64_t at
    cdef int32_t own
    cdef double strength, staying
    with nogil:
        for at in range(nodes.shape[0]):
            if stopped(&control.state):
                break
            own, strength = labels[nodes[at]], links.strengths[nodes[at]]
            add_links(&tally, links, nodes[at], &labels[0])
            staying = take(&tally, own) - scale * strength * (totals[own] - strength)
            out[at] = take_best(&tally, &totals[0], scale * strength, own, staying).label
    return chosen
