/* Bitsets of people: a union has no duplicates, and its members come out sorted. */
#ifndef PATH_BITS
#include <stdint.h>

#include "common/cpu.h"

enum { TAKE_SLACK = 16 }; /* places past the last person that `take_people` may write */

#define PATH_TEMPLATE "search/bit_set.h"
#include "common/each_path.h"

static inline void add_people(uint64_t *set, const int32_t *people, int64_t count) {
    for (int64_t i = 0; i < count; i++) set[people[i] >> 6] |= 1ULL << (people[i] & 63);
}

static inline void add_set(uint64_t *set, const uint64_t *other, int64_t words, int path) {
    FOR_PATH(path, add_set)(set, other, words);
}

/* Empties a set into a sorted list, and returns its length. */
static inline int64_t take_people(uint64_t *set, int64_t words, int32_t *out, int path) {
    return FOR_PATH(path, take_people)(set, words, out) - out;
}

#else /* what is compiled once per vector path */

static void VARIANT(add_set)(uint64_t *restrict set, const uint64_t *restrict other, int64_t words) {
    for (int64_t word = 0; word < words; word++) set[word] |= other[word];
}

ALWAYS_INLINE int32_t *VARIANT(put_people)(uint64_t bits, int32_t first, int32_t *out) {
#if PATH_BITS == 512
    __m512i people = _mm512_set_epi32(15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0);
    people = _mm512_add_epi32(people, _mm512_set1_epi32(first));
    for (int quarter = 0; quarter < 4; quarter++, bits >>= 16) {
        _mm512_storeu_si512(out, _mm512_maskz_compress_epi32(bits & 0xFFFF, people));
        out += popcount(bits & 0xFFFF);
        people = _mm512_add_epi32(people, _mm512_set1_epi32(16));
    }
#else
    for (; bits; bits &= bits - 1) *out++ = first + lowest_bit(bits);
#endif
    return out;
}

/* Finds the words in use 64 at a time, since a branch on each word would often be mispredicted. */
static int32_t *VARIANT(take_people)(uint64_t *set, int64_t words, int32_t *out) {
    for (int64_t first = 0; first < words; first += 64) {
        uint64_t in_use = 0;
        int64_t count = words - first < 64 ? words - first : 64;
        for (int64_t at = 0; at < count; at++) in_use |= (uint64_t)(set[first + at] != 0) << at;
        for (; in_use; in_use &= in_use - 1) {
            int64_t word = first + lowest_bit(in_use);
            out = VARIANT(put_people)(set[word], 64 * word, out);
            set[word] = 0;
        }
    }
    return out;
}

#endif
