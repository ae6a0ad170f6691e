"""Maximum flows to one sink after another. Each sink then joins the set of sources.

As in Hao and Orlin's method, a flow is left in place for the next to reroute. Searches start at the
sink and end at the nearest sources, so they shorten as the sources multiply.
"""

from libc.stdlib cimport free

from mrsocial.kernels.common.buffer cimport reserve
from mrsocial.kernels.common.control cimport stopped
from mrsocial.kernels.cuts.network cimport weight_at
from mrsocial.kernels.cuts.scratch cimport scratch

cdef enum:
    NO_ARC = -1


cdef class Flows:
    """Working memory for networks of up to `capacity` vertices."""

    def __cinit__(self, int64_t capacity, Control control):
        self.control, self.memory = control, []
        self.is_source = <uint8_t*>scratch(self.memory, capacity)
        self.reached = <int32_t*>scratch(self.memory, capacity * sizeof(int32_t))
        self.is_reached = <uint8_t*>scratch(self.memory, capacity)
        self.last_arc = <int64_t*>scratch(self.memory, capacity * sizeof(int64_t))
        self.first_arc = <int64_t*>scratch(self.memory, capacity * sizeof(int64_t))

    def __dealloc__(self):
        free(self.storage.data)

    cdef int load(self, Network network) except -1 nogil:
        """Start on a network, with no flow and no source."""
        cdef int64_t* cursor = self.last_arc
        cdef int32_t vertex, other
        cdef int64_t arc
        reserve(&self.storage, network.indptr[network.size] * sizeof(Arc))
        self.arcs, self.indptr = <Arc*>self.storage.data, network.indptr
        for vertex in range(network.size):
            cursor[vertex] = network.indptr[vertex]
            self.is_source[vertex] = self.is_reached[vertex] = False
        for vertex in range(network.size):
            for arc in range(network.indptr[vertex], network.indptr[vertex + 1]):
                other = network.indices[arc]
                if other > vertex:
                    self.arcs[cursor[vertex]] = Arc(weight_at(network, arc), cursor[other], other)
                    self.arcs[cursor[other]] = Arc(weight_at(network, arc), cursor[vertex], vertex)
                    cursor[vertex] += 1
                    cursor[other] += 1
        return 0

    cdef weight_t fill(self, int32_t sink, weight_t wanted) noexcept nogil:
        """Send up to `wanted` to the sink. If less arrives, that is the cut weight around `reached`."""
        cdef weight_t arrived = 0, more = 1
        cdef int32_t at
        while more and arrived < wanted and not stopped(&self.control.state):
            more = self.search(sink, wanted - arrived)
            arrived += more
            for at in range(self.reached_count):
                self.is_reached[self.reached[at]] = False
        return arrived

    cdef weight_t search(self, int32_t sink, weight_t wanted) noexcept nogil:
        """Search breadth first for sources, and draw flow from each along the search tree."""
        cdef weight_t arrived = 0, more
        cdef int32_t done = 0, vertex, other, count = 1, last_useful = 0
        cdef int64_t arc
        self.reached[0], self.is_reached[sink], self.last_arc[sink] = sink, True, NO_ARC
        # Saturated arcs make the tree stale, so stop once the latter half of the search has found no flow.
        while done < count and arrived < wanted and (not arrived or done <= 2 * last_useful):
            vertex = self.reached[done]
            done += 1
            if vertex != sink and not self.arcs[self.first_arc[vertex]].residual:
                continue
            for arc in range(self.indptr[vertex], self.indptr[vertex + 1]):
                other = self.arcs[arc].target
                if self.is_reached[other] or not self.arcs[arc].residual:
                    continue
                if not self.is_source[other]:
                    self.reached[count], self.is_reached[other], self.last_arc[other] = other, True, arc
                    self.first_arc[other] = arc if vertex == sink else self.first_arc[vertex]
                    count += 1
                    continue
                more = self.augment(arc, wanted - arrived)
                if more:
                    arrived, last_useful = arrived + more, done
                if arrived == wanted or not more:
                    break
        self.reached_count = count
        return arrived

    cdef weight_t augment(self, int64_t arc, weight_t wanted) noexcept nogil:
        """Send what fits along the tree's path that ends in `arc`."""
        cdef int64_t step = arc
        while step != NO_ARC:
            wanted = min(wanted, self.arcs[step].residual)
            step = self.last_arc[self.arcs[self.arcs[step].reverse].target]
        step = arc
        while step != NO_ARC and wanted:
            self.arcs[step].residual -= wanted
            self.arcs[self.arcs[step].reverse].residual += wanted
            step = self.last_arc[self.arcs[self.arcs[step].reverse].target]
        return wanted
