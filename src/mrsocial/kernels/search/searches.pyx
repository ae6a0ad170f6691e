"""Batches of BFS: as one bit-parallel multi-source BFS (a sweep), or one by one where they share little.

A search starts from one source, or from a group at once. A batch is at most `BATCH` searches from
distinct people of one component, and a component is a range of numbers.
"""

import numpy as np

from libc.stdint cimport INT32_MAX, INT64_MAX, int16_t, int32_t, int64_t, uint8_t
from libc.string cimport memset

from mrsocial.kernels.common.control cimport Control, advance, claim, control_t, stopped
from mrsocial.kernels.common.cpu cimport chosen_path


cdef extern from "search/sweep.h" nogil:
    enum:
        LANES
        LANE_BYTES
    ctypedef struct lanes_t:
        pass
    ctypedef struct sweep_t:
        const int64_t* indptr
        const int32_t* indices
        const control_t* control
        int32_t first, end
        lanes_t* seen
        lanes_t* offered
        uint8_t* listed
        uint8_t* complete
        int32_t* touched
        int32_t* frontier
        int64_t frontier_size, frontier_arcs, open_arcs
        uint8_t* distances
        int row_size
        int32_t found[LANES]
    void flip_lane(lanes_t* lanes, int lane)
    void sweep_level(sweep_t* sweep, int level, bint pushing, int path)

cdef enum:
    # The first four were measured on social graphs, grids and rings.
    PUSH_COST = 4  # of an arc, in arcs pulled
    FEWEST_TO_SWEEP = 4  # searches
    LEAST_SHARING = 4  # searches that a visit to a person must serve, on average, for a sweep to pay
    TRIAL_LEVELS = 24  # before sharing is judged: searches in a social graph take a few levels to meet
    DEEPEST_RECORDED = 255  # a recorded distance is a byte
    TICKS = 16  # per step: the fixed-point scale of a source's mean distance

BATCH = LANES
DISTANCE_SCALE = TICKS


cdef uint8_t[::1] aligned_bytes(int64_t size):
    padded = np.empty(size + 2 * LANE_BYTES, np.uint8)
    return padded[-padded.ctypes.data % LANE_BYTES:]


