"""Split communities into connected groups, and contract groups into nodes.

Each function is called once on each thread. Threads claim whole communities or groups, which do not affect
one another, so the outcome does not depend on the threads.
"""

import numpy as np

from libc.stdint cimport int32_t, int64_t, uint8_t

from mrsocial.kernels.common.control cimport Control, claim, stopped
from mrsocial.kernels.communities.tally cimport (
    Links, Tally, add_labels, add_links, either, links_of, prefetch_links, spare_labels, take, take_best
)


def refine(
    network,
    const int32_t[::1] communities,
    const int64_t[::1] starts,
    const int32_t[::1] members,
    double scale,
    int32_t[::1] groups,
    double[::1] totals,
    Control control,
):
    """Let each node that is still alone join the group of its community that raises modularity most.

    `starts` and `members` list the communities. At first `groups` numbers the nodes, and `totals` holds their
    strengths. Nobody leaves a group of several, so groups are connected.
    """
    cdef Links links = links_of(network)
    cdef double[::1] sums = np.zeros(groups.shape[0])
    cdef int32_t[::1] met = np.empty(network.tally_size, np.int32)
    cdef uint8_t[::1] is_joined = np.zeros(groups.shape[0], np.uint8)
    cdef Tally tally = Tally(&sums[0], &met[0], 0)
    cdef int64_t community, at, i
    cdef int32_t node, group
    cdef const int32_t* ends
    cdef int32_t* labels
    with nogil:
        while (community := claim(&control.state, 1)) < starts.shape[0] - 1:
            for at in range(starts[community], starts[community + 1]):
                prefetch_links(links, &members[0], at, members.shape[0])
                node = members[at]
                if is_joined[node] or stopped(&control.state):
                    continue
                ends, labels = links.indices + links.indptr[node], spare_labels(&tally)
                for i in range(links.indptr[node + 1] - links.indptr[node]):
                    labels[i] = groups[either(communities[ends[i]] == community, ends[i], node)]
                add_labels(&tally, links, node)
                take(&tally, node)  # the links to other communities
                group = take_best(&tally, &totals[0], scale * links.strengths[node], node, 0).label
                if group != node:
                    groups[node], is_joined[group] = group, True
                    totals[group] += links.strengths[node]


def contract(
    network,
    const int32_t[::1] groups,
    const int64_t[::1] starts,
    const int32_t[::1] members,
    const int64_t[::1] runs,
    const int64_t[::1] places,
    int64_t[::1] sizes,
    int32_t[::1] indices,
    float[::1] weights,
    Control control,
):
    """List each group's links to other groups, and count them in `sizes`.

    `starts` and `members` list the groups. The lists of groups `runs[r]` to `runs[r + 1]` go end to end into
    `indices` and `weights`, from `places[r]` on.
    """
    cdef Links links = links_of(network)
    cdef double[::1] sums = np.zeros(sizes.shape[0])
    cdef int32_t[::1] met = np.empty(network.tally_size, np.int32)
    cdef Tally tally = Tally(&sums[0], &met[0], 0)
    cdef int64_t run, group, at, first, place
    with nogil:
        while (run := claim(&control.state, 1)) < runs.shape[0] - 1 and not stopped(&control.state):
            place = places[run]
            for group in range(runs[run], runs[run + 1]):
                tally.count, first = 0, place
                sums[group] = 1  # so that the group is not among those that it meets
                for at in range(starts[group], starts[group + 1]):
                    prefetch_links(links, &members[0], at, members.shape[0])
                    add_links(&tally, links, members[at], &groups[0])
                sums[group] = 0
                for at in range(tally.count):
                    indices[place], weights[place] = met[at], <float>take(&tally, met[at])
                    place += 1
                sizes[group] = place - first
