# Turns the CSR of later friends into the bit matrix of one neighbourhood, for the clique searches.

from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t

from mrsocial.kernels.common.cpu cimport flip_bit
from mrsocial.kernels.common.csr cimport prefetch_rows


cdef struct Columns:
    const int64_t* indptr  # of everyone's later friends
    const int32_t* indices
    int32_t* column  # each member's, and -1 for everyone else
    int32_t* hits  # room for one more than the longest list
    # A filter on members' low bits that saves most reads of `column`. NULL if the graph fits the cache.
    const uint8_t* hints

cdef enum:
    HINT_MASK = (1 << 13) - 1


cdef inline int32_t columns_after(Columns members, int32_t person) noexcept nogil:
    # Puts the columns of a person's later friends in `hits`, and returns how many there are.
    cdef int32_t found, count = 0
    cdef int64_t i
    cdef const int32_t* friends = members.indices + members.indptr[person]
    cdef int64_t size = members.indptr[person + 1] - members.indptr[person]
    if members.hints:
        for i in range(size):
            members.hits[count] = friends[i]
            count += members.hints[friends[i] & HINT_MASK]
        friends, size, count = members.hits, count, 0
    for i in range(size):
        found = members.column[friends[i]]
        members.hits[count] = found
        count += found >= 0
    return count


cdef inline void link_members(
    Columns members, const int32_t* people, int32_t size, uint64_t* rows, int64_t words
) noexcept nogil:
    # Sets both bits of each friendship among `people`, in rows that start empty.
    cdef int32_t i, j, own
    for i in range(size):
        if members.hints:
            prefetch_rows(members.indptr, members.indices, people, i, size)
        own = members.column[people[i]]
        for j in range(columns_after(members, people[i])):
            flip_bit(rows + own * words, members.hits[j])
            flip_bit(rows + members.hits[j] * words, own)
