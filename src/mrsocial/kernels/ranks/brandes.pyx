"""Brandes's searches on a whole graph: a batch at once, or one by one where that fails or does not pay.

Both ways give the same bits. A batch is at most `BATCH_SIZE` searches from distinct people of one component,
and a component is a range of numbers.
"""

import numpy as np

from libc.stdint cimport int32_t, int64_t, uint8_t, uint16_t

from mrsocial.kernels.common.control cimport Control, advance, claim, control_t, stopped
from mrsocial.kernels.common.cpu cimport chosen_path
from mrsocial.kernels.ranks.brandes_arithmetic cimport (
    BATCH,
    DEPENDENCY,
    LIMB_BITS,
    LIMBS,
    SHARE,
    add_dependency,
    add_fixed,
    add_moments,
    add_wide,
    factors_at,
    factors_t,
    moments_t,
    normalised,
    wide_t,
)


cdef extern from "ranks/brandes_batch.h" nogil:
    enum:
        MOST_VISITS
    ctypedef struct row_t:
        double lanes[BATCH]
    ctypedef struct visit_t:
        pass
    ctypedef struct batch_t:
        const int64_t* indptr
        const int32_t* indices
        const double* weights
        const double* twins
        const control_t* control
        bint tapered
        int32_t first, end
        row_t* counts
        row_t* shares
        row_t* sums
        uint16_t* wanted
        uint8_t* listed
        int32_t* touched
        int32_t* spare
        visit_t* visits
        int64_t* levels
    bint search_batch(batch_t* batch, const int32_t* sources, int count, int path)

cdef enum:
    FEWEST_TO_BATCH = 3  # searches; a row costs as much for one as for all

# A person in a single search. The way back replaces their count with their share.
cdef struct Reached:
    double value
    int32_t scale
    int32_t level

BATCH_SIZE, SUM_LIMBS, SUM_LIMB_BITS = BATCH, LIMBS, LIMB_BITS


