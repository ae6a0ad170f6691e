"""Cores and connected components of symmetric adjacency lists, each in linear time."""

import numpy as np

from libc.stdint cimport int32_t, int64_t

from mrsocial.kernels.common.control cimport Control, stopped
from mrsocial.kernels.common.cpu cimport prefetch
from mrsocial.kernels.common.csr cimport PEOPLE_IN_CACHE
from mrsocial.kernels.common.union_find cimport find_root


def peel(const int64_t[::1] indptr, const int32_t[::1] indices, const int32_t[::1] pinned, Control control):
    """Remove a person of least degree until none is left (Batagelj and Zaversnik).

    Returns the order of removal, which is a degeneracy order, and each person's core number.
    Where `pinned` is given and not negative, it is taken as that person's core number.
    """
    degrees = np.diff(indptr).astype(np.int32)
    cdef bint all_free = pinned is None
    if not all_free:
        np.copyto(degrees, pinned, where=np.asarray(pinned) >= 0)
    cdef int32_t[::1] degree = degrees
    cdef int32_t people = degree.shape[0]
    counts = np.bincount(degrees, minlength=1)
    # `order` holds people by rising degree, and first[d] is where those of degree d start.
    cdef int32_t[::1] first = (np.cumsum(counts) - counts).astype(np.int32)
    cdef int32_t[::1] cursor = np.array(first)
    removal = np.empty(people, np.int32)
    cdef int32_t[::1] order = removal, place = np.empty(people, np.int32)
    cdef int32_t at, person, friend, front
    cdef int64_t i
    with nogil:
        for person in range(people):
            place[person] = cursor[degree[person]]
            order[place[person]] = person
            cursor[degree[person]] += 1
        for at in range(people):
            if stopped(&control.state):
                break
            person = order[at]
            if people > PEOPLE_IN_CACHE and at + 8 < people:  # The order may yet change, but seldom does.
                prefetch(&indptr[order[at + 8]])
                prefetch(&indices[indptr[order[at + 4]]])
                for i in range(indptr[order[at + 1]], indptr[order[at + 1] + 1]):
                    prefetch(&degree[indices[i]])
                    prefetch(&place[indices[i]])
            for i in range(indptr[person], indptr[person + 1]):
                friend = indices[i]
                if degree[friend] > degree[person] and (all_free or pinned[friend] < 0):
                    front = first[degree[friend]]
                    order[place[friend]], place[order[front]] = order[front], place[friend]
                    order[front], place[friend] = friend, front
                    first[degree[friend]] += 1
                    degree[friend] -= 1
    return removal, degrees


def components(const int64_t[::1] indptr, const int32_t[::1] indices, Control control):
    """For each person, the lowest-numbered person of their component."""
    labels = np.arange(indptr.shape[0] - 1, dtype=np.int32)
    cdef int32_t[::1] parent = labels
    cdef int32_t person, root, other
    cdef int64_t i
    with nogil:
        for person in range(parent.shape[0]):
            if stopped(&control.state):
                break
            root = person
            for i in range(indptr[person], indptr[person + 1]):
                if indices[i] < person:
                    other = find_root(&parent[0], indices[i])
                    parent[max(root, other)] = min(root, other)
                    root = min(root, other)
        for person in range(parent.shape[0]):
            parent[person] = parent[parent[person]]
    return labels
