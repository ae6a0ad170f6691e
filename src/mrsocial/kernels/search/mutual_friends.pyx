"""For each source, the people who stand on the most of its friends' lists.

Adding up those lists in a dense array is quadratic at a hub, whose list every friend would read. So each
source takes its longest lists first, and sources that start with the same lists are visited together, as in
a depth-first walk of a trie. A shared list stays in the counts for all of them, beside a ranking of the
best people so far. Someone who is on none of a source's other lists can only be among its best by being
near the top of that ranking. A source whose other lists cover much of the graph counts them all in bytes
instead, and scans those.

A score is a count and a person in one number, so that the higher score is the better suggestion.
"""

import numpy as np

from libc.stdint cimport INT32_MAX, INT32_MIN, UINT8_MAX, int32_t, int64_t, uint8_t
from libc.stdlib cimport free, qsort
from libc.string cimport memset

from mrsocial.kernels.common.buffer cimport Buffer, put, reserve
from mrsocial.kernels.common.control cimport Control, advance, claim, stopped
from mrsocial.kernels.common.cpu cimport prefetch

cdef enum:
    # A list is worth sharing if it is this many times as long as the ranking that a source needs of it.
    # Sources that need more have so many friends that there are few of them. On Slashdot 8 was slower.
    SHARED_RATIO = 32
    # In the time that it takes to add 1 to a byte, a scan passes about this many, and an entry that is
    # added to a wide count and taken out again costs about this many such steps. Measured on Slashdot.
    SCANNED_PER_STEP = 8
    WIDE_STEPS = 5
    SCAN_BLOCK = 64

cdef struct Lists:
    const int64_t* indptr
    const int32_t* indices

cdef struct Visit:
    int64_t* path  # the keys of the source's lists that are worth sharing, falling
    int32_t length
    int32_t common  # how much of the path the visit before has too
    int32_t source  # a place in `sources`
    int32_t needed  # how long a ranking must be to hold its best, after those whom it knows

# A shared list in the counts. Its ranking is `size` scores from `start` in the thread's buffer.
cdef struct Level:
    int64_t key
    int64_t start
    int64_t size

# The best scores so far, as a heap with the worst on top once it is full. The counts of those whom it
# holds are made negative, so that nobody enters twice.
cdef struct Best:
    int64_t* scores
    int64_t size
    int64_t room
    int64_t floor  # the score to beat

cdef struct Tally:
    int32_t* counts
    uint8_t* bytes  # counts for one source alone, all zero between sources
    int64_t byte_count  # whole blocks
    Level* levels
    int64_t depth
    Buffer rankings
    int64_t steps


cdef inline int64_t score_of(int64_t count, int32_t person) noexcept nogil:
    return count * (<int64_t>1 << 32) + INT32_MAX - person


cdef inline int32_t person_of(int64_t score) noexcept nogil:
    return INT32_MAX - (score & INT32_MAX)


def encode(people, counts):
    """The scores of these people with these counts."""
    return counts.astype(np.int64) << 32 | INT32_MAX - people


def decode(scores):
    """The people and the counts that these scores stand for."""
    return ~scores.astype(np.int32) & INT32_MAX, scores >> 32


cdef inline int64_t size_of(Lists lists, int32_t row) noexcept nogil:
    return lists.indptr[row + 1] - lists.indptr[row]


cdef inline int64_t key_of(Lists lists, int32_t row) noexcept nogil:
    # Orders the lists by length. `person_of` gives the row back.
    return score_of(size_of(lists, row), row)


cdef inline void sift_down(int64_t* heap, int64_t size, int64_t at, int64_t score) noexcept nogil:
    cdef int64_t child = 2 * at + 1
    while child < size:
        child += heap[min(child + 1, size - 1)] < heap[child]
        if score < heap[child]:
            break
        heap[at] = heap[child]
        at, child = child, 2 * child + 1
    heap[at] = score


