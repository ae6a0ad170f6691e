# Add up the weights of a node's links by the labels at their other ends.

from libc.stdint cimport int32_t, int64_t

from mrsocial.kernels.common.cpu cimport prefetch


# The arrays of a `Network`. Weights are positive, or NULL if all are 1.
cdef struct Links:
    const int64_t* indptr
    const int32_t* indices
    const float* weights
    const double* strengths

# `sums` is 0 except at the first `count` labels of `met`. Whoever reads a sum clears it.
# `met` has `network.tally_size` places.
cdef struct Tally:
    double* sums
    int32_t* met
    int64_t count

cdef struct Choice:
    int32_t label
    double weight  # of the links to it


cdef inline Links links_of(network) except *:
    # Valid for as long as `network` lives.
    cdef const int64_t[::1] indptr = network.links.indptr
    cdef const int32_t[::1] indices = network.links.indices
    cdef const float[::1] weights = network.weights
    cdef const double[::1] strengths = network.strengths
    cdef Links links = Links(&indptr[0], &indices[0], &weights[0], &strengths[0])
    if not weights.shape[0]:
        links.weights = NULL
    return links


cdef inline int32_t either(bint condition, int32_t one, int32_t other) noexcept nogil:
    # `one if condition else other` without a branch, for conditions that cannot be predicted.
    return other ^ (other ^ one) & -<int32_t>condition


cdef inline int32_t* spare_labels(Tally* tally) noexcept nogil:
    # Room for the label at the end of each of a node's links. Fetching them first overlaps the cache misses.
    return tally.met + tally.count


cdef inline void add_labels(Tally* tally, Links links, int32_t node) noexcept nogil:
    # Add up a node's links by the `spare_labels`.
    cdef const int32_t* labels = spare_labels(tally)
    cdef int64_t i, start = links.indptr[node], count = tally.count
    cdef int32_t label
    cdef double before
    for i in range(links.indptr[node + 1] - start):
        label = labels[i]
        before = tally.sums[label]
        tally.sums[label] = before + (links.weights[start + i] if links.weights else 1)
        tally.met[count] = label
        count += not before > 0
    tally.count = count


cdef inline void add_links(Tally* tally, Links links, int32_t node, const int32_t* labels) noexcept nogil:
    cdef const int32_t* ends = links.indices + links.indptr[node]
    cdef int32_t* fetched = spare_labels(tally)
    cdef int64_t i
    for i in range(links.indptr[node + 1] - links.indptr[node]):
        fetched[i] = labels[ends[i]]
        prefetch(tally.sums + fetched[i])
    add_labels(tally, links, node)


cdef inline double take(Tally* tally, int32_t label) noexcept nogil:
    cdef double weight = tally.sums[label]
    tally.sums[label] = 0
    return weight


cdef inline Choice take_best(
    Tally* tally, const double* totals, double price, int32_t fallback, double to_beat
) noexcept nogil:
    # The label whose sum most exceeds `price` times its total. It skips sums already taken, and clears all.
    cdef Choice best = Choice(fallback, 0)
    cdef double weight, gain
    cdef int64_t i
    for i in range(tally.count):
        weight = take(tally, tally.met[i])
        gain = weight - price * totals[tally.met[i]]
        if gain > to_beat and weight > 0:
            best, to_beat = Choice(tally.met[i], weight), gain
    tally.count = 0
    return best


cdef inline void prefetch_links(Links links, const int32_t* nodes, int64_t at, int64_t end) noexcept nogil:
    # Call before reading the links of `nodes[at]`. It takes 16 nodes at a time, so that their misses overlap.
    cdef int64_t i, first, last
    if at & 15:
        return
    for i in range(at + 16, min(at + 32, end)):
        prefetch(links.indptr + nodes[i])
        prefetch(links.strengths + nodes[i])
    for i in range(at, min(at + 16, end)):
        first, last = links.indptr[nodes[i]], links.indptr[nodes[i] + 1]
        prefetch(links.indices + first)
        prefetch(links.indices + (first + last) // 2)
        prefetch(links.indices + last)
        if links.weights:
            prefetch(links.weights + first)
            prefetch(links.weights + (first + last) // 2)
            prefetch(links.weights + last)
