from libc.stdint cimport int32_t


cdef inline int32_t find_root(int32_t* parent, int32_t member) noexcept nogil:
    # Halves the path as it goes. A root is its own parent.
    while parent[member] != member:
        parent[member] = parent[parent[member]]
        member = parent[member]
    return member
