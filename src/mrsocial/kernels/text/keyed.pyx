"""A record's prefix: its keys and its tag. `mrsocial.streaming.records` describes the format."""

import numpy as np

from libc.stdint cimport int32_t, int64_t, uint8_t
from libc.stdlib cimport free
from libc.string cimport memchr, memset

from mrsocial.kernels.common.buffer cimport SPARE, Buffer, put, take_bytes

from mrsocial.errors import InputError

# Hadoop hashes a key as a number in base 31. Keys that count in that base get consecutive hashes,
# which assigns partitions round-robin to any number of reducers.
cdef enum:
    BASE = 31
    KEY = 3  # digits, from "A"
    PREFIX = KEY + 3  # a key, a tab, a tag and a tab


def key_prefixes(const int64_t[::1] indptr, const int32_t[::1] partitions, uint8_t tag):
    """Each row's keys and the tag, as the two arrays of a `Names`. No row may be empty."""
    cdef int64_t rows = indptr.shape[0] - 1, row, i, at = 0
    size = (KEY + 1) * partitions.shape[0] + 2 * rows
    arrays = np.zeros(size + SPARE, np.uint8), np.zeros(rows + 1, np.int64)
    cdef uint8_t[::1] text = arrays[0]
    cdef int64_t[::1] ends = arrays[1]
    for row in range(rows):
        for i in range(indptr[row], indptr[row + 1]):
            text[at] = c'A' + partitions[i] // (BASE * BASE)
            text[at + 1] = c'A' + partitions[i] // BASE % BASE
            text[at + 2] = c'A' + partitions[i] % BASE
            text[at + 3] = c',' if i + 1 < indptr[row + 1] else c'\t'
            at += KEY + 1
        text[at], text[at + 1] = tag, c'\n'
        at += 2
        ends[row + 1] = at
    return arrays


cdef int refuse(const uint8_t* line, int64_t size) except -1 nogil:
    with gil:
        start = line[:min(size - 1, 40)].decode("utf-8", "replace")
        raise InputError(f"{start!r} is not a record that this stage takes; is a mapper missing before it?")


cdef inline int64_t line_size(const uint8_t* line, const uint8_t* end) noexcept nogil:
    return <const uint8_t*>memchr(line, c'\n', end - line) - line + 1


cdef inline int partition_of(const uint8_t* line, int64_t size) except -1 nogil:
    cdef int i, partition = 0
    if size <= PREFIX or line[KEY] != c'\t' or line[KEY + 1] > 127 or line[KEY + 2] != c'\t':
        refuse(line, size)
    for i in range(KEY):
        if not c'A' <= line[i] < c'A' + BASE:
            refuse(line, size)
        partition = partition * BASE + line[i] - c'A'
    return partition


def split_by_tag(const uint8_t[::1] block, int64_t start):
    """Read whole lines from `start` while their key stays the same.

    Returns the partition, where the next line starts, and each tag's lines without their prefixes.
    """
    cdef const uint8_t* line = &block[start]
    cdef const uint8_t* end = &block[0] + block.shape[0]
    cdef int64_t size
    cdef int tag, partition = partition_of(line, line_size(line, end))
    cdef Buffer by_tag[128]
    memset(by_tag, 0, sizeof(by_tag))
    try:
        with nogil:
            while line < end:
                size = line_size(line, end)
                if partition_of(line, size) != partition:
                    break
                put(&by_tag[line[KEY + 1]], line + PREFIX, size - PREFIX)
                line += size
        found = {}
        for tag in range(128):
            if by_tag[tag].size:
                found[chr(tag)] = take_bytes(&by_tag[tag])
        return partition, line - &block[0], found
    finally:
        for tag in range(128):
            free(by_tag[tag].data)


def fan_out(const uint8_t[::1] block, int64_t start, int64_t enough):
    """Copy each line once per key, until there are `enough` bytes. Also returns where to resume."""
    cdef const uint8_t* line = &block[start]
    cdef const uint8_t* end = &block[0] + block.shape[0]
    cdef int64_t size, keys, at
    cdef Buffer out = Buffer(NULL, 0, 0)
    try:
        with nogil:
            while line < end and out.size < enough:
                size, keys = line_size(line, end), KEY
                while keys < size and line[keys] == c',':
                    keys += KEY + 1
                partition_of(line + min(keys - KEY, size - 1), size - min(keys - KEY, size - 1))
                for at in range(keys // (KEY + 1) + 1):
                    put(&out, line + at * (KEY + 1), KEY)
                    put(&out, line + keys, size - keys)
                line += size
        return take_bytes(&out), line - &block[0]
    finally:
        free(out.data)
