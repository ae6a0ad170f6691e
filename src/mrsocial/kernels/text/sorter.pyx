"""Sort the lines of a text. Lines end in a newline and hold no NUL.

Threads scatter the lines into buckets by their first bits; a bucket usually fits the cache. Each is then
sorted by Bentley and Sedgewick's multikey quicksort on eight bytes at a time, kept beside each line so
that partitioning never touches the text.
"""

import numpy as np

from cpython.bytes cimport PyBytes_AsString, PyBytes_FromStringAndSize
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memchr, memcpy

from mrsocial.kernels.common.buffer cimport Buffer, put
from mrsocial.kernels.common.control cimport Control, claim, control_t, stopped
from mrsocial.kernels.common.cpu cimport lowest_bit, prefetch


cdef extern from * nogil:
    uint64_t swap_bytes "__builtin_bswap64"(uint64_t word)

cdef enum:
    INSERTION_LIMIT = 12
    LOOK_AHEAD = 12  # the prefetch distance, in lines
    RANGES_PER_THREAD = 4
    BUCKET_BITS = 16
    BYTES_WORTH_BUCKETS = 1 << 19
    MOST_PARTS = 8  # each has a count for every bucket

cdef struct Line:
    uint64_t key
    uint32_t start
    uint32_t label  # its number, or else its size

# Lines that agree in their first `depth` bytes, and have yet to be sorted.
cdef struct Range:
    int64_t first, size, depth


cdef inline uint64_t key_at(const uint8_t* text) noexcept nogil:
    # Zero from the newline on, so a key's last byte is zero exactly when its line has ended.
    cdef uint64_t word, newlines
    memcpy(&word, text, 8)
    newlines = word ^ 0x0A0A0A0A0A0A0A0AULL
    newlines = (newlines - 0x0101010101010101ULL) & ~newlines & 0x8080808080808080ULL
    if newlines:
        word &= (1ULL << (lowest_bit(newlines) - 7)) - 1
    return swap_bytes(word)


