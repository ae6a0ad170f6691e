/* Small graphs as bit matrices, and sets of their vertices as bitsets. */
#pragma once
#include <stdint.h>
#include <string.h>

#include "common/cpu.h"

typedef struct {
    int size, words;
    uint64_t *rows;  /* `size` rows of `words` words; symmetric, with an empty diagonal */
    int32_t *people; /* who each vertex is */
} matrix_t;

#define EACH_WORD(w) for (int w = 0; w < words; w++)
#define EACH_VERTEX(vertex, set)                    \
    EACH_WORD(w_)                                   \
    for (uint64_t bits_ = (set)[w_], vertex;        \
         bits_ && (vertex = 64 * w_ + lowest_bit(bits_), 1); bits_ &= bits_ - 1)

ALWAYS_INLINE int words_for(int size) { return (size + 63) / 64; }

ALWAYS_INLINE void fill_set(uint64_t *set, int size) {
    for (; size > 0; size -= 64) *set++ = size < 64 ? (1ull << size) - 1 : ~0ull;
}

ALWAYS_INLINE int count_common(const uint64_t *set, const uint64_t *other, int words) {
    int count = 0;
    EACH_WORD(w) count += popcount(set[w] & other[w]);
    return count;
}

ALWAYS_INLINE int count_set(const uint64_t *set, int words) { return count_common(set, set, words); }

ALWAYS_INLINE int is_empty(const uint64_t *set, int words) {
    uint64_t any = 0;
    EACH_WORD(w) any |= set[w];
    return !any;
}

/* The lowest vertex of a set that is not empty. Free of branches, which would be mispredicted. */
ALWAYS_INLINE unsigned first_vertex(const uint64_t *set, int words) {
    uint64_t word = set[words - 1];
    unsigned base = 64 * (words - 1);
    for (int w = words - 2; w >= 0; w--) {
        uint64_t empty = -(uint64_t)(set[w] == 0);
        word = set[w] | (word & empty);
        base = 64 * w + ((base - 64 * w) & empty);
    }
    return base + lowest_bit(word);
}

/* Swaps the off-diagonal quarters of every square of side 2 * `half` in a block of 64 by 64 bits. */
ALWAYS_INLINE void swap_quarters(uint64_t *block, int half, uint64_t low_columns) {
    for (int top = 0; top < 64; top += 2 * half)
        for (int row = top; row < top + half; row++) {
            uint64_t differing = (block[row] >> half ^ block[row + half]) & low_columns;
            block[row] ^= differing << half;
            block[row + half] ^= differing;
        }
}

ALWAYS_INLINE void transpose(uint64_t *block) {
    swap_quarters(block, 32, 0x00000000ffffffff);
    swap_quarters(block, 16, 0x0000ffff0000ffff);
    swap_quarters(block, 8, 0x00ff00ff00ff00ff);
    swap_quarters(block, 4, 0x0f0f0f0f0f0f0f0f);
    swap_quarters(block, 2, 0x3333333333333333);
    swap_quarters(block, 1, 0x5555555555555555);
}

/* Fills `to` with the graph induced on the vertices `order[0 .. to->size]`, numbered in that order.
 * Picking rows is cheap and picking columns is not, so it picks rows, transposes, and picks rows again.
 * `spare` has room for 64 * from->words words. */
ALWAYS_INLINE void induce(const matrix_t *from, const int32_t *order, const matrix_t *to, uint64_t *spare) {
    const int words = from->words, size = to->size, new_words = to->words;
    for (int band = 0; band < new_words; band++) {
        const int32_t *picked = order + 64 * band;
        int height = size - 64 * band < 64 ? size - 64 * band : 64;
        EACH_WORD(w) {
            uint64_t *block = spare + 64 * w;
            memset(block, 0, 64 * sizeof *block);
            for (int row = 0; row < height; row++) block[row] = from->rows[(size_t)picked[row] * words + w];
            transpose(block);
        }
        for (int row = 0; row < size; row++) to->rows[(size_t)row * new_words + band] = spare[order[row]];
    }
    for (int row = 0; row < size; row++) to->people[row] = from->people[order[row]];
}
