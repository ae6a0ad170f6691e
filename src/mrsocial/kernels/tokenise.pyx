"""Split lines into pairs of numbered names."""

import numpy as np

from libc.stdint cimport int32_t, int64_t, uint8_t

from mrsocial.kernels.name_table cimport NameTable, intern_name, name_key

from mrsocial.errors import InputError

cdef enum:
    MOST_FIELDS = 64


def tokenise(bytes block, NameTable names, uint8_t delimiter, bint is_log, bint weighted):
    """The sources, targets and weights in lines that each end in LF."""
    cdef const uint8_t* text = block
    cdef int64_t size = len(block), at = 0, line = 0, pairs = 0, start, end, count, first, side
    cdef int64_t starts[MOST_FIELDS]
    cdef int64_t sizes[MOST_FIELDS]
    ends = np.empty((2, size // 4 + 1), np.int32)
    cdef int32_t[:, ::1] out = ends
    weights = []
    while at < size:
        line += 1
        count = 0
        if text[at] == c'#' or text[at] == c'%':
            while text[at] != 10:
                at += 1
        while text[at] != 10:
            start = at
            while text[at] >= 32 and text[at] != delimiter:
                at += 1
            end = at
            while start < end and text[start] == 32:
                start += 1
            while start < end and text[end - 1] == 32:
                end -= 1
            if start < end and count < MOST_FIELDS:
                starts[count], sizes[count] = start, end - start
                count += 1
            at += text[at] != 10
        at += 1
        if count == 0:
            continue
        if count < 2 + weighted:
            raise InputError("expected two names" + " and a weight" * weighted, None, line)
        first = count - 2 if is_log else 0
        for side in range(2):
            start, end = starts[first + side], sizes[first + side]
            out[side, pairs] = intern_name(names, text + start, end, name_key(text + start, end))
        if weighted:
            weights.append(float(block[starts[2]:starts[2] + sizes[2]]))
            if weights[pairs] < 0:
                raise InputError("the weight is negative", None, line)
        pairs += 1
    return ends[0, :pairs].copy(), ends[1, :pairs].copy(), np.array(weights) if weighted else None