cdef class Sorter:
    """Sorts the first `size` bytes, under 4 GiB, of a padded text.

    Call `histogram` on every thread, `prefix_sums`, `scatter` on every thread, `divide`, and `finish` on
    every thread. Then call `order` if the lines are `numbered`, or else `join`.
    """

    cdef object owner
    cdef const uint8_t* text
    cdef bint numbered
    cdef int threads, bits
    cdef int64_t[::1] part_starts, first_numbers  # of the part of the text that one thread scatters
    cdef uint32_t[:, ::1] buckets  # by part: how many lines a bucket gets, and later where its next goes
    cdef uint64_t[::1] storage
    cdef Line* lines
    cdef readonly int64_t count
    cdef int64_t set_aside_below  # while dividing, smaller ranges are left for `finish`
    cdef int64_t largest_range
    cdef Buffer ranges

    def __init__(self, const uint8_t[::1] text, int64_t size, int threads, bint numbered):
        if size and text[size - 1] != c'\n':
            raise ValueError("the last line has no newline")
        self.owner, self.text, self.threads, self.numbered = text, &text[0], threads, numbered
        self.bits = BUCKET_BITS if size >= BYTES_WORTH_BUCKETS else 1
        cdef int part, parts = min(threads, MOST_PARTS) if size else 0
        self.buckets = np.zeros((max(parts, 1), 1 << self.bits), np.uint32)
        self.part_starts = np.zeros(max(parts, 1) + 1, np.int64)
        for part in range(1, parts + 1):
            self.part_starts[part] = line_after(self.text, (size - 1) * part // parts, size)

    def __dealloc__(self):
        free(self.ranges.data)

    def histogram(self, Control control):
        cdef int64_t part, at, end
        cdef uint32_t* buckets
        with nogil:
            while (part := claim(&control.state, 1)) < self.buckets.shape[0]:
                at, end, buckets = self.part_starts[part], self.part_starts[part + 1], &self.buckets[part, 0]
                while at < end:
                    buckets[key_at(self.text + at) >> (64 - self.bits)] += 1
                    at = line_after(self.text, at, end)

    def prefix_sums(self):
        cdef int64_t bucket, part, size
        self.first_numbers = np.zeros(self.buckets.shape[0], np.int64)
        for bucket in range(self.buckets.shape[1]):
            for part in range(self.buckets.shape[0]):
                size, self.buckets[part, bucket] = self.buckets[part, bucket], self.count
                self.count += size
                self.first_numbers[part] += size
        self.first_numbers = np.cumsum(self.first_numbers) - self.first_numbers
        self.storage = np.empty(2 * self.count, np.uint64)
        self.lines = <Line*>&self.storage[0]

    def scatter(self, Control control):
        cdef int64_t part, at, after, end, number
        cdef uint32_t* place
        cdef uint64_t key
        with nogil:
            while (part := claim(&control.state, 1)) < self.buckets.shape[0]:
                at, end, number = self.part_starts[part], self.part_starts[part + 1], self.first_numbers[part]
                while at < end:
                    key, after = key_at(self.text + at), line_after(self.text, at, end)
                    place = &self.buckets[part, key >> (64 - self.bits)]
                    self.lines[place[0]] = Line(key, at, number if self.numbered else after - at)
                    place[0] += 1
                    at, number = after, number + 1

    def divide(self, Control control):
        """Break up the buckets that are too large for one thread's share."""
        cdef uint32_t[::1] ends = self.buckets[self.buckets.shape[0] - 1]
        cdef int64_t bucket, first = 0, largest = ends[0]
        for bucket in range(1, ends.shape[0]):
            largest = max(largest, <int64_t>ends[bucket] - ends[bucket - 1])
        cdef uint64_t[::1] spare = np.empty(2 * largest, np.uint64)
        self.set_aside_below = self.count // (RANGES_PER_THREAD * self.threads) + 1
        with nogil:
            for bucket in range(ends.shape[0]):
                self.sort(first, ends[bucket] - first, 0, <Line*>&spare[0], &control.state)
                first = ends[bucket]
        self.largest_range, self.set_aside_below = self.set_aside_below, 0

    def finish(self, Control control):
        cdef uint64_t[::1] spare = np.empty(2 * self.largest_range, np.uint64)
        cdef const Range* ranges = <const Range*>self.ranges.data
        cdef Range claimed
        cdef int64_t at
        with nogil:
            while True:
                at = claim(&control.state, 1)
                if at >= self.ranges.size // <int64_t>sizeof(Range):
                    break
                claimed = ranges[at]
                self.sort(claimed.first, claimed.size, claimed.depth, <Line*>&spare[0], &control.state)

    def order(self):
        return np.asarray(self.storage).view(np.int32)[3::4].copy()

    def join(self, int64_t first, int64_t end):
        """The sorted lines from `first` up to `end`, as bytes."""
        cdef const Line* lines = self.lines
        cdef int64_t i, size = 0
        with nogil:
            for i in range(first, end):
                size += lines[i].label
        joined = PyBytes_FromStringAndSize(NULL, size)
        cdef char* out = PyBytes_AsString(joined)
        with nogil:
            for i in range(first, end):
                if i + LOOK_AHEAD < end:
                    prefetch(self.text + lines[i + LOOK_AHEAD].start)
                    prefetch(self.text + lines[i + LOOK_AHEAD].start + lines[i + LOOK_AHEAD].label - 1)
                memcpy(out, self.text + lines[i].start, lines[i].label)
                out += lines[i].label
        return joined

    cdef void load_keys(self, int64_t first, int64_t size, int64_t depth) noexcept nogil:
        cdef const uint8_t* text = self.text + depth
        cdef Line* lines = self.lines + first
        cdef int64_t i
        for i in range(size):
            if i + LOOK_AHEAD < size:
                prefetch(text + lines[i + LOOK_AHEAD].start)
            lines[i].key = key_at(text + lines[i].start)

    cdef int sort(
        self, int64_t first, int64_t size, int64_t depth, Line* spare, control_t* control
    ) except -1 nogil:
        # Recurses into the two smaller parts and loops on the largest, so the stack stays shallow.
        cdef int64_t below, same, above, unfinished
        cdef uint64_t pivot
        cdef Range later
        while size > INSERTION_LIMIT and not stopped(control):
            if size < self.set_aside_below:
                later = Range(first, size, depth)
                return put(&self.ranges, &later, sizeof(Range))
            pivot = choose_pivot(self.lines + first, size)
            partition(self.lines + first, spare, size, pivot, &below, &same)
            above = size - below - same
            unfinished = same if same > 1 and pivot & 0xFF else 0
            self.load_keys(first + below, unfinished, depth + 8)
            if unfinished >= max(below, above):
                self.sort(first, below, depth, spare, control)
                self.sort(first + below + same, above, depth, spare, control)
                first, size, depth = first + below, unfinished, depth + 8
                continue
            self.sort(first + below, unfinished, depth + 8, spare, control)
            if below >= above:
                self.sort(first + below + same, above, depth, spare, control)
                size = below
            else:
                self.sort(first, below, depth, spare, control)
                first, size = first + below + same, above
        if 1 < size <= INSERTION_LIMIT:
            insertion_sort(self.lines + first, size, self.text + depth)
        return 0


cdef inline uint64_t choose_pivot(const Line* lines, int64_t size) noexcept nogil:
    # Scattered places, so that no regular pattern in the input makes the sort quadratic.
    cdef uint64_t mixed = (size + lines[0].start) * 0x9E3779B97F4A7C15ULL
    cdef uint64_t a = lines[(mixed >> 32) * size >> 32].key, b = lines[size // 2].key
    cdef uint64_t c = lines[(mixed >> 8 & 0xFFFFFFFFULL) * size >> 32].key
    return max(min(a, b), min(max(a, b), c))


cdef inline void partition(
    Line* lines, Line* spare, int64_t size, uint64_t pivot, int64_t* below_out, int64_t* same_out
) noexcept nogil:
    # Each line is written to all three parts and only its own advances: no branch to mispredict.
    cdef int64_t i, below = 0, same = 0, top = size - 1
    cdef Line line
    for i in range(size):
        line = lines[i]
        lines[below] = line
        spare[same] = line
        spare[top] = line
        below += line.key < pivot
        same += line.key == pivot
        top -= line.key > pivot
    memcpy(lines + below, spare, same * sizeof(Line))
    memcpy(lines + below + same, spare + top + 1, (size - 1 - top) * sizeof(Line))
    below_out[0], same_out[0] = below, same


cdef inline bint precedes(Line a, Line b, const uint8_t* text) noexcept nogil:
    while a.key == b.key and a.key & 0xFF:
        text += 8
        a.key, b.key = key_at(text + a.start), key_at(text + b.start)
    return a.key < b.key


cdef void insertion_sort(Line* lines, int64_t size, const uint8_t* text) noexcept nogil:
    cdef int64_t i, j
    cdef Line line
    for i in range(1, size):
        line, j = lines[i], i
        while j and precedes(line, lines[j - 1], text):
            lines[j] = lines[j - 1]
            j -= 1
        lines[j] = line


cdef inline int64_t line_after(const uint8_t* text, int64_t at, int64_t end) noexcept nogil:
    return <const uint8_t*>memchr(text + at, c'\n', end - at) - text + 1
