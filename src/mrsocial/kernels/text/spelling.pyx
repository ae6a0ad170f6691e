"""Find the names that are a few typing errors away from a given one."""

import numpy as np

from libc.stdint cimport int32_t, int64_t, uint8_t
from libc.string cimport memcmp

from mrsocial.kernels.common.buffer cimport NameText, name_text


# Names are UTF-8, and each ends with a newline.
cdef inline const uint8_t* after(const uint8_t* letter) noexcept nogil:
    return letter + 1 + (letter[0] >= 0xC0) + (letter[0] >= 0xE0) + (letter[0] >= 0xF0)


cdef inline bint same(const uint8_t* a, const uint8_t* b) noexcept nogil:
    return a[0] == b[0] and (a[0] < 0x80 or memcmp(a, b, after(a) - a) == 0)


cdef int edits(const uint8_t* a, const uint8_t* b, int most) noexcept nogil:
    # The fewest letters to add, drop, change or swap with the next; or `most` + 1.
    while a[0] != c'\n' and same(a, b):
        a, b = after(a), after(b)
    if not most or (a[0] == c'\n' and b[0] == c'\n'):
        return not same(a, b)
    if a[0] == c'\n':
        return 1 + edits(a, after(b), most - 1)
    if b[0] == c'\n':
        return 1 + edits(after(a), b, most - 1)
    cdef int rest = min(edits(after(a), b, most - 1), edits(a, after(b), most - 1))
    if same(a, after(b)) and same(after(a), b):
        rest = min(rest, edits(after(after(a)), after(after(b)), most - 1))
    return 1 + min(rest, edits(after(a), after(b), most - 1))


def edit_distances(names, str wanted, int most):
    """Each name's distance from `wanted`, or `most` + 1 where it is further."""
    cdef NameText text = name_text(names)
    cdef const uint8_t[::1] line = wanted.encode(errors="replace") + b"\n"
    cdef int64_t person
    distances = np.empty(len(names), np.int32)
    cdef int32_t[::1] out = distances
    with nogil:
        for person in range(out.shape[0]):
            out[person] = edits(text.text + text.offsets[person], &line[0], most)
    return distances
