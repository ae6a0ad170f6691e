"""Parse the contest's tables and queries. Every text given here must end with a newline."""

import numpy as np

from libc.stdint cimport INT64_MAX, int64_t, uint8_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memchr

from mrsocial.kernels.common.buffer cimport Buffer, put, put_number, take_bytes

ctypedef const uint8_t* Cursor

cdef enum:
    MILLISECONDS_PER_DAY = 86400000
    MOST_ARGUMENTS = 3


class BadLine(Exception):
    """Its arguments are the line, counted from 0, and the field at fault."""


# Each read_ function returns the place after what it read, or NULL if that is not there.

cdef inline bint is_digit(uint8_t byte) noexcept nogil:
    return <uint8_t>(byte - c'0') < 10


cdef inline bint is_blank(uint8_t byte) noexcept nogil:
    return byte == c' ' or byte == c'\t' or byte == c'\r'


cdef inline Cursor skip_blanks(Cursor at) noexcept nogil:
    while is_blank(at[0]):
        at += 1
    return at


cdef inline Cursor line_end(Cursor at, Cursor end) noexcept nogil:
    return at if at[0] == c'\n' else <Cursor>memchr(at, c'\n', end - at)


cdef inline Cursor read_natural(Cursor at, int64_t* value) noexcept nogil:
    cdef Cursor start = at
    cdef uint64_t number = 0
    while is_digit(at[0]):
        number = number * 10 + (at[0] - c'0')
        at += 1
    value[0] = number
    # 19 digits cannot wrap round 64 bits.
    return at if 0 < at - start <= 19 and number <= <uint64_t>INT64_MAX else NULL


cdef inline Cursor read_integer(Cursor at, int64_t* value) noexcept nogil:
    if at[0] != c'-':
        return read_natural(at, value)
    at = read_natural(at + 1, value)
    value[0] = -value[0]
    return at


