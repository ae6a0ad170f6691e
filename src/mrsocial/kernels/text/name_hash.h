/* A fixed hash of a name. It decides the name's partition, so it is the same on every machine. */
#pragma once
#include <stdint.h>
#include <string.h>

#if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "mrsocial's kernels need a little-endian CPU"
#endif

static inline uint64_t load_word(const uint8_t *at, int size) {
    uint64_t word = 0;
    memcpy(&word, at, size);
    return word;
}

static inline uint64_t fold(uint64_t a, uint64_t b) {
    __uint128_t product = (__uint128_t)a * b;
    return (uint64_t)product ^ (uint64_t)(product >> 64);
}

/* Among names of one size up to 8 bytes the key is unique; of a longer name it is a hash.
 * No byte outside the name is read. */
static inline uint64_t name_key(const uint8_t *name, int64_t size) {
    if (size < 4) return size ? name[0] | name[size >> 1] << 8 | name[size - 1] << 16 : 0;
    if (size <= 8) return load_word(name, 4) | load_word(name + size - 4, 4) << 32;
    uint64_t key = 0x243F6A8885A308D3;
    for (int64_t at = 0; at + 8 < size; at += 8) key = fold(key ^ load_word(name + at, 8), 0xD6E8FEB86659FD93);
    return key ^ load_word(name + size - 8, 8);
}

static inline uint64_t key_hash(uint64_t key, int64_t size) {
    return fold(fold(key ^ 0x13198A2E03707344, 0xD6E8FEB86659FD93) + size, 0x9E3779B97F4A7C15);
}

/* For names of more than 8 bytes whose keys agree, so that there is no use in stopping early. */
static inline int same_long_name(const uint8_t *a, const uint8_t *b, int64_t size) {
    uint64_t differs = load_word(a + size - 8, 8) ^ load_word(b + size - 8, 8);
    for (int64_t at = 0; at + 8 < size; at += 8) differs |= load_word(a + at, 8) ^ load_word(b + at, 8);
    return !differs;
}
