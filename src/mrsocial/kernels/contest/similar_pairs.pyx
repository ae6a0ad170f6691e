"""The pairs with the most common interests among people who are near each other."""

import numpy as np

from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free

from mrsocial.kernels.common.buffer cimport Buffer, reserve, take_bytes
from mrsocial.kernels.common.control cimport Control, stopped
from mrsocial.kernels.contest.hops cimport Search


cdef struct Pair:
    int32_t common
    int32_t first
    int32_t second


cdef inline bint is_worse(Pair a, Pair b) noexcept nogil:
    if a.common != b.common:
        return a.common < b.common
    return a.first > b.first if a.first != b.first else a.second > b.second


cdef class BestPairs:
    """The best `k` pairs offered so far, in a heap with the worst on top."""

    cdef Buffer memory
    cdef Pair* heap
    cdef int64_t size, k

    def __dealloc__(self):
        free(self.memory.data)

    cdef inline bint would_take(self, Pair pair) noexcept nogil:
        return self.size < self.k or is_worse(self.heap[0], pair)

    cdef int take(self, Pair pair) except -1 nogil:
        cdef int64_t at = 0, child
        if self.size < self.k:
            reserve(&self.memory, sizeof(Pair))
            self.memory.size += sizeof(Pair)
            self.heap, at = <Pair*>self.memory.data, self.size
            self.size += 1
            while at and is_worse(pair, self.heap[(at - 1) // 2]):
                self.heap[at] = self.heap[(at - 1) // 2]
                at = (at - 1) // 2
        else:
            while 2 * at + 1 < self.size:
                child = 2 * at + 1
                child += child + 1 < self.size and is_worse(self.heap[child + 1], self.heap[child])
                if not is_worse(self.heap[child], pair):
                    break
                self.heap[at] = self.heap[child]
                at = child
        self.heap[at] = pair
        return 0


def best_pairs(
    Search search,
    const int32_t[::1] members,
    interests,
    followers,
    int64_t k,
    int64_t limit,
    Control control,
):
    """Rows of (common interests, first, second), unordered, for the best `k` > 0 pairs within `limit` hops.

    `members` are people in rising order. `interests` lists each member's tags and `followers`
    each tag's members, in rising order; these and the result give a member by position.
    """
    cdef const int64_t[::1] tag_indptr = interests.indptr, follower_indptr = followers.indptr
    cdef const int32_t[::1] tags = interests.indices, listed = followers.indices
    # Members are visited in order, so each tag's list is needed only from a rising cursor on.
    cdef int64_t[::1] cursor = np.array(follower_indptr)
    cdef int32_t[::1] common = np.zeros(members.shape[0], np.int32)
    cdef int32_t[::1] touched = np.empty(members.shape[0] + 1, np.int32)
    positions = np.full(search.indptr.shape[0], -1, np.int32)
    positions[members] = np.arange(members.shape[0])
    cdef int32_t[::1] position = positions
    cdef BestPairs best = BestPairs()
    best.k = k
    cdef int32_t first, second, tag, count
    cdef int64_t i, j
    cdef Pair pair
    with nogil:
        for first in range(members.shape[0]):
            if stopped(&control.state):
                break
            for i in range(tag_indptr[first], tag_indptr[first + 1]):
                cursor[tags[i]] += 1
            if not best.would_take(Pair(tag_indptr[first + 1] - tag_indptr[first], first, first)):
                continue
            count = 0
            for i in range(tag_indptr[first], tag_indptr[first + 1]):
                tag = tags[i]
                for j in range(cursor[tag], follower_indptr[tag + 1]):
                    second = touched[count] = listed[j]
                    count += common[second] == 0
                    common[second] += 1
            search.start_at(members[first])
            if best.size < k:
                # Pairs with nothing in common count only until the heap is full: later ones lose every tie.
                search.reach_all(limit)
                for i in range(search.near.size):
                    second = position[search.near.people[i]]
                    if second > first and best.would_take(Pair(common[second], first, second)):
                        best.take(Pair(common[second], first, second))
            else:
                for i in range(count):
                    pair = Pair(common[touched[i]], first, touched[i])
                    if best.would_take(pair) and search.hops_to(members[pair.second], limit) >= 0:
                        best.take(pair)
            for i in range(count):
                common[touched[i]] = 0
    return np.frombuffer(take_bytes(&best.memory), np.int32).reshape(-1, 3)
