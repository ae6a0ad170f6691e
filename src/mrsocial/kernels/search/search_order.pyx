"""Orders of people that make breadth-first searches quick."""

import numpy as np

from libc.stdint cimport int32_t, int64_t, uint8_t

from mrsocial.kernels.common.control cimport Control, stopped


def renumbered(
    const int64_t[::1] indptr,
    const int32_t[::1] indices,
    const int32_t[::1] order,
    const int32_t[::1] place,
    const int64_t[::1] new_indptr,
    Control control,
):
    """The CSR's indices when person `order[i]` is numbered i. Filling rows in that order sorts them."""
    new_indices = np.empty(indices.shape[0], np.int32)
    cdef int32_t[::1] out = new_indices
    cdef int64_t[::1] cursor = np.asarray(new_indptr)[place]
    cdef int32_t number
    cdef int64_t i
    with nogil:
        for number in range(order.shape[0]):
            if stopped(&control.state):
                break
            for i in range(indptr[order[number]], indptr[order[number] + 1]):
                out[cursor[indices[i]]] = number
                cursor[indices[i]] += 1
    return new_indices


def by_locality(
    const int64_t[::1] indptr,
    const int32_t[::1] indices,
    const int32_t[::1] seeds,
    int64_t size,
    Control control,
):
    """Gather the seeds into balls of the graph that hold about `size` of them each.

    Returns the seeds, ball by ball, and for each the seed that its ball grew from.
    """
    cdef int32_t people = indptr.shape[0] - 1, seed, other
    gathered = np.empty((2, seeds.shape[0] + 1), np.int32)
    cdef int32_t[:, ::1] out = gathered
    cdef int32_t[::1] queue = np.empty(people, np.int32)
    cdef uint8_t[::1] wanted = np.zeros(people, np.uint8), taken = np.zeros(people, np.uint8)
    cdef int64_t at, i, head, tail, count = 0, full_at
    with nogil:
        for at in range(seeds.shape[0]):
            wanted[seeds[at]] = True
        for at in range(seeds.shape[0]):
            seed = seeds[at]
            if taken[seed]:
                continue
            queue[0], taken[seed] = seed, True
            head, tail, full_at = 0, 1, (count // size + 1) * size
            out[0, count] = out[1, count] = seed
            count += 1
            while head < tail and count < full_at and not stopped(&control.state):
                for i in range(indptr[queue[head]], indptr[queue[head] + 1]):
                    other = indices[i]
                    if not taken[other]:
                        queue[tail], taken[other] = other, True
                        out[0, count], out[1, count] = other, seed
                        tail += 1
                        count += wanted[other]
                head += 1
    return gathered[0, :count], gathered[1, :count]
