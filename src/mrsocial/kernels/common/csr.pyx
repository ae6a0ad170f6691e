"""Build and reshape lists held as compressed sparse rows. `mrsocial.graph.csr` is their Python face."""

import numpy as np

from libc.stdint cimport uint8_t
from libc.stdlib cimport free
from libc.string cimport memcpy, memmove

from mrsocial.kernels.common.buffer cimport Buffer, reserve
from mrsocial.kernels.common.control cimport Control, claim, stopped
from mrsocial.kernels.common.cpu cimport prefetch

cdef enum:
    ROWS_PER_CLAIM = 512
    PAIRS_PER_CLAIM = 1 << 16
    AHEAD = 16  # pairs between asking for a cache line and needing it
    POLL_MASK = 0xFFFFF  # looks at the stop flag about once in a million steps


def renumber(int32_t[::1] people, const int32_t[::1] numbers):
    cdef int64_t i
    with nogil:
        for i in range(people.shape[0]):
            people[i] = numbers[people[i]]


def renumber_upward(int32_t[::1] heads, int32_t[::1] items, const int32_t[::1] numbers, Control control):
    """Renumber pairs, and put the smaller of each first."""
    cdef int64_t first, i
    cdef int32_t a, b
    with nogil:
        while not stopped(&control.state):
            first = claim(&control.state, PAIRS_PER_CLAIM)
            if first >= heads.shape[0]:
                break
            for i in range(first, min(first + PAIRS_PER_CLAIM, heads.shape[0])):
                a, b = numbers[heads[i]], numbers[items[i]]
                heads[i], items[i] = min(a, b), max(a, b)


def scatter(
    int64_t rows, const int32_t[::1] heads, const int32_t[::1] items, bint both_ways, Control control
):
    """Group pairs by head, in the order given."""
    offsets = np.zeros(rows + 2, np.int64)
    cdef int64_t[::1] cursor = offsets
    cdef int64_t i
    with nogil:
        for i in range(heads.shape[0]):
            if not both_ways:
                cursor[<int64_t>heads[i] + 2] += 1
            elif heads[i] != items[i]:
                cursor[<int64_t>heads[i] + 2] += 1
                cursor[<int64_t>items[i] + 2] += 1
        for i in range(rows):
            cursor[i + 2] += cursor[i + 1]
    grouped = np.empty(cursor[rows + 1], np.int32)
    cdef int32_t[::1] out = grouped
    with nogil:
        # cursor[row + 1] moves from the row's start to its end, which is the next row's start.
        for i in range(heads.shape[0]):
            if i & POLL_MASK == 0 and stopped(&control.state):
                break
            if i + 2 * AHEAD < heads.shape[0]:
                prefetch(&cursor[heads[i + 2 * AHEAD] + 1])
                prefetch(&out[cursor[heads[i + AHEAD] + 1]])
            if both_ways:
                if heads[i] == items[i]:
                    continue
                out[cursor[items[i] + 1]] = heads[i]
                cursor[items[i] + 1] += 1
            out[cursor[heads[i] + 1]] = items[i]
            cursor[heads[i] + 1] += 1
    return offsets[:rows + 1], grouped


def mirror(const int64_t[::1] offsets, const int32_t[::1] items, Control control):
    """From sorted rows that list only themselves and later rows: sorted rows that list all the others.

    Rows are visited in rising order, so each receives its earlier friends in order and needs no sort.
    """
    cdef int64_t rows = offsets.shape[0] - 1, total = offsets[rows], row, first, i
    starts = np.zeros(rows + 2, np.int64)
    cdef int64_t[::1] cursor = starts
    with nogil:
        for i in range(total):
            cursor[<int64_t>items[i] + 2] += 1
        for row in range(rows):
            first = after_self(&offsets[0], &items[0], row)
            cursor[row + 2] += cursor[row + 1] + offsets[row + 1] - first - (first - offsets[row])
    mirrored = np.empty(cursor[rows + 1], np.int32)
    cdef int32_t[::1] out = mirrored
    with nogil:
        for row in range(rows):
            if stopped(&control.state):
                break
            first = after_self(&offsets[0], &items[0], row)
            memcpy(&out[cursor[row + 1]], &items[first], (offsets[row + 1] - first) * sizeof(int32_t))
            cursor[row + 1] += offsets[row + 1] - first
            for i in range(first, offsets[row + 1]):
                if i + 2 * AHEAD < total:
                    prefetch(&cursor[items[i + 2 * AHEAD] + 1])
                    prefetch(&out[cursor[items[i + AHEAD] + 1]])
                out[cursor[items[i] + 1]] = row
                cursor[items[i] + 1] += 1
    return starts[:rows + 1], mirrored


cdef inline int64_t after_self(const int64_t* offsets, const int32_t* items, int64_t row) noexcept nogil:
    return offsets[row] + (offsets[row] < offsets[row + 1] and items[offsets[row]] == row)


