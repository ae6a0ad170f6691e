"""Count, find and gather the lines of a text."""

import numpy as np

from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libc.string cimport memchr, memcpy

from mrsocial.kernels.common.buffer cimport SPARE
from mrsocial.kernels.common.cpu cimport prefetch

PADDING = SPARE

cdef enum:
    LOOK_AHEAD = 12  # the prefetch distance, in lines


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


def gather(const uint8_t[::1] text, const int64_t[::1] offsets, const int32_t[::1] order):
    """These lines, as a padded text and its offsets."""
    cdef int64_t i, count = order.shape[0]
    new_offsets = np.zeros(count + 1, np.int64)
    cdef int64_t[::1] ends = new_offsets
    with nogil:
        for i in range(count):
            ends[i + 1] = ends[i] + offsets[order[i] + 1] - offsets[order[i]]
    gathered = np.zeros(ends[count] + SPARE, np.uint8)
    cdef uint8_t[::1] out = gathered
    with nogil:
        for i in range(count):
            if i + LOOK_AHEAD < count:
                prefetch(&text[offsets[order[i + LOOK_AHEAD]]])
                prefetch(&text[offsets[order[i + LOOK_AHEAD] + 1] - 1])
            memcpy(&out[ends[i]], &text[offsets[order[i]]], ends[i + 1] - ends[i])
    return gathered, new_offsets


def as_words(const uint8_t[::1] text, const int64_t[::1] offsets):
    """`Names.words`, for lines of up to seven bytes."""
    words = np.zeros(offsets.shape[0] - 1, np.uint64)
    cdef uint64_t[::1] out = words
    cdef int64_t i, size
    cdef uint8_t* word
    for i in range(out.shape[0]):
        word, size = <uint8_t*>&out[i], offsets[i + 1] - offsets[i]
        memcpy(word, &text[offsets[i]], size)
        word[size - 1], word[7] = c'\t', size
    return words
