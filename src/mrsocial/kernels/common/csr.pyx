"""Build and reshape compressed sparse rows (CSR). `mrsocial.graph.csr` wraps these kernels."""

import numpy as np

from libc.stdint cimport uint8_t, uint32_t
from libc.stdlib cimport free
from libc.string cimport memcpy, memmove

from mrsocial.kernels.common.buffer cimport Buffer, reserve
from mrsocial.kernels.common.control cimport Control, claim, stopped
from mrsocial.kernels.common.cpu cimport prefetch

cdef enum:
    ROWS_PER_CLAIM = 512
    PAIRS_PER_CLAIM = 1 << 16
    LOOK_AHEAD = 16  # the prefetch distance, in pairs
    POLL_MASK = 0xFFFFF  # polls the stop flag about once in a million steps


def renumber(int32_t[::1] people, const int32_t[::1] numbers):
    cdef int64_t i
    with nogil:
        for i in range(people.shape[0]):
            people[i] = numbers[people[i]]


def renumber_min_first(int32_t[::1] sources, int32_t[::1] targets, const int32_t[::1] new, Control control):
    """Renumber pairs, and put the smaller of each first."""
    cdef int64_t first, i
    cdef int32_t a, b
    with nogil:
        while not stopped(&control.state):
            first = claim(&control.state, PAIRS_PER_CLAIM)
            if first >= sources.shape[0]:
                break
            for i in range(first, min(first + PAIRS_PER_CLAIM, sources.shape[0])):
                a, b = new[sources[i]], new[targets[i]]
                sources[i], targets[i] = min(a, b), max(a, b)


def scatter(
    int64_t rows, const int32_t[::1] sources, const int32_t[::1] targets, bint both_ways, Control control
):
    """The CSR of these pairs, by a stable counting sort on their sources."""
    indptr = np.zeros(rows + 2, np.int64)
    cdef int64_t[::1] cursor = indptr
    cdef int64_t i
    with nogil:
        for i in range(sources.shape[0]):
            if not both_ways:
                cursor[<int64_t>sources[i] + 2] += 1
            elif sources[i] != targets[i]:
                cursor[<int64_t>sources[i] + 2] += 1
                cursor[<int64_t>targets[i] + 2] += 1
        for i in range(rows):
            cursor[i + 2] += cursor[i + 1]
    grouped = np.empty(cursor[rows + 1], np.int32)
    cdef int32_t[::1] out = grouped
    with nogil:
        # cursor[row + 1] moves from the row's start to its end, which is the next row's start.
        for i in range(sources.shape[0]):
            if i & POLL_MASK == 0 and stopped(&control.state):
                break
            if i + 2 * LOOK_AHEAD < sources.shape[0]:
                prefetch(&cursor[sources[i + 2 * LOOK_AHEAD] + 1])
                prefetch(&out[cursor[sources[i + LOOK_AHEAD] + 1]])
            if both_ways:
                if sources[i] == targets[i]:
                    continue
                out[cursor[targets[i] + 1]] = sources[i]
                cursor[targets[i] + 1] += 1
            out[cursor[sources[i] + 1]] = targets[i]
            cursor[sources[i] + 1] += 1
    return indptr[:rows + 1], grouped


def mirror(const int64_t[::1] indptr, const int32_t[::1] indices, Control control):
    """The symmetric CSR, without self-loops, of an upper-triangular one. Both have sorted rows.

    Rows are visited in rising order, so each receives its earlier friends in order and needs no sort.
    """
    cdef int64_t rows = indptr.shape[0] - 1, total = indptr[rows], row, first, i
    starts = np.zeros(rows + 2, np.int64)
    cdef int64_t[::1] cursor = starts
    with nogil:
        for i in range(total):
            cursor[<int64_t>indices[i] + 2] += 1
        for row in range(rows):
            first = after_self(&indptr[0], &indices[0], row)
            cursor[row + 2] += cursor[row + 1] + indptr[row + 1] - first - (first - indptr[row])
    mirrored = np.empty(cursor[rows + 1], np.int32)
    cdef int32_t[::1] out = mirrored
    with nogil:
        for row in range(rows):
            if stopped(&control.state):
                break
            first = after_self(&indptr[0], &indices[0], row)
            memcpy(&out[cursor[row + 1]], &indices[first], (indptr[row + 1] - first) * sizeof(int32_t))
            cursor[row + 1] += indptr[row + 1] - first
            for i in range(first, indptr[row + 1]):
                if i + 2 * LOOK_AHEAD < total:
                    prefetch(&cursor[indices[i + 2 * LOOK_AHEAD] + 1])
                    prefetch(&out[cursor[indices[i + LOOK_AHEAD] + 1]])
                out[cursor[indices[i] + 1]] = row
                cursor[indices[i] + 1] += 1
    return starts[:rows + 1], mirrored


cdef inline int64_t after_self(const int64_t* indptr, const int32_t* indices, int64_t row) noexcept nogil:
    return indptr[row] + (indptr[row] < indptr[row + 1] and indices[indptr[row]] == row)


def sort_rows(const int64_t[::1] indptr, int32_t[::1] indices, int64_t[::1] sizes, Control control):
    """Sort each row and move its distinct entries to its start; `sizes` receives their number."""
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
                    ids, size = &indices[indptr[row]], indptr[row + 1] - indptr[row]
                    reserve(&spare, size * sizeof(int32_t))
                    sort_ids(ids, size, <int32_t*>spare.data)
                    kept = size > 0
                    for i in range(1, size):
                        ids[kept] = ids[i]
                        kept += ids[i] != ids[kept - 1]
                    sizes[row] = kept
    finally:
        free(spare.data)