cdef class Searcher:
    """One thread's working memory. Its methods claim batches until none is left."""

    cdef sweep_t sweep
    cdef control_t* control
    cdef int path
    cdef object keep_alive
    cdef const int32_t[::1] sources, firsts, ends
    cdef const int64_t[::1] source_indptr, starts
    cdef int32_t[::1] distance
    # The current batch, its bounds, and what each of its searches has found.
    cdef const int64_t* batch
    cdef int64_t start, size, limit, depth
    cdef int count
    cdef int64_t[LANES] reached, total
    cdef readonly int64_t deepest

    def __init__(self, const int64_t[::1] indptr, const int32_t[::1] indices, batches, Control control):
        cdef int64_t people = indptr.shape[0] - 1
        cdef uint8_t[::1] lanes = aligned_bytes(2 * people * LANE_BYTES)
        cdef uint8_t[:, ::1] flags = np.zeros((2, people + 1), np.uint8)
        cdef int32_t[:, ::1] queues = np.empty((2, people + 1), np.int32)
        self.keep_alive = indptr, indices, control, lanes, flags, queues
        self.source_indptr, self.sources, self.starts, self.firsts, self.ends = batches
        self.distance = np.empty(people, np.int32)
        self.path, self.limit, self.depth = chosen_path(), INT64_MAX, INT32_MAX
        self.sweep.control = self.control = &control.state
        self.sweep.indptr, self.sweep.indices = &indptr[0], &indices[0]
        self.sweep.seen = <lanes_t*>&lanes[0]
        self.sweep.offered = self.sweep.seen + people
        self.sweep.listed, self.sweep.complete = &flags[0, 0], &flags[1, 0]
        self.sweep.touched, self.sweep.frontier = &queues[0, 0], &queues[1, 0]

    def count_within(self, int64_t depth, int64_t[::1] counts):
        """For each source, how many others are at most `depth` steps away."""
        cdef int lane
        self.depth = depth
        with nogil:
            while self.next_batch():
                self.search_batch()
                for lane in range(self.count):
                    counts[self.start + lane] = self.reached[lane] - 1

    def add_distances(self, const int64_t[::1] limits, int64_t[::1] totals, uint8_t[::1] finished):
        """For each search, the sum of its distances; or a lower bound on it, once that exceeds its limit.

        A group's sum is a lower bound on each member's.
        """
        cdef int lane
        with nogil:
            while self.next_batch():
                self.limit = 0
                for lane in range(self.count):
                    self.limit = max(self.limit, limits[self.start + lane])
                self.search_batch()
                for lane in range(self.count):
                    totals[self.start + lane] = self.total[lane]
                    finished[self.start + lane] = self.reached[lane] == self.size

    def add_moments(self, int64_t room, int64_t[::1] totals, int64_t[:, ::1] moments):
        """Each source's sum of distances; and two sums over the sources, added to each person's row.

        One is of their distance. The other is of its squared gap to the source's mean distance, in ticks.
        `room` must hold a byte per person and search of any batch, the searches rounded up to 64.
        """
        cdef uint8_t[::1] distances = aligned_bytes(room)
        cdef int lane
        self.sweep.distances = &distances[0]
        with nogil:
            while self.next_batch():
                self.sweep.row_size = (self.count + LANE_BYTES - 1) // LANE_BYTES * LANE_BYTES
                memset(self.sweep.distances, 0, self.size * self.sweep.row_size)
                if self.search_together():
                    self.add_sweep_moments(&moments[0, 0])
                else:
                    for lane in range(self.count):
                        self.search_alone(lane)
                        self.add_search_moments(lane, &moments[0, 0])
                for lane in range(self.count):
                    totals[self.start + lane] = self.total[lane]
        self.sweep.distances = NULL

    cdef bint next_batch(self) noexcept nogil:
        advance(self.control, self.count)
        cdef int64_t number = claim(self.control, 1)
        if number >= self.firsts.shape[0] or stopped(self.control):
            return False
        self.start, self.count = self.starts[number], self.starts[number + 1] - self.starts[number]
        self.batch = &self.source_indptr[self.start]
        self.sweep.first, self.sweep.end = self.firsts[number], self.ends[number]
        self.size = self.sweep.end - self.sweep.first
        return True

    cdef void search_batch(self) noexcept nogil:
        cdef int lane
        if not self.search_together():
            for lane in range(self.count):
                self.search_alone(lane)

    cdef void start_sweep(self) noexcept nogil:
        cdef sweep_t* sweep = &self.sweep
        cdef lanes_t unused
        cdef int64_t i
        cdef int32_t person
        cdef int lane
        memset(&unused, 0xFF, sizeof(lanes_t))
        for lane in range(self.count):
            flip_lane(&unused, lane)
        for person in range(sweep.first, sweep.end):
            sweep.seen[person] = unused
        memset(sweep.offered + sweep.first, 0, self.size * sizeof(lanes_t))
        memset(sweep.complete + sweep.first, 0, self.size)
        sweep.frontier_size = sweep.frontier_arcs = 0
        sweep.open_arcs = sweep.indptr[sweep.end] - sweep.indptr[sweep.first]
        for lane in range(self.count):
            for i in range(self.batch[lane], self.batch[lane + 1]):
                person = sweep.frontier[sweep.frontier_size] = self.sources[i]
                flip_lane(sweep.seen + person, lane)
                sweep.frontier_size += 1
                sweep.frontier_arcs += sweep.indptr[person + 1] - sweep.indptr[person]
            self.reached[lane], self.total[lane] = self.batch[lane + 1] - self.batch[lane], self.size - 1

    cdef bint search_together(self) noexcept nogil:
        # False if the batch is better searched one by one. `total` grows by the people not yet
        # reached at each level, so it is always a lower bound and ends as the sum of distances.
        cdef sweep_t* sweep = &self.sweep
        cdef int64_t level = 0, visits = 0, finds = 0, least_total = 0
        cdef int lane
        if self.count < FEWEST_TO_SWEEP:
            return False
        self.start_sweep()
        while sweep.open_arcs and level < self.depth and least_total <= self.limit:
            if stopped(self.control) or level >= TRIAL_LEVELS and finds < LEAST_SHARING * visits:
                return False
            if level == DEEPEST_RECORDED and sweep.distances:
                return False
            level += 1
            sweep_level(sweep, level, PUSH_COST * sweep.frontier_arcs < sweep.open_arcs, self.path)
            visits += sweep.frontier_size
            least_total = INT64_MAX
            for lane in range(self.count):
                finds += sweep.found[lane]
                self.reached[lane] += sweep.found[lane]
                self.total[lane] += self.size - self.reached[lane]
                least_total = min(least_total, self.total[lane])
        self.deepest = max(self.deepest, level)
        return True

    cdef void search_alone(self, int lane) noexcept nogil:
        cdef const int64_t* indptr = self.sweep.indptr
        cdef const int32_t* indices = self.sweep.indices
        cdef int32_t* queue = self.sweep.touched
        cdef int32_t* distance = &self.distance[0]
        cdef int64_t i, head = 0, tail = 0, level_end, level = 0, total = self.size - 1
        cdef int32_t person, other
        if stopped(self.control):
            return
        memset(distance + self.sweep.first, 0xFF, self.size * sizeof(int32_t))
        for i in range(self.batch[lane], self.batch[lane + 1]):
            queue[tail], distance[self.sources[i]] = self.sources[i], 0
            tail += 1
        while tail < self.size and level < self.depth and total <= self.limit:
            level, level_end = level + 1, tail
            while head < level_end:
                if stopped(self.control):
                    return
                person = queue[head]
                head += 1
                for i in range(indptr[person], indptr[person + 1]):
                    other = indices[i]
                    if distance[other] < 0:
                        distance[other], queue[tail] = level, other
                        tail += 1
            total += self.size - tail
        self.reached[lane], self.total[lane] = tail, total
        self.deepest = max(self.deepest, level)

    cdef void add_sweep_moments(self, int64_t* moments) noexcept nogil:
        # Narrow sums of 64 lanes cannot overflow, and vectorise.
        cdef int16_t[LANES] ticks
        cdef int16_t gap
        cdef int32_t plain, squared
        cdef int64_t person
        cdef const uint8_t* distances = self.sweep.distances
        cdef int lane, part
        for lane in range(self.sweep.row_size):
            ticks[lane] = TICKS * self.total[lane] // self.size if lane < self.count else 0
        for person in range(self.sweep.first, self.sweep.end):
            for part in range(self.sweep.row_size // LANE_BYTES):
                plain = squared = 0
                for lane in range(LANE_BYTES):
                    gap = TICKS * distances[lane] - ticks[part * LANE_BYTES + lane]
                    plain += distances[lane]
                    squared += gap * gap
                moments[2 * person] += plain
                moments[2 * person + 1] += squared
                distances += LANE_BYTES

    cdef void add_search_moments(self, int lane, int64_t* moments) noexcept nogil:
        cdef int64_t person, gap, ticks = TICKS * self.total[lane] // self.size
        if not stopped(self.control):
            for person in range(self.sweep.first, self.sweep.end):
                gap = TICKS * <int64_t>self.distance[person] - ticks
                moments[2 * person] += self.distance[person]
                moments[2 * person + 1] += gap * gap
