"""Cores and connected components of symmetric adjacency lists, each in linear time."""

import numpy as np

from libc.stdint cimport int32_t, int64_t
from libc.string cimport memset

from mrsocial.kernels.common.control cimport Control, stopped
from mrsocial.kernels.common.cpu cimport prefetch
from mrsocial.kernels.common.csr cimport PEOPLE_IN_CACHE
from mrsocial.kernels.common.union_find cimport find_root
from mrsocial.kernels.search.list_file cimport read_list


def peel(const int64_t[::1] indptr, const int32_t[::1] indices, degrees, int file, Control control):
    """Remove a person of least degree until none is left (Batagelj and Zaversnik).

    Returns the order of removal, which is a degeneracy order, and turns `degrees` into core numbers.
    A degree may also count friends who are not listed, and who then stay to the end.
    Unless `file` is -1, the indices are read from that descriptor, a list at a time.
    """
    cdef int32_t[::1] fetched = np.empty(1 if file < 0 else 1 + degrees.max(initial=0), np.int32)
    cdef int32_t[::1] degree = degrees
    cdef int32_t people = degree.shape[0]
    counts = np.bincount(degrees, minlength=1)
    # `order` holds people by rising degree, and first[d] is where those of degree d start.
    cdef int32_t[::1] first = (np.cumsum(counts) - counts).astype(np.int32)
    cdef int32_t[::1] cursor = np.array(first)
    removal = np.empty(people, np.int32)
    cdef int32_t[::1] order = removal, place = np.empty(people, np.int32)
    cdef int32_t at, person, friend, front
    cdef const int32_t* friends
    cdef int64_t i, size
    with nogil:
        for person in range(people):
            place[person] = cursor[degree[person]]
            order[place[person]] = person
            cursor[degree[person]] += 1
        for at in range(people):
            if stopped(&control.state):
                break
            person = order[at]
            size = indptr[person + 1] - indptr[person]
            if file < 0:
                friends = &indices[indptr[person]]
            else:
                friends = read_list(file, indptr[person], size, &fetched[0])
            # The order may yet change, but seldom does.
            if file < 0 and people > PEOPLE_IN_CACHE and at + 8 < people:
                prefetch(&indptr[order[at + 8]])
                prefetch(&indices[indptr[order[at + 4]]])
                for i in range(indptr[order[at + 1]], indptr[order[at + 1] + 1]):
                    prefetch(&degree[indices[i]])
                    prefetch(&place[indices[i]])
            for i in range(size):
                friend = friends[i]
                if degree[friend] > degree[person]:
                    front = first[degree[friend]]
                    order[place[friend]], place[order[front]] = order[front], place[friend]
                    order[front], place[friend] = friend, front
                    first[degree[friend]] += 1
                    degree[friend] -= 1
    return removal


def h_indices(const int64_t[::1] indptr, const int32_t[::1] values):
    """For each row of a CSR of values from 0 up, the largest h such that h of them are at least h."""
    found = np.empty(indptr.shape[0] - 1, np.int32)
    cdef int32_t[::1] out = found, tally = np.empty(np.diff(indptr).max(initial=0) + 1, np.int32)
    cdef int64_t row, i, h, at_least
    with nogil:
        for row in range(out.shape[0]):
            h = indptr[row + 1] - indptr[row]
            memset(&tally[0], 0, (h + 1) * sizeof(int32_t))
            for i in range(indptr[row], indptr[row + 1]):
                tally[min(values[i], h)] += 1
            at_least = tally[h]
            while at_least < h:
                h -= 1
                at_least += tally[h]
            out[row] = h
    return found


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
    flatten(parent)
    return labels


def unite(int32_t[::1] parent, const int32_t[::1] some, const int32_t[::1] others):
    """Join the sets of each pair in a union-find forest, whose roots are their sets' lowest members."""
    cdef int64_t i
    cdef int32_t one, other
    with nogil:
        for i in range(some.shape[0]):
            one, other = find_root(&parent[0], some[i]), find_root(&parent[0], others[i])
            parent[max(one, other)] = min(one, other)


def flatten(int32_t[::1] parent):
    """Point each member of such a forest at its root."""
    cdef int64_t member
    with nogil:
        for member in range(parent.shape[0]):
            parent[member] = parent[parent[member]]