def compact(int64_t[::1] indptr, int32_t[::1] indices, const int64_t[::1] sizes):
    """Cut each row to its size, in place."""
    cdef int64_t row, end = 0
    with nogil:
        for row in range(sizes.shape[0]):
            if indptr[row] != end:
                memmove(&indices[end], &indices[indptr[row]], sizes[row] * sizeof(int32_t))
            indptr[row] = end
            end += sizes[row]
        indptr[sizes.shape[0]] = end


def gather(const int64_t[::1] indptr, const int32_t[::1] indices, const int32_t[::1] rows, int64_t total):
    gathered = np.empty(total, np.int32)
    cdef int32_t[::1] out = gathered
    cdef int64_t i, size, end = 0
    with nogil:
        for i in range(rows.shape[0]):
            size = indptr[rows[i] + 1] - indptr[rows[i]]
            memcpy(&out[end], &indices[indptr[rows[i]]], size * sizeof(int32_t))
            end += size
    return gathered


def remainders(const int64_t[::1] indptr, const int32_t[::1] indices, uint32_t divisor):
    """The CSR of the distinct remainders in each row."""
    ends = np.zeros(indptr.shape[0], np.int64)
    found = np.empty(indices.shape[0] + 1, np.int32)
    cdef int64_t[::1] end = ends, last_row = np.full(divisor, -1, np.int64)
    cdef int32_t[::1] out = found
    cdef int64_t row, i, size = 0
    cdef int32_t remainder
    with nogil:
        for row in range(indptr.shape[0] - 1):
            for i in range(indptr[row], indptr[row + 1]):
                out[size] = remainder = <uint32_t>indices[i] % divisor
                size += last_row[remainder] != row
                last_row[remainder] = row
            end[row + 1] = size
    return ends, found[:size]


def by_remainder(
    const int32_t[::1] heads, const int64_t[::1] indptr, const int32_t[::1] indices, uint32_t divisor
):
    """The entries of a CSR, grouped by remainder: where each group starts, the heads and the quotients."""
    starts, pairs = np.zeros(divisor + 2, np.int64), np.empty((2, indices.shape[0]), np.int32)
    cdef int64_t[::1] cursor = starts
    cdef int32_t[:, ::1] out = pairs
    cdef int64_t row, i, at
    cdef uint32_t entry
    with nogil:
        for i in range(indices.shape[0]):
            cursor[<uint32_t>indices[i] % divisor + 2] += 1
        for i in range(divisor):
            cursor[i + 2] += cursor[i + 1]
        for row in range(heads.shape[0]):
            for i in range(indptr[row], indptr[row + 1]):
                entry = indices[i]
                at = cursor[entry % divisor + 1]
                cursor[entry % divisor + 1] = at + 1
                out[0, at], out[1, at] = heads[row], entry // divisor
    return starts[:divisor + 1], pairs[0], pairs[1]


def keep(const int64_t[::1] indptr, const int32_t[::1] indices, const uint8_t[::1] wanted):
    """The CSR of the same rows with only the wanted entries. Branchless, unlike NumPy's mask."""
    ends = np.zeros(indptr.shape[0], np.int64)
    kept = np.empty(np.count_nonzero(np.asarray(wanted)) + 1, np.int32)
    cdef int64_t[::1] end = ends
    cdef int32_t[::1] out = kept
    cdef int64_t row, i, size = 0
    with nogil:
        for row in range(indptr.shape[0] - 1):
            for i in range(indptr[row], indptr[row + 1]):
                out[size] = indices[i]
                size += wanted[i] != 0
            end[row + 1] = size
    return ends, kept[:size]


def is_reciprocal(const int64_t[::1] indptr, const int32_t[::1] indices, Control control):
    """For each arc of a CSR with sorted rows: whether its reverse is there too. Self-loops get 0."""
    flags = np.zeros(indices.shape[0], np.uint8)
    cdef uint8_t[::1] out = flags
    # Rows are visited in rising order, so each row's cursor only moves forward.
    cdef int64_t[::1] cursor = np.array(indptr)
    cdef int64_t i, at
    cdef int32_t person, other
    with nogil:
        for person in range(indptr.shape[0] - 1):
            if stopped(&control.state):
                break
            for i in range(indptr[person], indptr[person + 1]):
                other = indices[i]
                if other > person:
                    at = cursor[other]
                    while at < indptr[other + 1] and indices[at] < person:
                        at += 1
                    cursor[other] = at
                    if at < indptr[other + 1] and indices[at] == person:
                        out[i] = out[at] = 1
    return flags


def add_weights(
    const int64_t[::1] indptr,
    const int32_t[::1] indices,
    const int32_t[::1] sources,
    const int32_t[::1] targets,
    const double[::1] weights,
    bint both_ways,
):
    """Sum the pairs' weights onto sorted rows, where they are listed. For `both_ways` those are symmetric."""
    sums = np.zeros(indices.shape[0], np.float64)
    cdef double[::1] out = sums
    cdef int64_t i, at
    cdef int32_t a, b
    with nogil:
        for i in range(sources.shape[0]):
            a, b = sources[i], targets[i]
            at = first_at_least(&indices[0], indptr[a], indptr[a + 1], b)
            if at < indptr[a + 1] and indices[at] == b:
                out[at] += weights[i]
                if both_ways:
                    out[first_at_least(&indices[0], indptr[b], indptr[b + 1], a)] += weights[i]
    return sums