cdef Cursor read_date(Cursor at, int64_t* days) noexcept nogil:
    # YYYY-MM-DD, as days since 1970.
    cdef int64_t year, month, day
    if read_natural(at, &year) != at + 4 or at[4] != c'-':
        return NULL
    at = read_natural(at + 5, &month)
    if at == NULL or at[0] != c'-' or not 1 <= month <= 12:
        return NULL
    at = read_natural(at + 1, &day)
    cdef bint leap = year % 4 == 0 and (year % 100 != 0 or year % 400 == 0)
    if year == 0 or not 1 <= day <= (28 + leap if month == 2 else 30 + (month + month // 8) % 2):
        return NULL
    # Years that start in March end with the leap day.
    year, month = year - (month <= 2), (month + 9) % 12
    days[0] = year * 365 + year // 4 - year // 100 + year // 400 + (153 * month + 2) // 5 + day - 719469
    return at


cdef Cursor read_birthday(Cursor at, int64_t* days) noexcept nogil:
    # A date, with any time of day, or milliseconds since 1970.
    cdef Cursor after = read_date(at, days)
    if after == NULL:
        after = read_integer(at, days)
        days[0] = days[0] // MILLISECONDS_PER_DAY - (days[0] % MILLISECONDS_PER_DAY < 0)
    elif (after[0] == c'T' or after[0] == c' ') and is_digit(after[1]):
        after = field_end(after)
    return after


cdef inline Cursor field_end(Cursor at) noexcept nogil:
    while at[0] != c'|' and at[0] != c'\n':
        at += 1
    return at


cdef inline Cursor trimmed(Cursor start, Cursor end) noexcept nogil:
    while end > start and is_blank((end - 1)[0]):
        end -= 1
    return end


cdef bint is_name(Cursor at, Cursor end) noexcept nogil:
    cdef int64_t i
    for i in range(end - at):
        if at[i] < c' ':
            return False
    return at < end


cdef int put_line(Buffer* lines, Cursor start, Cursor end) except -1 nogil:
    put(lines, start, end - start)
    return put(lines, b"\n", 1)


cdef int64_t count_lines(Cursor at, Cursor end) noexcept:
    cdef int64_t lines = 0, i
    cdef uint8_t some
    with nogil:
        while at < end:
            some = 0  # a one-byte sum vectorises well
            for i in range(min(end - at, 240)):
                some += at[i] == c'\n'
            at, lines = at + min(end - at, 240), lines + some
    return lines


def parse_rows(bytes text, bytes fields):
    """Read lines of pipe-separated fields, of which `fields` describes the first few.

    `k` is an id that goes to the first column of the result. `i`, an id, and `d`, a birthday, go
    to the second. `n` is a name and `-` is skipped. Returns the two columns, the names as lines,
    and the number of lines, blank ones included.
    """
    cdef Cursor at = text, end = at + len(text), start, kinds = fields
    keys = np.empty(count_lines(at, end), np.int64)
    values = np.empty_like(keys)
    cdef int64_t[::1] first = keys, second = values
    cdef Buffer names = Buffer(NULL, 0, 0)
    cdef int64_t rows = 0, line = 0, field = 0, last = len(fields) - 1
    try:
        with nogil:
            while at != NULL and at < end:
                if skip_blanks(at)[0] != c'\n':
                    for field in range(last + 1):
                        at = start = skip_blanks(at + (field > 0))
                        if kinds[field] == c'k' or kinds[field] == c'i':
                            at = read_natural(at, &first[rows] if kinds[field] == c'k' else &second[rows])
                        elif kinds[field] == c'd':
                            at = read_birthday(at, &second[rows])
                        else:
                            at = field_end(at)
                            if kinds[field] == c'n':
                                put_line(&names, start, trimmed(start, at))
                                at = at if is_name(start, trimmed(start, at)) else NULL
                        if at == NULL:
                            break
                        at = skip_blanks(at)
                        if at[0] != c'|' and (at[0] != c'\n' or field < last):
                            field += at[0] == c'\n'
                            at = NULL
                            break
                    rows += 1
                if at != NULL:
                    at = line_end(at, end) + 1
                    line += 1
        if at == NULL:
            raise BadLine(line, field)
        return keys[:rows], values[:rows], take_bytes(&names), line
    finally:
        free(names.data)


cdef bint read_arguments(Cursor at, Cursor end, const char* kinds, int64_t* out, Buffer* names) except -1:
    # From after the query's number to the end of its line.
    end = trimmed(at, end) - 1
    cdef uint8_t before = c'('
    while kinds[0]:
        at = skip_blanks(at)
        if at[0] != before:
            return False
        at, before = skip_blanks(at + 1), c','
        if kinds[0] == c'n':
            # A name may hold commas and brackets, so it runs to the line's last bracket.
            if at >= end:
                return False
            put_line(names, at, trimmed(at, end))
            at = end
        elif kinds[0] == c'd':
            at = read_date(at, out)
        else:
            at = read_integer(at, out) if kinds[0] == c'x' else read_natural(at, out)
        if at == NULL:
            return False
        kinds, out = kinds + 1, out + 1
    return skip_blanks(at) == end and end[0] == c')'


cdef inline int query_kind(Cursor at) noexcept nogil:
    cdef const char* word = b"query"
    cdef int i
    for i in range(5):
        if at[i] | 0x20 != word[i]:
            return 0
    return at[5] - c'0' if c'1' <= at[5] <= c'4' else 0


def parse_queries(bytes text):
    """Read a query on each line that is not blank or a comment.

    Returns each query's kind, line and three numeric arguments, and the names as lines.
    A BadLine's field is the kind of query that the line starts with, or 0.
    """
    cdef Cursor at = text, end = at + len(text), stop
    cdef const char* signatures[5]
    signatures[1], signatures[2], signatures[3], signatures[4] = b"iix", b"id", b"iin", b"in"
    table = np.zeros((count_lines(at, end), 2 + MOST_ARGUMENTS), np.int64)
    cdef int64_t[:, ::1] out = table
    cdef Buffer names = Buffer(NULL, 0, 0)
    cdef int64_t count = 0, line = 0
    cdef int kind
    try:
        while at < end:
            at, stop = skip_blanks(at), line_end(at, end)
            if at < stop and at[0] != c'#' and at[0] != c'%':
                kind = query_kind(at)
                if not kind or not read_arguments(at + 6, stop, signatures[kind], &out[count, 2], &names):
                    raise BadLine(line, kind)
                out[count, 0], out[count, 1] = kind, line + 1
                count += 1
            at, line = stop + 1, line + 1
        return table[:count, 0], table[:count, 1], table[:count, 2:], take_bytes(&names)
    finally:
        free(names.data)


def format_rows(const int64_t[:, :] rows, bytes separator):
    """A line for each row of numbers."""
    cdef uint8_t between = separator[0], after = c'\n'
    cdef Buffer text = Buffer(NULL, 0, 0)
    cdef int64_t row, column, number, last = rows.shape[1] - 1
    try:
        with nogil:
            for row in range(rows.shape[0]):
                for column in range(last + 1):
                    number = rows[row, column]
                    if number < 0:
                        put(&text, b"-", 1)
                    put_number(&text, -number if number < 0 else number, between if column < last else after)
        return take_bytes(&text)
    finally:
        free(text.data)
