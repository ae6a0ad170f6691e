"""Write columns of names and numbers as tab-separated lines. Fractions print as C's and Python's `%.10g`."""

import numpy as np

from libc.math cimport fabs, floor, frexp, isfinite, pow
from libc.stdint cimport int32_t, int64_t, uint8_t
from libc.stdio cimport snprintf
from libc.stdlib cimport atoi, calloc, free
from libc.string cimport memchr, memcpy

from mrsocial.kernels.common.buffer cimport (
    Buffer, NameText, name_text, put, put_name, put_number, reserve, take_bytes
)


cdef enum:
    DIGITS = 10
    LEAST_EXPONENT = -324
    MOST_SCALING = 300  # in powers of ten
    LONGEST_FRACTION = 24

cdef int64_t ELEVEN_DIGITS = 10_000_000_000
cdef double POWERS_OF_TEN[MOST_SCALING + 1]
for power in range(MOST_SCALING + 1):
    POWERS_OF_TEN[power] = pow(10, power)

# A positive number as it prints: `digits` has ten, and the first stands for 10 ** `exponent`.
cdef struct Decimal:
    int64_t digits
    int exponent

# Only one of its arrays is set.
cdef struct Column:
    NameText names
    const int32_t* people
    const int64_t* counts
    const double* fractions


cdef inline Decimal rounded(double value) noexcept nogil:
    cdef int binary
    frexp(value, &binary)
    cdef int exponent = <int>floor((binary - 1) * 0.30102999566398120)  # right, or one too low
    cdef int scaling = DIGITS - 1 - exponent
    if not 1 <= scaling <= MOST_SCALING:
        return rounded_exactly(value)
    cdef double scaled = value * POWERS_OF_TEN[scaling]
    if scaled >= ELEVEN_DIGITS:
        scaled, exponent = value * POWERS_OF_TEN[scaling - 1], exponent + 1
    cdef int64_t digits = <int64_t>(scaled + 0.5)
    # Scaling is off by a few millionths at most, which matters only beside a half.
    if fabs(scaled - digits) > 0.4999 or digits == ELEVEN_DIGITS:
        return rounded_exactly(value)
    return Decimal(digits, exponent)


cdef Decimal rounded_exactly(double value) noexcept nogil:
    cdef char text[32]
    cdef char* at = text
    cdef int64_t digits = 0
    snprintf(text, sizeof(text), "%.9e", value)
    while at[0] != c'e':
        if c'0' <= at[0] <= c'9':  # the decimal point depends on the locale
            digits = 10 * digits + at[0] - c'0'
        at += 1
    return Decimal(digits, atoi(at + 1))


cdef inline int put_fraction(Buffer* out, double value) except -1 nogil:
    if value == 0:
        return put_number(out, 0, c'\t')
    cdef Decimal decimal = rounded(value)
    cdef uint8_t digits[DIGITS]
    cdef int i, count = DIGITS, exponent = decimal.exponent
    for i in range(DIGITS - 1, -1, -1):
        digits[i] = c'0' + decimal.digits % 10
        decimal.digits //= 10
    while digits[count - 1] == c'0':
        count -= 1
    cdef bint is_plain = -4 <= exponent < DIGITS
    cdef int whole = exponent + 1 if is_plain else 1  # how many digits precede the point
    reserve(out, LONGEST_FRACTION)
    cdef uint8_t* at = out.data + out.size
    if whole <= 0:
        memcpy(at, b"0.000", 5)
        at += 2 - whole
    for i in range(max(count, whole)):
        if i == whole and i:
            at[0], at = c'.', at + 1
        at[0], at = digits[i], at + 1
    if is_plain:
        at[0] = c'\t'
        out.size = at + 1 - out.data
        return 0
    at[0], at[1], at[2] = c'e', (c'-' if exponent < 0 else c'+'), c'0'
    exponent = max(exponent, -exponent)
    out.size = at + (3 if exponent < 10 else 2) - out.data
    return put_number(out, exponent, c'\t')


cdef const double* checked_fractions(const double[::1] values) except NULL:
    cdef int64_t i
    for i in range(values.shape[0]):
        if values[i] < 0 or not isfinite(values[i]):
            raise ValueError(f"a score must be finite and not negative, but one is {values[i]}")
    return &values[0]


def printed_ranks(const double[::1] scores):
    """Whole numbers below 10 ** 13 that compare as the scores do once they are printed."""
    ranks = np.zeros(scores.shape[0], np.int64)
    cdef int64_t[::1] out = ranks
    cdef Decimal decimal
    cdef int64_t i
    if scores.shape[0]:
        checked_fractions(scores)
    with nogil:
        for i in range(scores.shape[0]):
            if scores[i]:
                decimal = rounded(scores[i])
                out[i] = (decimal.exponent - LEAST_EXPONENT) * ELEVEN_DIGITS + decimal.digits
    return ranks


cdef Column column_of(names, array) except *:
    cdef Column column = Column(NameText(NULL, NULL), NULL, NULL, NULL)
    cdef const int32_t[::1] people
    cdef const int64_t[::1] counts
    if names is not None:
        people = array
        column.names, column.people = name_text(names), &people[0]
    elif array.dtype.kind == "f":
        column.fractions = checked_fractions(array)
    else:
        counts = array
        column.counts = &counts[0]
    return column


def write(list columns, int64_t rows):
    """A column is `Names` and an array of people, or None and an array of numbers from 0 up."""
    cdef int64_t row, i, width = len(columns)
    cdef Buffer out = Buffer(NULL, 0, 0)
    cdef Column* table = <Column*>calloc(width, sizeof(Column))
    if table == NULL:
        raise MemoryError
    try:
        for i in range(width):
            table[i] = column_of(columns[i][0], columns[i][1])
        with nogil:
            for row in range(rows):
                for i in range(width):
                    if table[i].people:
                        put_name(&out, table[i].names, table[i].people[row], c'\t')
                    elif table[i].counts:
                        put_number(&out, table[i].counts[row], c'\t')
                    else:
                        put_fraction(&out, table[i].fractions[row])
                out.data[out.size - 1] = c'\n'
        return take_bytes(&out)
    finally:
        free(table)
        free(out.data)


def drop_prefixes(const uint8_t[::1] text, int64_t size):
    """Whole lines without the first `size` bytes of each, which each must have before its newline."""
    cdef Buffer out = Buffer(NULL, 0, 0)
    cdef int64_t start = size, end
    cdef const uint8_t* newline
    try:
        while start < text.shape[0]:
            newline = <const uint8_t*>memchr(&text[start], c'\n', text.shape[0] - start)
            end = newline + 1 - &text[0] if newline else text.shape[0]
            put(&out, &text[start], end - start)
            start = end + size
        return take_bytes(&out)
    finally:
        free(out.data)