def sort_rows(const int64_t[::1] offsets, int32_t[::1] items, int64_t[::1] sizes, Control control):
    """Sort each row and move its distinct items to its front; `sizes` receives their number."""
    cdef Buffer spare = Buffer(NULL, 0, 0)
    cdef int64_t first, row, size, kept, i
    cdef int32_t* ids
    try:
        with nogil:
            while not stopped(&control.state):
                first = claim(&control.state, ROWS_PER_CLAIM)
                if first >= sizes.shape[0]:
                    break
                for row in range(first, min(first + ROWS_PER_CLAIM, sizes.shape[0])):
                    ids, size = &items[offsets[row]], offsets[row + 1] - offsets[row]
                    reserve(&spare, size * sizeof(int32_t))
                    sort_ids(ids, size, <int32_t*>spare.data)
                    kept = size > 0
                    for i in range(1, size):
                        ids[kept] = ids[i]
                        kept += ids[i] != ids[kept - 1]
                    sizes[row] = kept
    finally:
        free(spare.data)


def close_gaps(int64_t[::1] offsets, int32_t[::1] items, const int64_t[::1] sizes):
    """Cut each row to its size, in place."""
    cdef int64_t row, end = 0
    with nogil:
        for row in range(sizes.shape[0]):
            if offsets[row] != end:
                memmove(&items[end], &items[offsets[row]], sizes[row] * sizeof(int32_t))
            offsets[row] = end
            end += sizes[row]
        offsets[sizes.shape[0]] = end


def gather(const int64_t[::1] offsets, const int32_t[::1] items, const int32_t[::1] rows, int64_t total):
    gathered = np.empty(total, np.int32)
    cdef int32_t[::1] out = gathered
    cdef int64_t i, size, end = 0
    with nogil:
        for i in range(rows.shape[0]):
            size = offsets[rows[i] + 1] - offsets[rows[i]]
            memcpy(&out[end], &items[offsets[rows[i]]], size * sizeof(int32_t))
            end += size
    return gathered


def place(
    const int32_t[::1] heads,
    const int64_t[::1] offsets,
    const int32_t[::1] items,
    int64_t[::1] cursor,
    int32_t[::1] out,
):
    """Copy each row to `out` at its head's cursor, and move that on."""
    cdef int64_t row, size
    with nogil:
        for row in range(heads.shape[0]):
            size = offsets[row + 1] - offsets[row]
            memcpy(&out[cursor[heads[row]]], &items[offsets[row]], size * sizeof(int32_t))
            cursor[heads[row]] += size


def keep(const int64_t[::1] offsets, const int32_t[::1] items, const uint8_t[::1] wanted):
    """The offsets and items of the same rows with only the wanted items. Branchless, unlike NumPy's mask."""
    ends = np.zeros(offsets.shape[0], np.int64)
    kept = np.empty(np.count_nonzero(np.asarray(wanted)) + 1, np.int32)
    cdef int64_t[::1] end = ends
    cdef int32_t[::1] out = kept
    cdef int64_t row, i, size = 0
    with nogil:
        for row in range(offsets.shape[0] - 1):
            for i in range(offsets[row], offsets[row + 1]):
                out[size] = items[i]
                size += wanted[i] != 0
            end[row + 1] = size
    return ends, kept[:size]


def returned(const int64_t[::1] offsets, const int32_t[::1] items, Control control):
    """For each item of sorted rows: whether it is another person, whose row lists this one."""
    flags = np.zeros(items.shape[0], np.uint8)
    cdef uint8_t[::1] out = flags
    # Rows are visited in rising order, so each row's cursor only moves forward.
    cdef int64_t[::1] cursor = np.array(offsets)
    cdef int64_t i, at
    cdef int32_t person, other
    with nogil:
        for person in range(offsets.shape[0] - 1):
            if stopped(&control.state):
                break
            for i in range(offsets[person], offsets[person + 1]):
                other = items[i]
                if other > person:
                    at = cursor[other]
                    while at < offsets[other + 1] and items[at] < person:
                        at += 1
                    cursor[other] = at
                    if at < offsets[other + 1] and items[at] == person:
                        out[i] = out[at] = 1
    return flags


def add_weights(
    const int64_t[::1] offsets,
    const int32_t[::1] items,
    const int32_t[::1] sources,
    const int32_t[::1] targets,
    const double[::1] weights,
):
    """Sum the pairs' weights onto both directions of symmetric sorted rows, where they are listed."""
    sums = np.zeros(items.shape[0], np.float64)
    cdef double[::1] out = sums
    cdef int64_t i, at
    cdef int32_t a, b
    with nogil:
        for i in range(sources.shape[0]):
            a, b = sources[i], targets[i]
            at = first_at_least(&items[0], offsets[a], offsets[a + 1], b)
            if at < offsets[a + 1] and items[at] == b:
                out[at] += weights[i]
                out[first_at_least(&items[0], offsets[b], offsets[b + 1], a)] += weights[i]
    return sums