cdef class Brandes:
    """One thread's working memory.

    Person `i` stands for `twins[i]` people with the same friends, who with their trees number `weights[i]`.
    A `sampled` run tapers its dependencies (see brandes.h), and also sums their squares.
    """

    cdef batch_t batch
    cdef Control control
    cdef int path
    cdef list keep_alive
    cdef Reached* reached
    cdef moments_t* moments

    def __init__(
        self,
        const int64_t[::1] indptr,
        const int32_t[::1] indices,
        const double[::1] weights,
        const double[::1] twins,
        bint sampled,
        Control control,
    ):
        cdef int64_t room = indptr.shape[0] + 2
        self.keep_alive, self.control, self.path = [indptr, indices, weights, twins], control, chosen_path()
        self.batch.indptr, self.batch.indices = &indptr[0], &indices[0]
        self.batch.weights, self.batch.twins = &weights[0], &twins[0]
        self.batch.control, self.batch.tapered = &control.state, sampled
        self.batch.counts = <row_t*>self.zeros(room * sizeof(row_t))
        self.batch.shares = <row_t*>self.zeros(room * sizeof(row_t))
        self.batch.sums = <row_t*>self.zeros(room * sizeof(row_t))
        self.batch.wanted = <uint16_t*>self.zeros(room * sizeof(uint16_t))
        self.batch.listed = <uint8_t*>self.zeros(room)
        self.batch.touched = <int32_t*>self.zeros(room * sizeof(int32_t))
        self.batch.spare = <int32_t*>self.zeros(room * sizeof(int32_t))
        self.batch.visits = <visit_t*>self.zeros(room * (MOST_VISITS + 1) * sizeof(visit_t))
        self.batch.levels = <int64_t*>self.zeros(room * sizeof(int64_t))
        self.reached = <Reached*>self.zeros(room * sizeof(Reached))
        self.moments = <moments_t*>self.zeros(room * sizeof(moments_t))

    cdef void* zeros(self, int64_t size) except NULL:
        # Aligned to a row. Pages that are never touched cost nothing.
        cdef uint8_t[::1] view = np.zeros(size + sizeof(row_t), np.uint8)
        self.keep_alive.append(view)
        return &view[-<size_t>&view[0] % sizeof(row_t)]

    def add_dependencies(
        self, const int32_t[::1] sources, const int64_t[:, ::1] batches, int64_t[:, ::1] sums
    ):
        """Claim batches until none is left, and add to the limbs of one of each person's twins.

        A row of `batches` is where its sources start and end, and where its component starts and ends.
        """
        cdef int64_t number, unbatched = -1  # the last component in which a batch gave up
        cdef const int32_t* some
        cdef int count, lane
        with nogil:
            while not stopped(&self.control.state):
                number = claim(&self.control.state, 1)
                if number >= batches.shape[0]:
                    break
                some, count = &sources[batches[number, 0]], batches[number, 1] - batches[number, 0]
                self.batch.first, self.batch.end = batches[number, 2], batches[number, 3]
                if (
                    count >= FEWEST_TO_BATCH
                    and self.batch.first != unbatched
                    and search_batch(&self.batch, some, count, self.path)
                ):
                    self.add_up_lanes(some, count)
                else:
                    unbatched = self.batch.first
                    for lane in range(count):
                        self.pass_back(self.count_paths(some[lane]))
                self.round_moments(&sums[0, 0])
                advance(&self.control.state, count)

    cdef void add_up_lanes(self, const int32_t* sources, int count) noexcept nogil:
        cdef double[BATCH] weights
        cdef moments_t moments
        cdef int32_t person
        cdef int lane
        for lane in range(count):
            weights[lane] = self.batch.weights[sources[lane]]
        for person in range(self.batch.first, self.batch.end):
            moments.total = moments.squares = 0
            for lane in range(count):
                add_dependency(&moments, weights[lane] * self.batch.counts[person].lanes[lane])
            self.moments[person] = moments

    cdef void round_moments(self, int64_t* sums) noexcept nogil:
        cdef int64_t person
        cdef moments_t* moments
        for person in range(self.batch.first, self.batch.end):
            moments = &self.moments[person]
            moments.total /= self.batch.twins[person]
            if self.batch.tapered:
                add_moments(sums + 2 * LIMBS * person, moments[0])
            else:
                add_fixed(sums + LIMBS * person, moments.total)
            moments.total = moments.squares = 0

    cdef int64_t count_paths(self, int32_t source) noexcept nogil:
        # The way forward of a single search. Returns how many it has listed in `touched`, by level.
        cdef const int64_t* indptr = self.batch.indptr
        cdef const int32_t* indices = self.batch.indices
        cdef int32_t* queue = self.batch.touched
        cdef Reached* reached = self.reached
        cdef Reached* other
        cdef int64_t arc, head = 0, tail = 1
        cdef int32_t person, level
        cdef wide_t count
        if stopped(&self.control.state):
            return 0
        for person in range(self.batch.first, self.batch.end):
            reached[person].level = -2
        queue[0], reached[source].level = source, 0
        while head < tail:
            person, count = queue[head], wide_t(0, 0)
            level = reached[person].level
            for arc in range(indptr[person], indptr[person + 1]):
                other = &reached[indices[arc]]
                if other.level == level - 1:
                    add_wide(&count, wide_t(other.value, other.scale))
                elif other.level < 0:
                    other.level, queue[tail] = level + 1, indices[arc]
                    tail += 1
            count.value = count.value * self.batch.twins[person] if head else 1
            count = normalised(count)
            reached[person].value, reached[person].scale = count.value, count.scale
            head += 1
        return tail

    cdef void pass_back(self, int64_t listed) noexcept nogil:
        cdef const int64_t* indptr = self.batch.indptr
        cdef const int32_t* indices = self.batch.indices
        cdef const int32_t* queue = self.batch.touched
        cdef double dependency, source_weight = self.batch.weights[queue[0]]
        cdef Reached* own
        cdef Reached* other
        cdef int64_t arc, at
        cdef int32_t person
        cdef wide_t shares
        cdef factors_t factors
        for at in range(listed - 1, 0, -1):
            person = queue[at]
            own = &self.reached[person]
            shares, factors = wide_t(0, -own.scale), factors_at(own.level, self.batch.tapered)
            for arc in range(indptr[person], indptr[person + 1]):
                other = &self.reached[indices[arc]]
                if other.level > own.level:
                    add_wide(&shares, wide_t(other.value, -other.scale))
            dependency = DEPENDENCY(factors, own.value, shares.value)
            add_dependency(&self.moments[person], source_weight * dependency)
            own.value = self.batch.twins[person] * SHARE(
                factors, self.batch.weights[person], own.value, shares.value
            )
