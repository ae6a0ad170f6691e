"""Lower bounds on people's sums of distances, each in one pass over the graph."""

import numpy as np

from libc.stdint cimport int32_t, int64_t

from mrsocial.kernels.control cimport Control, stopped


def longer_walks(
    const int64_t[::1] indptr,
    const int32_t[::1] indices,
    const int64_t[::1] walks,
    const int64_t[::1] turning_back,
    Control control,
):
    """For each person, the sum of their friends' `walks`, less their own `turning_back`."""
    longer = np.empty(walks.shape[0], np.int64)
    cdef int64_t[::1] out = longer
    cdef int64_t person, i, total
    with nogil:
        for person in range(walks.shape[0]):
            if stopped(&control.state):
                break
            total = -turning_back[person]
            for i in range(indptr[person], indptr[person + 1]):
                total += walks[indices[i]]
            out[person] = total
    return longer


def spread(
    const int64_t[::1] indptr,
    const int32_t[::1] indices,
    const int32_t[::1] seeds,
    int64_t size,
    int64_t limit,
    int64_t[::1] bounds,
    Control control,
):
    """Pass the seeds' bounds on from friend to friend, for as long as they exceed `limit`.

    A step brings at most `size` - 1 people of the component nearer and leaves one behind. The seeds
    come by falling bound; merging them with the queue, which falls too, raises nobody twice.
    """
    cdef int32_t[::1] queue = np.empty(size, np.int32)
    cdef int64_t[::1] seed_bounds = np.asarray(bounds)[seeds]
    cdef int64_t i, passed_on, seed = 0, head = 0, tail = 0
    cdef int32_t person
    with nogil:
        while (seed < seeds.shape[0] or head < tail) and not stopped(&control.state):
            if head == tail or seed < seeds.shape[0] and seed_bounds[seed] > bounds[queue[head]]:
                person, passed_on = seeds[seed], seed_bounds[seed]
                seed += 1
            else:
                person, passed_on = queue[head], bounds[queue[head]]
                head += 1
            passed_on -= size - 2
            if passed_on > limit:
                for i in range(indptr[person], indptr[person + 1]):
                    if bounds[indices[i]] < passed_on:
                        bounds[indices[i]], queue[tail] = passed_on, indices[i]
                        tail += 1
