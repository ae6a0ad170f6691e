"""Lines of people in a few bytes each, which sort faster and spill later than lines of their names.

A packed line encodes each person's number in the same few digits, most significant first. People are
numbered in name order, so it sorts as the line of their tab-separated names does.
"""

import numpy as np

from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport free

from mrsocial.kernels.common.buffer cimport (
    Buffer, NameText, name_text, name_words, put_name_via, put_word, reserve, take_bytes
)

cdef enum:
    FIRST_DIGIT = 11  # the sorter's lines may hold neither NUL nor newline
    BASE = 256 - FIRST_DIGIT


cdef class Packing:
    """`codes[person]` holds that person's `width` digits, in the order of its bytes."""

    cdef readonly object codes
    cdef readonly int width
    cdef object names
    cdef NameText text
    cdef const uint64_t* words

    def __init__(self, names):
        self.names, self.text, self.width = names, name_text(names), 2
        self.words = name_words(names)
        while int(BASE) ** int(self.width) < len(names):
            self.width += 1
        self.codes = np.zeros(len(names), np.uint32)
        cdef uint32_t[::1] codes = self.codes
        cdef int32_t person, left
        for person in range(codes.shape[0]):
            left = person
            for _ in range(self.width):
                codes[person] = codes[person] << 8 | FIRST_DIGIT + left % BASE
                left //= BASE

    def pack(self, rows):
        """A packed line for each row of a matrix of people."""
        digits = self.codes[rows].view(np.uint8).reshape(-1, 4)[:, :self.width]
        size = rows.shape[1] * self.width
        return np.insert(digits.reshape(-1, size), size, ord("\n"), axis=1).tobytes()

    def to_csr(self, packed):
        """The `indptr` and `indices` of the people on these packed lines."""
        text = np.frombuffer(packed, np.uint8)
        is_end = text == ord("\n")
        ends, digits = np.flatnonzero(is_end), text[~is_end].reshape(-1, self.width) - FIRST_DIGIT
        people = digits @ BASE ** np.arange(self.width - 1, -1, -1)
        return np.append(0, ends - np.arange(len(ends))) // self.width, people.astype(np.int32)

    def unpack(self, const uint8_t[::1] packed, int64_t most_bytes):
        """The first lines as names, up to the one that passes `most_bytes`; and the packed bytes used."""
        cdef Buffer out = Buffer(NULL, 0, 0)
        cdef const uint8_t* at = &packed[0]
        cdef const uint8_t* end = at + packed.shape[0]
        try:
            with nogil:
                reserve(&out, 4 * packed.shape[0])  # enough for names that fit `Names.words`
                while at < end and out.size < most_bytes:
                    # A constant width lets the compiler unroll the common cases.
                    if self.width == 2:
                        at = put_line(&out, self.text, self.words, at, 2)
                    elif self.width == 3:
                        at = put_line(&out, self.text, self.words, at, 3)
                    else:
                        at = put_line(&out, self.text, self.words, at, self.width)
            return take_bytes(&out), at - &packed[0]
        finally:
            free(out.data)


cdef inline const uint8_t* put_line(
    Buffer* out, NameText text, const uint64_t* words, const uint8_t* at, int width
) except NULL nogil:
    cdef Buffer local = out[0]
    cdef uint8_t* end = local.data + local.size
    if words:
        while at[0] != c'\n':
            end = put_word(end, words[person_at(at, width)])
            at += width
        local.size = end - local.data
    while at[0] != c'\n':
        put_name_via(&local, out, text, person_at(at, width))
        at += width
    local.data[local.size - 1] = c'\n'
    out.size = local.size
    return at + 1


cdef inline int64_t person_at(const uint8_t* digits, int width) noexcept nogil:
    cdef int64_t person = 0
    cdef int digit
    for digit in range(width):
        person = person * BASE + (digits[digit] - FIRST_DIGIT)
    return person
