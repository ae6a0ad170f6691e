"""Write a CSR of people's numbers as tab-separated lines of names."""

from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libc.stdlib cimport free

from mrsocial.kernels.common.buffer cimport (
    Buffer, NameText, name_text, name_words, put_name, put_name_via, put_number, put_word, reserve, take_bytes
)


def write(
    names,
    const int32_t[::1] heads,
    const int64_t[:, ::1] values,
    const int64_t[::1] indptr,
    const int32_t[::1] indices,
):
    """A line per head: its name, its row of `values`, and the names on its list."""
    cdef NameText text = name_text(names)
    cdef const uint64_t* words = name_words(names)
    cdef Buffer out = Buffer(NULL, 0, 0)
    cdef int64_t row, i
    try:
        with nogil:
            for row in range(heads.shape[0]):
                put_name(&out, text, heads[row], c'\t')
                for i in range(values.shape[1]):
                    put_number(&out, values[row, i], c'\t')
                if words:
                    put_words(&out, words, &indices[indptr[row]], indptr[row + 1] - indptr[row])
                else:
                    put_names(&out, text, &indices[indptr[row]], indptr[row + 1] - indptr[row])
                out.data[out.size - 1] = c'\n'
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
