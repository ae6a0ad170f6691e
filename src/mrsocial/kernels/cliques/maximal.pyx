"""List or count maximal cliques, a neighbourhood at a time. The search is in clique_search.h."""

import numpy as np

from libc.stdint cimport INT64_MAX, int32_t, int64_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memcpy, memset

from mrsocial.kernels.common.buffer cimport SPARE, Buffer, NameText, copy_name, name_text, reserve, take_bytes
from mrsocial.kernels.common.control cimport Control, advance, claim, control_t, stopped
from mrsocial.kernels.common.cpu cimport chosen_path, flip_bit, lowest_bit, prefetch
from mrsocial.kernels.common.csr cimport PEOPLE_IN_CACHE, prefetch_rows
from mrsocial.kernels.cliques.neighbourhood cimport HINT_MASK, Columns, columns_after, link_members


cdef extern from "cliques/clique_search.h" nogil:
    enum:
        RUNNING
        TOO_HEAVY
        FAILED
    ctypedef uint64_t count_t "unsigned __int128"
    ctypedef struct search_t:
        const uint64_t* matrix
        int32_t columns, rows, words, own_column, share, shares, min_size
        int64_t nodes_left
        int state
        const control_t* control
        count_t* counts
        void (*report)(search_t* search, const uint64_t* clique) noexcept nogil
        void* context
    void search_cliques(search_t* search, int path)

cdef enum:
    BLOCK_BYTES = 1 << 19
    MOST_HELD_BYTES = 1 << 23  # of output from a search that may yet exceed its budget and be discarded
    PEOPLE_PER_CLAIM = 16


cdef class Neighbourhoods:
    """Builds one person's bit matrix at a time, from the CSRs of later and of earlier friends."""

    cdef const int64_t[::1] later_indptr, earlier_indptr
    cdef const int32_t[::1] later_indices, earlier_indices
    cdef int32_t[::1] column  # each member's, and -1 for everyone else
    cdef int32_t[::1] members, hits
    cdef uint8_t hints[HINT_MASK + 1]
    cdef Buffer matrix

    def __init__(self, later, earlier):
        self.later_indptr, self.later_indices = later
        self.earlier_indptr, self.earlier_indices = earlier
        self.column = np.full(later.rows, -1, np.int32)
        self.members, self.hits = np.empty((2, later.sizes.max(initial=0) + 1), np.int32)

    def __dealloc__(self):
        free(self.matrix.data)

    cdef uint64_t* add_rows(self, int64_t words) except NULL nogil:
        reserve(&self.matrix, 8 * words)
        self.matrix.size += 8 * words
        return <uint64_t*>memset(self.matrix.data + self.matrix.size - 8 * words, 0, 8 * words)

    cdef void prefetch_next(self, int32_t next, int32_t after_next) noexcept nogil:
        # Prefetches the adjacency lists for the next build, and the `indptr` entries for the one after.
        cdef const int64_t* indptr = &self.later_indptr[0]
        cdef const int64_t* earlier = &self.earlier_indptr[0]
        cdef const int32_t* indices = &self.later_indices[0]
        cdef int64_t at
        for at in range(indptr[after_next], min(indptr[after_next + 1], indptr[after_next] + 16)):
            prefetch(indptr + indices[at])
        for at in range(earlier[after_next], min(earlier[after_next + 1], earlier[after_next] + 16)):
            prefetch(indptr + self.earlier_indices[at])
        prefetch_rows(indptr, indices, indices + indptr[next], 0, indptr[next + 1] - indptr[next])
        prefetch_rows(
            indptr, indices, &self.earlier_indices[earlier[next]], 0, earlier[next + 1] - earlier[next]
        )

    cdef int build(self, int32_t person, search_t* search) except -1 nogil:
        # Returns 0, with the matrix unfinished, if an earlier friend knows every later one.
        cdef const int32_t* later = &self.later_indices[self.later_indptr[person]]
        cdef int32_t size = self.later_indptr[person + 1] - self.later_indptr[person]
        cdef int32_t i, j, count = 0, words = size // 64 + 1
        cdef const int32_t* earlier = &self.earlier_indices[self.earlier_indptr[person]]
        cdef int64_t at, earlier_size = self.earlier_indptr[person + 1] - self.earlier_indptr[person]
        cdef uint64_t* bits
        cdef uint8_t* hints = &self.hints[0] if self.column.shape[0] > PEOPLE_IN_CACHE else NULL
        cdef Columns columns = Columns(
            &self.later_indptr[0], &self.later_indices[0], &self.column[0], &self.hits[0], hints
        )
        search.columns, search.words, search.own_column = size + 1, words, 0
        for i in range(size):  # columns are in name order
            self.column[later[i]], self.hints[later[i] & HINT_MASK] = i + (later[i] > person), 1
            self.members[i + (later[i] > person)] = later[i]
            search.own_column += later[i] < person
        self.members[search.own_column] = person
        self.matrix.size = 0
        self.add_rows(<int64_t>search.columns * words)
        for at in range(earlier_size):
            if hints:
                prefetch_rows(columns.indptr, columns.indices, earlier, at, earlier_size)
            count = columns_after(columns, earlier[at])
            if count == size:
                break
            if count:
                bits = self.add_rows(words)
                for j in range(count):
                    flip_bit(bits, self.hits[j])
        bits = <uint64_t*>self.matrix.data
        if count < size:
            link_members(columns, later, size, bits, words)
        for i in range(size):
            self.column[later[i]], self.hints[later[i] & HINT_MASK] = -1, 0
        search.matrix, search.rows = bits, self.matrix.size // (8 * words)
        return count < size

    def export(self, int32_t person):
        """The members, the person's column and the matrix of a neighbourhood that has cliques."""
        cdef search_t search
        self.build(person, &search)
        matrix = np.frombuffer(self.matrix.data[:self.matrix.size], np.uint64)
        return np.array(self.members[:search.columns]), search.own_column, matrix.reshape(-1, search.words)


