"""Pack arrays of whole numbers into few bits, and those bits into printable text.

Numbers are coded 64 at a time: as gaps if they never fall, or else as offsets from the least. Each then
takes the same number of bits or, where that is shorter, a Rice code, whose unary parts follow all the low
bits. The text holds six bits in each of the characters from `0` to `o`.
"""

import numpy as np

from cpython.bytes cimport PyBytes_AsString, PyBytes_FromStringAndSize
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memcpy, memset

from mrsocial.kernels.common.buffer cimport Buffer, put, reserve
from mrsocial.kernels.common.cpu cimport lowest_bit
from mrsocial.kernels.text.name_table cimport fold


cdef extern from *:
    int leading_zeros "__builtin_clzll"(uint64_t word) nogil

ctypedef fused whole:
    int32_t
    int64_t

cdef enum:
    CHUNK = 64
    CHUNK_ROOM = 8 * CHUNK + 64  # the most bytes that writing or reading a chunk touches
    WIDEST = 56  # what one unaligned word holds at any shift; wider numbers are stored whole
    WIDTH_MASK = 63
    AS_GAPS = 64
    WITH_UNARY = 128


def pack(arrays):
    """Flat, contiguous arrays as text. Those of one-byte items are not compressed."""
    cdef Buffer out = Buffer(NULL, 0, 0)
    cdef const uint8_t[::1] raw
    cdef uint8_t code
    try:
        for array in arrays:
            code = ord(array.dtype.char)
            put(&out, &code, 1)
            put_varint(&out, len(array))
            if array.itemsize == 4:
                put_numbers[int32_t](&out, array.view(np.int32))
            elif array.itemsize == 8:
                put_numbers[int64_t](&out, array.view(np.int64))
            elif len(array):
                raw = array.view(np.uint8)
                put(&out, &raw[0], raw.shape[0])
        reserve(&out, 8)
        memset(out.data + out.size, 0, 8)  # a type code of 0 ends the arrays
        return as_text(out.data, (out.size + 5) // 6)
    finally:
        free(out.data)


def unpack(const uint8_t[::1] text):
    """The arrays in a text that `pack` wrote. Check its checksum first, since it is trusted."""
    cdef uint8_t[::1] data = from_text(text)
    cdef const uint8_t* at = &data[0]
    cdef uint8_t[::1] raw
    arrays = []
    while at[0]:
        kind = np.dtype(chr(at[0]))
        at += 1
        array = np.empty(take_varint(&at), kind)
        if array.itemsize == 4:
            at = take_numbers[int32_t](at, array.view(np.int32))
        elif array.itemsize == 8:
            at = take_numbers[int64_t](at, array.view(np.int64))
        elif len(array):
            raw = array.view(np.uint8)
            memcpy(&raw[0], at, raw.shape[0])
            at += raw.shape[0]
        arrays.append(array)
    return arrays


def checksum(const uint8_t[::1] text, uint64_t seed=0):
    """A fixed 64-bit hash of a text."""
    cdef uint64_t words[2]
    cdef uint64_t state = fold(seed ^ 0x243F6A8885A308D3ULL, text.shape[0] ^ 0x9E3779B97F4A7C15ULL)
    cdef int64_t at
    with nogil:
        for at in range(0, text.shape[0], 16):
            if at + 16 <= text.shape[0]:
                memcpy(words, &text[at], 16)
            else:
                memset(words, 0, 16)
                memcpy(words, &text[at], text.shape[0] - at)
            state = fold(words[0] ^ 0xD6E8FEB86659FD93ULL, words[1] ^ state)
    return state


def to_gaps(const int64_t[::1] indptr, const int32_t[::1] indices):
    """Each entry of a CSR less the one before it in its row."""
    gaps = np.empty(indices.shape[0], np.int32)
    cdef int32_t[::1] out = gaps
    cdef int64_t row, i
    with nogil:
        for i in range(1, indices.shape[0]):
            out[i] = indices[i] - indices[i - 1]
        for row in range(indptr.shape[0] - 1):
            if indptr[row] < indices.shape[0]:
                out[indptr[row]] = indices[indptr[row]]
    return gaps


def add_up_gaps(const int64_t[::1] indptr, int32_t[::1] gaps):
    """Undo `to_gaps`, in place."""
    cdef int64_t row, i
    cdef int32_t total
    with nogil:
        for row in range(indptr.shape[0] - 1):
            total = 0
            for i in range(indptr[row], indptr[row + 1]):
                total += gaps[i]
                gaps[i] = total


cdef int put_numbers(Buffer* out, const whole[::1] numbers) except -1:
    cdef uint64_t offsets[CHUNK]
    cdef int64_t start = 0, i, count
    cdef const whole* chunk
    cdef whole least
    cdef bint falls
    with nogil:
        while start < numbers.shape[0]:
            chunk, count = &numbers[start], min(<int64_t>CHUNK, numbers.shape[0] - start)
            start += count
            least, falls = chunk[0], False
            for i in range(1, count):
                least = min(least, chunk[i])
                falls |= chunk[i] < chunk[i - 1]
            offsets[0] = <uint64_t>chunk[0] - <uint64_t>least
            for i in range(1, count):
                offsets[i] = <uint64_t>chunk[i] - <uint64_t>(least if falls else chunk[i - 1])
            put_varint(out, <uint64_t>least)
            put_chunk(out, offsets, count, 0 if falls else AS_GAPS)
    return 0


cdef int put_chunk(Buffer* out, const uint64_t* offsets, int64_t count, uint8_t flags) except -1 nogil:
    cdef uint64_t every = 0, total = 0, word = 0, mask
    cdef int64_t i, bits = 0, width, low
    for i in range(count):
        every |= offsets[i]
        total += offsets[i]
    reserve(out, CHUNK_ROOM)
    cdef uint8_t* at = out.data + out.size + 1
    width = bit_length(every)
    if width > WIDEST:
        (at - 1)[0] = flags | WIDTH_MASK
        memcpy(at, offsets, 8 * count)
        out.size += 1 + 8 * count
        return 0
    low = max(bit_length(total // count) - 1, 0)  # so the unary parts average under three bits
    if low + 2 < width:
        width, flags = low, flags | WITH_UNARY
    (at - 1)[0], mask = flags | width, (<uint64_t>1 << width) - 1
    for i in range(count):
        word |= (offsets[i] & mask) << bits
        bits += width
        memcpy(at, &word, 8)
        at, word, bits = at + (bits >> 3), word >> (bits & ~7), bits & 7
    at += bits > 0
    if flags & WITH_UNARY:
        at += put_unary(at, offsets, count, width)
    out.size = at - out.data
    return 0


cdef inline int64_t put_unary(uint8_t* out, const uint64_t* offsets, int64_t count, int low) noexcept nogil:
    cdef uint64_t words[4]
    cdef int64_t i, bit = -1
    memset(words, 0, sizeof(words))
    for i in range(count):
        bit += 1 + (offsets[i] >> low)
        words[bit >> 6] |= <uint64_t>1 << (bit & 63)
    memcpy(out, words, sizeof(words))
    return (bit >> 3) + 1


cdef const uint8_t* take_numbers(const uint8_t* at, whole[::1] numbers) except NULL:
    cdef uint64_t offsets[CHUNK]
    cdef uint64_t base
    cdef int64_t start = 0, i, count
    cdef whole* chunk
    cdef bint as_gaps
    with nogil:
        while start < numbers.shape[0]:
            chunk, count = &numbers[start], min(<int64_t>CHUNK, numbers.shape[0] - start)
            start += count
            base = take_varint(&at)
            as_gaps = at[0] & AS_GAPS
            at = take_chunk(at, offsets, count)
            if as_gaps:
                for i in range(count):
                    base += offsets[i]
                    chunk[i] = <whole>base
            else:
                for i in range(count):
                    chunk[i] = <whole>(base + offsets[i])
    return at


cdef const uint8_t* take_chunk(const uint8_t* at, uint64_t* offsets, int64_t count) noexcept nogil:
    cdef int64_t i, width = at[0] & WIDTH_MASK, first = 0, bit = -1, next
    cdef bint with_unary = at[0] & WITH_UNARY
    cdef uint64_t word, mask = (<uint64_t>1 << width) - 1
    at += 1
    if width > WIDEST:
        memcpy(offsets, at, 8 * count)
        return at + 8 * count
    for i in range(count):
        offsets[i] = load(at + (i * width >> 3)) >> (i * width & 7) & mask
    at += (count * width + 7) >> 3
    if not with_unary:
        return at
    word = load(at)
    for i in range(count):
        while not word:
            first += 64
            word = load(at + (first >> 3))
        next = first + lowest_bit(word)
        offsets[i] |= <uint64_t>(next - bit - 1) << width
        word, bit = word & (word - 1), next
    return at + (bit >> 3) + 1


cdef bytes as_text(const uint8_t* data, int64_t groups):
    # Spreads each six bytes over eight.
    cdef bytes text = PyBytes_FromStringAndSize(NULL, 8 * groups)
    cdef char* out = PyBytes_AsString(text)
    cdef uint64_t word
    cdef int64_t i
    with nogil:
        for i in range(groups):
            word = load(data + 6 * i)
            word = word & 0xFFFFFFULL | word << 8 & 0x00FFFFFF00000000ULL
            word = word & 0x00000FFF00000FFFULL | word << 4 & 0x0FFF00000FFF0000ULL
            word = word & 0x003F003F003F003FULL | word << 2 & 0x3F003F003F003F00ULL
            word += 0x3030303030303030ULL
            memcpy(out + 8 * i, &word, 8)
    return text


cdef uint8_t[::1] from_text(const uint8_t[::1] text):
    cdef int64_t i, groups = text.shape[0] // 8
    cdef uint8_t[::1] data = np.empty(6 * groups + 16, np.uint8)
    cdef uint64_t word
    with nogil:
        memset(&data[6 * groups], 0, 16)
        for i in range(groups):
            word = load(&text[8 * i]) - 0x3030303030303030ULL
            word = word & 0x003F003F003F003FULL | word >> 2 & 0x0FC00FC00FC00FC0ULL
            word = word & 0x00000FFF00000FFFULL | word >> 4 & 0x00FFF00000FFF000ULL
            word = word & 0xFFFFFFULL | word >> 8 & 0xFFFFFF000000ULL
            memcpy(&data[6 * i], &word, 8)
    return data


cdef inline int put_varint(Buffer* out, uint64_t number) except -1 nogil:
    reserve(out, 10)
    while number >= 128:
        out.data[out.size] = number & 127 | 128
        out.size, number = out.size + 1, number >> 7
    out.data[out.size] = number
    out.size += 1
    return 0


cdef inline uint64_t take_varint(const uint8_t** at) noexcept nogil:
    cdef uint64_t number = 0
    cdef int shift = 0
    cdef uint8_t byte = 128
    while byte & 128:
        byte = at[0][0]
        number |= <uint64_t>(byte & 127) << shift
        at[0], shift = at[0] + 1, shift + 7
    return number


cdef inline uint64_t load(const uint8_t* at) noexcept nogil:
    cdef uint64_t word
    memcpy(&word, at, 8)
    return word


cdef inline int64_t bit_length(uint64_t number) noexcept nogil:
    return 64 - leading_zeros(number) if number else 0
