/* Sets of people with a bit for everyone, which join without repeats and read out in order. */
#ifndef PATH_BITS
#include <stdint.h>

#include "cpu.h"

enum { TAKE_SLACK = 16 }; /* places past the last person that `take_people` may write */

#define PATH_TEMPLATE "bit_set.h"
#include "each_path.h"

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

static int32_t *VARIANT(take_people)(uint64_t *set, int64_t words, int32_t *out) {
    for (int64_t word = 0; word < words; word++) {
        uint64_t left = set[word];
        if (!left) continue;
        set[word] = 0;
#if PATH_BITS == 512
        __m512i places = _mm512_set_epi32(15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0);
        for (int quarter = 0; quarter < 4; quarter++, left >>= 16) {
            __m512i people = _mm512_add_epi32(places, _mm512_set1_epi32(64 * word + 16 * quarter));
            _mm512_storeu_si512(out, _mm512_maskz_compress_epi32(left & 0xFFFF, people));
            out += popcount(left & 0xFFFF);
        }
#else
        for (; left; left &= left - 1) *out++ = 64 * word + lowest_bit(left);
#endif
    }
    return out;
}

#endif
