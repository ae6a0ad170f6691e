"""Find the people who need no search of their own for betweenness: those in trees, and twins."""

import numpy as np

from libc.stdint cimport int32_t, int64_t, uint8_t

from mrsocial.kernels.common.control cimport Control, stopped


def fold_trees(const int64_t[::1] indptr, const int32_t[::1] indices, Control control):
    """Fold each person with one friend into that friend, until nobody has just one.

    Returns each person's friends left, the size of their tree with themselves, and the sum of the squared
    sizes of its branches.
    """
    degrees = np.diff(indptr)
    sizes, squares = np.ones_like(degrees), np.zeros_like(degrees)
    cdef int64_t[::1] left = degrees, size = sizes, square = squares
    cdef int64_t person, leaf, arc
    with nogil:
        for person in range(left.shape[0]):
            leaf = person
            while left[leaf] == 1 and not stopped(&control.state):
                arc = indptr[leaf]
                while left[indices[arc]] == 0:
                    arc += 1
                left[leaf] = 0
                left[indices[arc]] -= 1
                size[indices[arc]] += size[leaf]
                square[indices[arc]] += size[leaf] * size[leaf]
                leaf = indices[arc]
    return degrees, sizes, squares


def are_twins(const int64_t[::1] indptr, const int32_t[::1] indices, const int32_t[::1] others):
    """Whether each person has the same friends as their entry of `others`, apart from each other."""
    answers = np.ones(others.shape[0], np.uint8)
    cdef uint8_t[::1] same = answers
    cdef int32_t person, other
    cdef int64_t own, theirs, own_end, their_end
    with nogil:
        for person in range(others.shape[0]):
            other = others[person]
            own, theirs = indptr[person], indptr[other]
            own_end, their_end = indptr[person + 1], indptr[other + 1]
            while other != person:
                own += own < own_end and indices[own] == other
                theirs += theirs < their_end and indices[theirs] == person
                if own == own_end or theirs == their_end or indices[own] != indices[theirs]:
                    same[person] = own == own_end and theirs == their_end
                    break
                own, theirs = own + 1, theirs + 1
    return answers.view(np.bool_)
