"""Turn tab-separated lines of names into a CSR of people's numbers, and back.

A line is a head, a fixed count of whole numbers, then any count of names.
"""

import numpy as np

from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libc.stdlib cimport free

from mrsocial.kernels.common.buffer cimport (
    Buffer, NameText, name_text, name_words, put_name, put_name_via, put_number, put_word, reserve, take_bytes
)
from mrsocial.kernels.common.cpu cimport prefetch
from mrsocial.kernels.text.name_table cimport NameTable, find_slot, home_slot, intern_name, name_key

from mrsocial.errors import InputError

cdef enum:
    LOOK_AHEAD = 12  # the prefetch distance, in fields


def parse(const uint8_t[::1] block, NameTable table, int numbers, bint add_names):
    """The heads, numbers, indptr and indices of whole lines. Unless `add_names`, new names are left out."""
    cdef const uint8_t* text = &block[0]
    cdef int64_t[::1] starts = field_starts(block)
    cdef int64_t fields = starts.shape[0] - 1, lines = 0, field, size, column = 0, line = 0, count = 0
    for field in range(fields):
        lines += text[starts[field + 1] - 1] == c'\n'
    arrays = (
        np.empty(lines, np.int32),
        np.empty((lines, numbers), np.int64),
        np.zeros(lines + 1, np.int64),
        np.empty(fields, np.int32),
    )
    cdef int32_t[::1] heads = arrays[0], indices = arrays[3]
    cdef int64_t[:, ::1] values = arrays[1]
    cdef int64_t[::1] indptr = arrays[2]
    cdef const uint8_t* name
    cdef bint ends_line
    with nogil:
        for field in range(fields):
            if field + LOOK_AHEAD < fields:
                name = text + starts[field + LOOK_AHEAD]
                size = starts[field + LOOK_AHEAD + 1] - starts[field + LOOK_AHEAD] - 1
                prefetch(home_slot(&table.table, name_key(name, size), size))
            name, size = text + starts[field], starts[field + 1] - starts[field] - 1
            ends_line = name[size] == c'\n'
            if size == 0 or (ends_line and column < numbers):
                with gil:
                    raise InputError("a record lacks a field")
            if column == 0:
                heads[line] = intern_name(table, name, size, name_key(name, size))
            elif column <= numbers:
                values[line, column - 1] = whole_number(name, size)
            elif add_names:
                indices[count] = intern_name(table, name, size, name_key(name, size))
                count += 1
            else:
                slot = find_slot(&table.table, name, size, name_key(name, size))
                indices[count] = slot.number
                count += slot.size != 0
            column += 1
            if ends_line:
                line, column = line + 1, 0
                indptr[line] = count
    return (*arrays[:3], arrays[3][:count].copy())


cdef int64_t[::1] field_starts(const uint8_t[::1] block):
    # Names hold no control character, so any byte up to a newline ends a field.
    cdef int64_t i, count = 0
    with nogil:
        for i in range(block.shape[0]):
            count += block[i] <= c'\n'
    cdef int64_t[::1] starts = np.zeros(count + 2, np.int64)
    count = 1
    with nogil:
        for i in range(block.shape[0]):
            starts[count] = i + 1
            count += block[i] <= c'\n'
    return starts[:count]


cdef inline int64_t whole_number(const uint8_t* digits, int64_t size) except -1 nogil:
    cdef int64_t i, value = 0
    for i in range(size):
        if not c'0' <= digits[i] <= c'9' or value > (0x7FFFFFFFFFFFFFFFLL - (digits[i] - c'0')) // 10:
            with gil:
                raise InputError("a record's number is not a whole number")
        value = value * 10 + (digits[i] - c'0')
    return value


def write(
    names,
    const int32_t[::1] heads,
    const int64_t[:, ::1] values,
    const int64_t[::1] indptr,
    const int32_t[::1] indices,
    prefixes,
    int64_t max_per_line,
):
    """A line per head, or several where it has over `max_per_line`; each starts with its prefix, if any."""
    cdef NameText text = name_text(names), before = text if prefixes is None else name_text(prefixes)
    cdef const uint64_t* words = name_words(names)
    cdef bint prefixed = prefixes is not None
    cdef Buffer out = Buffer(NULL, 0, 0)
    cdef int64_t row, i, first, end
    try:
        with nogil:
            for row in range(heads.shape[0]):
                first = indptr[row]
                while True:
                    if prefixed:
                        put_name(&out, before, row, c'\t')
                    put_name(&out, text, heads[row], c'\t')
                    for i in range(values.shape[1]):
                        put_number(&out, values[row, i], c'\t')
                    end = first + min(indptr[row + 1] - first, max_per_line)
                    if words:
                        put_words(&out, words, &indices[first], end - first)
                    else:
                        put_names(&out, text, &indices[first], end - first)
                    out.data[out.size - 1] = c'\n'
                    first = end
                    if end == indptr[row + 1]:
                        break
        return take_bytes(&out)
    finally:
        free(out.data)


cdef inline int put_names(Buffer* out, NameText text, const int32_t* people, int64_t count) except -1 nogil:
    cdef Buffer local = out[0]
    cdef int64_t i
    for i in range(count):
        put_name_via(&local, out, text, people[i])
    out.size = local.size
    return 0


cdef inline int put_words(
    Buffer* out, const uint64_t* words, const int32_t* people, int64_t count
) except -1 nogil:
    reserve(out, count * sizeof(uint64_t))
    cdef uint8_t* at = out.data + out.size
    cdef int64_t i
    for i in range(count):
        at = put_word(at, words[people[i]])
    out.size = at - out.data
    return 0