cdef inline void make_heap(int64_t* scores, int64_t size) noexcept nogil:
    cdef int64_t at
    for at in range(size // 2 - 1, -1, -1):
        sift_down(scores, size, at, scores[at])


cdef inline void sort_heap(int64_t* heap, int64_t size) noexcept nogil:
    # The highest comes first.
    cdef int64_t end, last
    for end in range(size - 1, 0, -1):
        last, heap[end] = heap[end], heap[0]
        sift_down(heap, end, 0, last)


cdef int64_t admit(Best* best, int32_t* counts, int64_t score) noexcept nogil:
    # Takes a score above the floor, and returns the new floor.
    counts[person_of(score)] |= INT32_MIN
    if best.size == best.room:
        counts[person_of(best.scores[0])] &= INT32_MAX
        sift_down(best.scores, best.size, 0, score)
    else:
        best.scores[best.size] = score
        best.size += 1
        if best.size < best.room:
            return best.floor
        make_heap(best.scores, best.size)
    best.floor = best.scores[0]
    return best.floor


cdef void settle(Best* best, int32_t* counts) noexcept nogil:
    cdef int64_t i
    for i in range(best.size):
        counts[person_of(best.scores[i])] &= INT32_MAX
    if best.size < best.room:
        make_heap(best.scores, best.size)
    sort_heap(best.scores, best.size)


cdef inline void add_four(
    int32_t* counts, const int32_t* people, int32_t amount, int32_t* before
) noexcept nogil:
    # A list has no repeats, so all the loads can come before the stores, and their cache misses overlap.
    cdef int32_t a = people[0], b = people[1], c = people[2], d = people[3]
    before[0], before[1], before[2], before[3] = counts[a], counts[b], counts[c], counts[d]
    counts[a], counts[b] = before[0] + amount, before[1] + amount
    counts[c], counts[d] = before[2] + amount, before[3] + amount


cdef inline void add(Tally* tally, Lists lists, int32_t row, int32_t amount) noexcept nogil:
    cdef int32_t* counts = tally.counts
    cdef int64_t i = lists.indptr[row], end = lists.indptr[row + 1]
    cdef int32_t before[4]
    tally.steps += end - i
    while i + 4 <= end:
        add_four(counts, lists.indices + i, amount, before)
        i += 4
    for i in range(i, end):
        counts[lists.indices[i]] += amount


cdef inline void add_to_bytes(uint8_t* counts, Lists lists, int32_t row) noexcept nogil:
    # As in `add_four`, the loads come first.
    cdef const int32_t* people = lists.indices + lists.indptr[row]
    cdef const int32_t* end = lists.indices + lists.indptr[row + 1]
    cdef int32_t a, b, c, d
    cdef uint8_t at_a, at_b, at_c, at_d
    while end - people >= 4:
        a, b, c, d = people[0], people[1], people[2], people[3]
        at_a, at_b, at_c, at_d = counts[a], counts[b], counts[c], counts[d]
        counts[a], counts[b], counts[c], counts[d] = at_a + 1, at_b + 1, at_c + 1, at_d + 1
        people += 4
    while people < end:
        counts[people[0]] += 1
        people += 1


cdef inline void offer(Tally* tally, Best* best, Lists lists, int32_t row, int32_t taken) noexcept nogil:
    # Offers everyone on a list, and takes `taken` from their counts. A person's first offer is their best.
    cdef int32_t* counts = tally.counts
    cdef int64_t j, i = lists.indptr[row], end = lists.indptr[row + 1], floor = best.floor
    cdef int32_t person, count
    cdef int32_t before[4]
    tally.steps += end - i
    while i + 4 <= end:
        add_four(counts, lists.indices + i, -taken, before)
        # The list is sorted, so the first of the four would win any tie.
        if score_of(max(before[0], before[1], before[2], before[3]), lists.indices[i]) > floor:
            for j in range(4):
                if score_of(before[j], lists.indices[i + j]) > floor:
                    floor = admit(best, counts, score_of(before[j], lists.indices[i + j]))
        i += 4
    for i in range(i, end):
        person = lists.indices[i]
        count = counts[person]
        counts[person] = count - taken
        if score_of(count, person) > floor:
            floor = admit(best, counts, score_of(count, person))


cdef void offer_ranking(Tally* tally, Best* best) noexcept nogil:
    # Fills an empty `best` from the top of the deepest ranking, at the present counts.
    if not tally.depth:
        return
    cdef Level level = tally.levels[tally.depth - 1]
    cdef const int64_t* ranking = <int64_t*>tally.rankings.data + level.start
    cdef int64_t i = 0
    cdef int32_t person
    while i < level.size and best.size < best.room:
        person = person_of(ranking[i])
        if tally.counts[person] > 0:
            admit(best, tally.counts, score_of(tally.counts[person], person))
        i += 1
    tally.steps += i


cdef int push(Tally* tally, Lists lists, int64_t key, int64_t needed) except -1 nogil:
    cdef int64_t start = tally.rankings.size // sizeof(int64_t)
    reserve(&tally.rankings, needed * sizeof(int64_t))
    cdef Best best = Best(<int64_t*>tally.rankings.data + start, 0, needed, 0)
    add(tally, lists, person_of(key), 1)
    offer_ranking(tally, &best)
    offer(tally, &best, lists, person_of(key), 0)
    settle(&best, tally.counts)
    tally.levels[tally.depth] = Level(key, start, best.size)
    tally.rankings.size += best.size * sizeof(int64_t)
    tally.depth += 1
    return 0


cdef void pop(Tally* tally, Lists lists) noexcept nogil:
    tally.depth -= 1
    add(tally, lists, person_of(tally.levels[tally.depth].key), -1)
    tally.rankings.size = tally.levels[tally.depth].start * sizeof(int64_t)


cdef inline int64_t lowest_shared(const Tally* tally) noexcept nogil:
    # The key below which a source's lists are not yet in the counts.
    return tally.levels[tally.depth - 1].key if tally.depth else score_of(INT32_MAX, -1)


cdef bint is_worth_a_scan(const Tally* tally, Lists friends, Lists lists, int32_t source) noexcept nogil:
    # It also prefetches the lists, which either method then reads.
    cdef int64_t i, saved = 0, shared = lowest_shared(tally)
    cdef int32_t row
    for i in range(friends.indptr[source], friends.indptr[source + 1]):
        row = friends.indices[i]
        prefetch(lists.indices + lists.indptr[row])
        prefetch(lists.indices + lists.indptr[row + 1] - 1)
        saved += size_of(lists, row) * (WIDE_STEPS * (key_of(lists, row) < shared) - 1)
    return saved * SCANNED_PER_STEP > tally.byte_count and size_of(friends, source) <= UINT8_MAX


cdef void rank_by_scan(
    Tally* tally, Best* best, Lists friends, Lists lists, Lists known, int32_t source, int32_t oneself
) noexcept nogil:
    # Counts all the source's lists in bytes, and then reads and clears everyone's with vector instructions.
    cdef uint8_t* counts = tally.bytes
    cdef int64_t i, at, block
    cdef uint8_t highest, floor = 0
    for at in range(friends.indptr[source], friends.indptr[source + 1]):
        add_to_bytes(counts, lists, friends.indices[at])
        tally.steps += size_of(lists, friends.indices[at])
    counts[oneself] = 0
    for i in range(known.indptr[source], known.indptr[source + 1]):
        counts[known.indices[i]] = 0
    for block in range(tally.byte_count // SCAN_BLOCK):
        highest = 0
        for i in range(SCAN_BLOCK):
            highest = max(highest, counts[i])
        if highest > floor:
            for i in range(SCAN_BLOCK):
                if counts[i] > floor:
                    floor = admit(best, tally.counts, score_of(counts[i], block * SCAN_BLOCK + i)) >> 32
        memset(counts, 0, SCAN_BLOCK)
        counts += SCAN_BLOCK
    settle(best, tally.counts)
    tally.steps += tally.byte_count // SCANNED_PER_STEP


cdef void rank(
    Tally* tally, Best* best, Lists friends, Lists lists, Lists known, int32_t source, int32_t oneself
) noexcept nogil:
    cdef int64_t i, first = friends.indptr[source], end = friends.indptr[source + 1]
    cdef int64_t shared = lowest_shared(tally)
    cdef int32_t* counts = tally.counts
    for i in range(first, end):
        if key_of(lists, friends.indices[i]) < shared:
            add(tally, lists, friends.indices[i], 1)
    counts[oneself] |= INT32_MIN
    for i in range(known.indptr[source], known.indptr[source + 1]):
        counts[known.indices[i]] |= INT32_MIN
    offer_ranking(tally, best)
    for i in range(first, end):
        if key_of(lists, friends.indices[i]) < shared:
            offer(tally, best, lists, friends.indices[i], 1)
    settle(best, counts)
    counts[oneself] &= INT32_MAX
    for i in range(known.indptr[source], known.indptr[source + 1]):
        counts[known.indices[i]] &= INT32_MAX


cdef inline int32_t common_length(const Visit* one, const Visit* other) noexcept nogil:
    cdef int32_t at = 0
    while at < min(one.length, other.length) and one.path[at] == other.path[at]:
        at += 1
    return at


cdef int by_path(const void* left, const void* right) noexcept nogil:
    cdef const Visit* one = <const Visit*>left
    cdef const Visit* other = <const Visit*>right
    cdef int32_t at = common_length(one, other)
    if at < min(one.length, other.length):
        return -1 if one.path[at] > other.path[at] else 1
    return other.length - one.length if one.length != other.length else one.source - other.source


cdef Lists lists_of(csr) except *:
    # Valid for as long as `csr` lives.
    cdef const int64_t[::1] indptr = csr.indptr
    cdef const int32_t[::1] indices = csr.indices
    return Lists(&indptr[0], &indices[0])


cdef class MutualFriends:
    """The search for some sources' best, which any number of threads may `run` together after `plan`.

    A source's row of `friends` holds rows of `lists`, which list some of the `people` in rising order.
    Source `i` is the person `selves[i]`, who is left out with those on the source's row of `known`. Its best
    go, falling, to the start of `scores[slots[i]:slots[i + 1]]`, which must not be empty.
    """

    cdef object arrays  # keeps them alive
    cdef Lists friends, lists, known
    cdef const int32_t[::1] sources, selves
    cdef const int64_t[::1] slots
    cdef int64_t[::1] scores
    cdef int64_t people, longest_path
    cdef Buffer visits, paths

    def __init__(self, friends, lists, known, int64_t people, sources, selves, slots, scores):
        self.arrays, self.people = (friends, lists, known), people
        self.friends, self.lists, self.known = lists_of(friends), lists_of(lists), lists_of(known)
        self.sources, self.selves, self.slots, self.scores = sources, selves, slots, scores

    def __dealloc__(self):
        free(self.visits.data)
        free(self.paths.data)

    def plan(self, Control control):
        """Put the sources in the order of their paths."""
        cdef int64_t i, count = self.sources.shape[0], start = 0, with_path = 0
        reserve(&self.visits, count * sizeof(Visit))
        reserve(&self.paths, 0)
        cdef Visit* visits = <Visit*>self.visits.data
        with nogil:
            for i in range(count):
                if stopped(&control.state):
                    with gil:
                        return
                self.find_path(&visits[i], i)
            for i in range(count):
                visits[i].path = <int64_t*>self.paths.data + start
                start += visits[i].length
                if visits[i].length:
                    visits[with_path], visits[i] = visits[i], visits[with_path]
                    with_path += 1
            qsort(visits, with_path, sizeof(Visit), by_path)
            for i in range(1, with_path):
                visits[i].common = common_length(&visits[i - 1], &visits[i])

    cdef int find_path(self, Visit* visit, int32_t place) except -1 nogil:
        cdef int32_t source = self.sources[place]
        cdef int64_t i, key, length = 0
        cdef int64_t needed = self.slots[place + 1] - self.slots[place] + 1 + size_of(self.known, source)
        for i in range(self.friends.indptr[source], self.friends.indptr[source + 1]):
            if size_of(self.lists, self.friends.indices[i]) >= SHARED_RATIO * needed:
                key = key_of(self.lists, self.friends.indices[i])
                put(&self.paths, &key, sizeof(key))
                length += 1
        cdef int64_t* path = <int64_t*>(self.paths.data + self.paths.size) - length
        make_heap(path, length)
        sort_heap(path, length)
        visit[0] = Visit(NULL, length, 0, place, needed if length else 0)
        self.longest_path = max(self.longest_path, length)
        return 0

    def run(self, int64_t claimed, Control control):
        """Take `claimed` sources at a time until none is left. Returns how many entries of lists it read."""
        cdef int32_t[::1] counts = np.zeros(self.people, np.int32)
        cdef int64_t[:, ::1] levels = np.empty((self.longest_path + 1, 3), np.int64)
        cdef uint8_t[::1] small = np.zeros((self.people // SCAN_BLOCK + 1) * SCAN_BLOCK, np.uint8)
        cdef Tally tally = Tally(
            &counts[0], &small[0], small.shape[0], <Level*>&levels[0, 0], 0, Buffer(NULL, 0, 0), 0
        )
        cdef int64_t at = 0, end = 0, count = self.sources.shape[0]
        try:
            with nogil:
                while not stopped(&control.state):
                    if at == end:
                        at = claim(&control.state, claimed)
                        end = at + claimed
                    if at >= count:
                        break
                    self.visit(&tally, at)
                    at += 1
                    if at & 255 == 0:
                        advance(&control.state, 256)
        finally:
            free(tally.rankings.data)
        return tally.steps

    cdef int visit(self, Tally* tally, int64_t at) except -1 nogil:
        cdef const Visit* visits = <Visit*>self.visits.data
        cdef Visit visit = visits[at]
        cdef int64_t kept = 0, count = self.sources.shape[0]
        while kept < min(tally.depth, visit.length) and tally.levels[kept].key == visit.path[kept]:
            kept += 1
        while tally.depth > kept:
            pop(tally, self.lists)
        while at + 1 < count and tally.depth < visits[at + 1].common:
            push(tally, self.lists, visit.path[tally.depth], self.most_needed(at, tally.depth))
        cdef int64_t slot = self.slots[visit.source]
        cdef Best best = Best(&self.scores[slot], 0, self.slots[visit.source + 1] - slot, 0)
        cdef int32_t source = self.sources[visit.source], oneself = self.selves[visit.source]
        if is_worth_a_scan(tally, self.friends, self.lists, source):
            rank_by_scan(tally, &best, self.friends, self.lists, self.known, source, oneself)
        else:
            rank(tally, &best, self.friends, self.lists, self.known, source, oneself)
        return 0

    cdef int64_t most_needed(self, int64_t at, int64_t depth) noexcept nogil:
        # By this visit and by those after it that share its path beyond this depth.
        cdef const Visit* visits = <Visit*>self.visits.data
        cdef int64_t needed = visits[at].needed
        while at + 1 < self.sources.shape[0] and visits[at + 1].common > depth:
            at += 1
            needed = max(needed, visits[at].needed)
        return needed


def merge(
    const int64_t[::1] slots,
    int64_t[::1] scores,
    const int32_t[::1] rows,
    const int64_t[::1] indptr,
    const int64_t[::1] others,
):
    """Leave in the slots of each of these `rows` the best of its scores and of its list of `others`.

    Both are falling.
    """
    cdef int64_t i, start, out, mine, theirs
    with nogil:
        for i in range(rows.shape[0]):
            start = mine = slots[rows[i]]
            theirs = indptr[i]
            for _ in range(start, slots[rows[i] + 1]):
                if theirs < indptr[i + 1] and others[theirs] > scores[mine]:
                    theirs += 1
                else:
                    mine += 1
            # Those that stay are merged from the worst up, so that none is overwritten before it has moved.
            out = slots[rows[i] + 1]
            while theirs > indptr[i]:
                out -= 1
                if mine > start and scores[mine - 1] < others[theirs - 1]:
                    mine -= 1
                    scores[out] = scores[mine]
                else:
                    theirs -= 1
                    scores[out] = others[theirs]
