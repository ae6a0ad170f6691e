/* The vector paths, and bit operations that compile to one instruction on each. */
#pragma once
#include <stdint.h>

enum { PATH_PORTABLE, PATH_AVX2, PATH_AVX512 };

#if defined(__x86_64__)
#include <immintrin.h>
#define HAVE_VECTOR_PATHS 1
/* The variant, for `path`, of a function that each_path.h compiled. */
#define FOR_PATH(path, name) \
    ((path) == PATH_AVX512 ? name##_avx512 : (path) == PATH_AVX2 ? name##_avx2 : name##_portable)
#else
#define FOR_PATH(path, name) name##_portable
#endif

#define ALWAYS_INLINE static inline __attribute__((always_inline))

/* Without the empty statement, GCC finds that a function which only prefetches does nothing, and drops it. */
ALWAYS_INLINE void prefetch(const void *address) {
    __builtin_prefetch(address);
    __asm__ volatile("");
}

#define popcount(word) __builtin_popcountll(word)
#define lowest_bit(word) __builtin_ctzll(word)
#define has_bit(set, bit) ((set)[(bit) >> 6] >> ((bit) & 63) & 1)
#define flip_bit(set, bit) ((set)[(bit) >> 6] ^= 1ULL << ((bit) & 63))

static inline int best_path(void) {
#ifdef HAVE_VECTOR_PATHS
#define HAS(feature) __builtin_cpu_supports(feature)
    if (HAS("avx2") && HAS("bmi") && HAS("bmi2") && HAS("popcnt")) {
        int wide = HAS("avx512f") && HAS("avx512bw") && HAS("avx512dq") && HAS("avx512vl");
        return wide && HAS("avx512vpopcntdq") ? PATH_AVX512 : PATH_AVX2;
    }
#undef HAS
#endif
    return PATH_PORTABLE;
}
