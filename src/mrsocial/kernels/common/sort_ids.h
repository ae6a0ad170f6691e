/* Sorts person numbers. */
#pragma once
#include <stdint.h>
#include <string.h>

/* Below this, clearing and summing a radix pass's 256 counts costs more than insertion. */
#define INSERTION_LIMIT 40

/* `spare` has room for `size` ids. */
static inline void sort_ids(int32_t *ids, int64_t size, int32_t *spare) {
    if (size <= INSERTION_LIMIT) {
        for (int64_t i = 1, j; i < size; i++) {
            int32_t id = ids[i];
            for (j = i; j > 0 && ids[j - 1] > id; j--) ids[j] = ids[j - 1];
            ids[j] = id;
        }
        return;
    }
    uint32_t varying = 0, unsorted = 0;
    for (int64_t i = 1; i < size; i++) {
        varying |= ids[i] ^ ids[0];
        unsorted |= ids[i] < ids[i - 1];
    }
    if (!unsorted) return;
    int32_t *from = ids, *to = spare;
    for (int shift = 0; shift < 32 && varying >> shift; shift += 8) {
        int64_t starts[257] = {0};
        for (int64_t i = 0; i < size; i++) starts[(from[i] >> shift & 255) + 1]++;
        for (int digit = 1; digit < 256; digit++) starts[digit] += starts[digit - 1];
        for (int64_t i = 0; i < size; i++) to[starts[from[i] >> shift & 255]++] = from[i];
        int32_t *filled = to;
        to = from, from = filled;
    }
    if (from != ids) memcpy(ids, from, size * sizeof *ids);
}