cdef class Finder:
    """One thread's searches. It passes blocks of lines to `emit` or, without that, counts.

    With a `Packing`, the lines are packed.
    """

    cdef search_t search
    cdef int path
    cdef object emit, names, error
    cdef NameText text
    cdef const uint32_t[::1] codes
    cdef uint32_t[::1] column_codes
    cdef int code_width  # 0 where lines hold names
    cdef const int32_t* members
    cdef int64_t longest_line
    cdef bint budgeted  # the search may be abandoned, so its cliques are held back
    cdef Buffer lines, held_counts
    cdef uint64_t[:, ::1] totals  # two words to a count

    def __init__(self, names, int32_t min_size, int32_t largest, emit, packing=None):
        self.path, self.emit, self.names, self.text = chosen_path(), emit, names, name_text(names)
        self.search.min_size, self.search.report, self.search.context = min_size, report, <void*>self
        self.totals = np.zeros((largest + 1, 2), np.uint64)
        if packing:
            self.codes, self.code_width = packing.codes, packing.width
            self.column_codes = np.empty(largest, np.uint32)
        if emit is None:
            reserve(&self.held_counts, sizeof(count_t) * (largest + 1))
            self.search.counts = <count_t*>self.held_counts.data

    def __dealloc__(self):
        free(self.lines.data)
        free(self.held_counts.data)

    cdef int solve(self, const int32_t* members, int64_t budget) except -1 nogil:
        # Returns 0, having kept nothing, if the search outgrew its budget.
        cdef search_t* search = &self.search
        cdef int64_t before = self.lines.size
        cdef int32_t i
        self.members, self.budgeted, search.nodes_left = members, budget != 0, budget if budget else INT64_MAX
        self.longest_line = 0
        if search.counts:
            memset(search.counts, 0, sizeof(count_t) * (search.columns + 1))
        elif self.code_width:
            self.longest_line = self.code_width * <int64_t>search.columns + 1
            for i in range(search.columns):
                self.column_codes[i] = self.codes[members[i]]
        else:
            for i in range(search.columns):
                self.longest_line += self.text.offsets[members[i] + 1] - self.text.offsets[members[i]]
        search_cliques(search, self.path)
        if search.state == FAILED:
            with gil:
                raise self.error or MemoryError()
        if search.state == TOO_HEAVY:
            self.lines.size = before
            return 0
        if search.counts:
            for i in range(search.min_size, search.columns + 1):
                (<count_t*>&self.totals[i, 0])[0] += search.counts[i]
        elif self.lines.size >= BLOCK_BYTES:
            with gil:
                self.flush()
        return 1

    cdef void make_room(self) noexcept with gil:
        # No exception can pass through the search, so one is kept until that has ended.
        try:
            if not self.budgeted:
                self.flush()
            elif self.lines.size >= MOST_HELD_BYTES:
                self.search.state = TOO_HEAVY
            reserve(&self.lines, BLOCK_BYTES + self.longest_line)
        except BaseException as error:
            self.error, self.search.state = error, FAILED

    cdef void write(self, const uint64_t* clique) noexcept nogil:
        if self.lines.size + self.longest_line + SPARE > self.lines.room:
            self.make_room()
        if self.search.state != RUNNING:
            return
        cdef uint8_t* out = self.lines.data + self.lines.size
        cdef const int32_t* members = self.members
        cdef NameText text = self.text
        cdef uint64_t left
        cdef int64_t word, column, width = self.code_width
        cdef const uint32_t* codes = &self.column_codes[0] if width else NULL
        for word in range(self.search.words):
            left = clique[word]
            while left:
                column = 64 * word + lowest_bit(left)
                if width:
                    memcpy(out, codes + column, sizeof(uint32_t))
                    out += width
                else:
                    out += copy_name(out, text, members[column], c'\t')
                left &= left - 1
        out += width != 0  # a name's tab makes way for the newline
        (out - 1)[0] = c'\n'
        self.lines.size = out - self.lines.data

    def flush(self):
        if self.lines.size:
            self.emit(take_bytes(&self.lines))

    def counts(self):
        """How many cliques were counted, by size."""
        totals = np.asarray(self.totals)
        return {size: high << 64 | low for size, (low, high) in enumerate(totals.tolist()) if low or high}

    def search_people(
        self, Neighbourhoods source, const int32_t[::1] people, int64_t budget, Control control
    ):
        """Find the cliques that start at people claimed from this list, who each have a later friend.

        With a `budget` of search nodes, returns those who need more; none of their cliques is kept.
        """
        cdef int64_t first = 0, count = 1, i
        heavy = []
        self.search.control, self.search.share, self.search.shares = &control.state, 0, 1
        with nogil:
            while first < people.shape[0] and not stopped(&control.state):
                first = claim(&control.state, count)
                for i in range(first, min(first + count, people.shape[0])):
                    if i + 2 < people.shape[0] and source.column.shape[0] > PEOPLE_IN_CACHE:
                        source.prefetch_next(people[i + 1], people[i + 2])
                    if source.build(people[i], &self.search) and not self.solve(&source.members[0], budget):
                        with gil:
                            heavy.append(people[i])
                advance(&control.state, count)
                # The list starts with the largest neighbourhoods, which are shared out one by one.
                count = PEOPLE_PER_CLAIM if self.search.columns < 24 else 1
        return heavy

    def search_share(
        self, const int32_t[::1] members, int32_t own_column, const uint64_t[:, ::1] matrix, share, shares,
        Control control,
    ):
        """Search one share of an exported neighbourhood."""
        self.search.control, self.search.share, self.search.shares = &control.state, share, shares
        self.search.matrix = &matrix[0, 0]
        self.search.rows, self.search.words = matrix.shape[0], matrix.shape[1]
        self.search.columns, self.search.own_column = members.shape[0], own_column
        with nogil:
            self.solve(&members[0], 0)


cdef void report(search_t* search, const uint64_t* clique) noexcept nogil:
    (<Finder>search.context).write(clique)
