# A growable byte array for code without the GIL. Start it as Buffer(NULL, 0, 0); free its `data`.

from cpython.bytes cimport PyBytes_FromStringAndSize
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libc.stdlib cimport realloc
from libc.string cimport memcpy


cdef enum:
    # Spare bytes after a text or a buffer's end, so that short copies can be one fixed size.
    SPARE = 16

cdef struct Buffer:
    uint8_t* data
    int64_t size
    int64_t room

# The arrays of a `Names`.
cdef struct NameText:
    const uint8_t* text
    const int64_t* offsets


cdef inline int grow(Buffer* buffer, int64_t more) except -1 nogil:
    cdef int64_t room = max(buffer.size + more + SPARE, buffer.room + buffer.room // 2, 4096)
    cdef void* data = realloc(buffer.data, room)
    if data == NULL:
        with gil:
            raise MemoryError
    buffer.data, buffer.room = <uint8_t*>data, room
    return 0


cdef inline int reserve(Buffer* buffer, int64_t more) except -1 nogil:
    return grow(buffer, more) if buffer.size + more + SPARE > buffer.room else 0


cdef inline int put(Buffer* buffer, const void* data, int64_t size) except -1 nogil:
    reserve(buffer, size)
    memcpy(buffer.data + buffer.size, data, size)
    buffer.size += size
    return 0


cdef inline int64_t copy_name(uint8_t* out, NameText names, int32_t person, uint8_t then) noexcept nogil:
    # Returns the name's size with `then`; up to SPARE more bytes are written.
    cdef int64_t start = names.offsets[person], size = names.offsets[person + 1] - start
    if size <= SPARE:
        memcpy(out, names.text + start, SPARE)
    else:
        memcpy(out, names.text + start, size)
    out[size - 1] = then
    return size


cdef inline int put_name(Buffer* buffer, NameText names, int32_t person, uint8_t then) except -1 nogil:
    reserve(buffer, names.offsets[person + 1] - names.offsets[person])
    buffer.size += copy_name(buffer.data + buffer.size, names, person, then)
    return 0


cdef inline int put_name_via(Buffer* local, Buffer* buffer, NameText names, int32_t person) except -1 nogil:
    # Adds a name and a tab to a `local` copy of a buffer, whose size the caller copies back at the end.
    # The copy can stay in registers, whereas C must assume that byte writes alias the buffer itself.
    cdef int64_t size = names.offsets[person + 1] - names.offsets[person]
    if local.size + size + SPARE > local.room:
        buffer.size = local.size
        grow(buffer, size)
        local[0] = buffer[0]
    local.size += copy_name(local.data + local.size, names, person, c'\t')
    return 0


cdef inline uint8_t* put_word(uint8_t* out, uint64_t word) noexcept nogil:
    # Writes one of `Names.words` whole, and returns the place after its tab.
    memcpy(out, &word, sizeof(word))
    return out + (word >> 56)


cdef inline int put_number(Buffer* buffer, int64_t number, uint8_t then) except -1 nogil:
    # For numbers from 0 up.
    cdef uint8_t digits[21]
    cdef int at = 20
    digits[at] = then
    while number or at == 20:
        at -= 1
        digits[at] = c'0' + number % 10
        number //= 10
    return put(buffer, digits + at, 21 - at)


cdef inline bytes take_bytes(Buffer* buffer):
    cdef int64_t size = buffer.size
    buffer.size = 0
    return PyBytes_FromStringAndSize(<char*>buffer.data, size)


cdef inline NameText name_text(names) except *:
    # Valid for as long as `names` lives.
    cdef const uint8_t[::1] text = names.text
    cdef const int64_t[::1] offsets = names.offsets
    return NameText(&text[0], &offsets[0])


cdef inline const uint64_t* name_words(names) except? NULL:
    # NULL where the names have none. Valid for as long as `names` lives.
    cdef const uint64_t[::1] words = names.words
    if words is None:
        return NULL
    return &words[0]
