"""Find, sort and rearrange the lines of a text. Lines end in a newline and hold no NUL.

The sort is Bentley and Sedgewick's multikey quicksort on eight bytes at a time, kept beside each
line so that partitioning never touches the text.
"""

import numpy as np

from cpython.bytes cimport PyBytes_AsString, PyBytes_FromStringAndSize
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memchr, memcpy

from mrsocial.kernels.buffer cimport SPARE, Buffer, put
from mrsocial.kernels.control cimport Control, claim, control_t, stopped
from mrsocial.kernels.cpu cimport lowest_bit, prefetch


cdef extern from * nogil:
    uint64_t swap_bytes "__builtin_bswap64"(uint64_t word)

PADDING = SPARE

cdef enum:
    INSERTION_LIMIT = 12
    LOOK_AHEAD = 12  # lines whose text is fetched early
    RANGES_PER_THREAD = 4
    PILE_BITS = 16

cdef struct Line:
    uint64_t key
    uint32_t start
    int32_t number

# Lines that agree in their first `depth` bytes, and have yet to be sorted.
cdef struct Range:
    int64_t first, size, depth


cdef int64_t count_lines(const uint8_t* text, int64_t size) noexcept nogil:
    cdef int64_t start, i, count = 0
    cdef uint8_t some
    for start in range(0, size, 240):  # a byte-wide count vectorises best
        some = 0
        for i in range(start, min(start + 240, size)):
            some += text[i] == c'\n'
        count += some
    return count


def count(const uint8_t[::1] block):
    return count_lines(&block[0], block.shape[0])


def copy_and_count(const uint8_t[::1] block, uint8_t[::1] out):
    cdef int64_t count
    with nogil:
        memcpy(&out[0], &block[0], block.shape[0])
        count = count_lines(&block[0], block.shape[0])
    return count


def line_offsets(const uint8_t[::1] text):
    cdef int64_t count, i, at = 0
    with nogil:
        count = count_lines(&text[0], text.shape[0])
    offsets = np.zeros(count + 1, np.int64)
    cdef int64_t[::1] out = offsets
    with nogil:
        for i in range(count):
            at = <const uint8_t*>memchr(&text[at], c'\n', text.shape[0] - at) - &text[0] + 1
            out[i + 1] = at
    return offsets


cdef int64_t[::1] new_offsets(const int64_t[::1] offsets, const int32_t[::1] order):
    cdef int64_t[::1] ends = np.zeros(order.shape[0] + 1, np.int64)
    cdef int64_t i
    with nogil:
        for i in range(order.shape[0]):
            ends[i + 1] = ends[i] + offsets[order[i] + 1] - offsets[order[i]]
    return ends


cdef void copy_lines(
    const uint8_t* text, const int64_t* offsets, const int32_t[::1] order, const int64_t* ends, char* out
) noexcept nogil:
    cdef int64_t i, count = order.shape[0]
    for i in range(count):
        if i + LOOK_AHEAD < count:
            prefetch(text + offsets[order[i + LOOK_AHEAD]])
            prefetch(text + offsets[order[i + LOOK_AHEAD] + 1] - 1)
        memcpy(out + ends[i], text + offsets[order[i]], ends[i + 1] - ends[i])


def join(const uint8_t[::1] text, const int64_t[::1] offsets, const int32_t[::1] order):
    """These lines, as bytes."""
    cdef int64_t[::1] ends = new_offsets(offsets, order)
    joined = PyBytes_FromStringAndSize(NULL, ends[order.shape[0]])
    cdef char* out = PyBytes_AsString(joined)
    with nogil:
        copy_lines(&text[0], &offsets[0], order, &ends[0], out)
    return joined


def gather(const uint8_t[::1] text, const int64_t[::1] offsets, const int32_t[::1] order):
    """These lines, as a padded text and its offsets."""
    cdef int64_t[::1] ends = new_offsets(offsets, order)
    gathered = np.zeros(ends[order.shape[0]] + SPARE, np.uint8)
    cdef uint8_t[::1] out = gathered
    with nogil:
        copy_lines(&text[0], &offsets[0], order, &ends[0], <char*>&out[0])
    return gathered, np.asarray(ends)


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
    """Call `divide` once, then `finish` on every thread, then `order`."""

    cdef const uint8_t[::1] text
    cdef const int64_t[::1] offsets
    cdef uint64_t[::1] storage
    cdef Line* lines
    cdef int64_t count
    cdef int64_t set_aside_below  # while dividing, smaller ranges are left for `finish`
    cdef int64_t largest_range
    cdef Buffer ranges

    def __init__(self, text, offsets):
        self.text, self.offsets, self.count = text, offsets, len(offsets) - 1
        self.storage = np.empty(2 * self.count, np.uint64)
        self.lines = <Line*>&self.storage[0]

    def __dealloc__(self):
        free(self.ranges.data)

    def divide(self, int threads, Control control):
        cdef int bits = PILE_BITS if self.count >= 1 << PILE_BITS else 1
        pile_ends = np.zeros((1 << bits) + 1, np.int64)
        cdef int64_t[::1] ends = pile_ends
        cdef int64_t i, first = 0
        with nogil:
            self.deal(&ends[0], bits)
        cdef uint64_t[::1] spare = np.empty(2 * np.diff(pile_ends, prepend=0).max(), np.uint64)
        self.set_aside_below = self.count // (RANGES_PER_THREAD * threads) + 1
        with nogil:
            for i in range(1 << bits):
                self.sort(first, ends[i] - first, 0, <Line*>&spare[0], &control.state)
                first = ends[i]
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

    cdef void deal(self, int64_t* ends, int bits) noexcept nogil:
        # Deals the lines into piles by their first bits, which most often then fit the cache.
        cdef const uint8_t* text = &self.text[0]
        cdef const int64_t* offsets = &self.offsets[0]
        cdef int64_t i
        cdef uint64_t key
        for i in range(self.count):
            ends[(key_at(text + offsets[i]) >> (64 - bits)) + 1] += 1
        for i in range(1 << bits):
            ends[i + 1] += ends[i]
        for i in range(self.count):
            key = key_at(text + offsets[i])
            self.lines[ends[key >> (64 - bits)]] = Line(key, offsets[i], i)
            ends[key >> (64 - bits)] += 1

    cdef void load_keys(self, int64_t first, int64_t size, int64_t depth) noexcept nogil:
        cdef const uint8_t* text = &self.text[depth]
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
            insertion_sort(self.lines + first, size, &self.text[depth])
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
