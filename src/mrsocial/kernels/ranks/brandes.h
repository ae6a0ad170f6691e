/* The arithmetic of Brandes's algorithm, which every kernel that runs it must round alike.
 *
 * Going forward, a person's count of shortest paths is the sum of the counts of their friends a level nearer.
 * Going back, their dependency is that count times the sum of the shares of their friends a level further.
 * Both sums run in the order of the person's list of friends. */
#pragma once
#include <stdint.h>

enum { BATCH = 16 }; /* searches whose dependencies are added as doubles, in order, before they are rounded */

/* value * WIDE_UNIT^scale. A count passes 2^1024 on a grid of 520 by 520, beside counts of 1. Scaling by a
 * power of two is exact, so counts below WIDE_UNIT give the same bits as plain doubles. */
#define WIDE_UNIT 0x1p256
typedef struct {
    double value;
    int32_t scale;
} wide_t;

static inline double scaled_down(double value, int32_t units) {
    return units == 0 ? value : units == 1 ? value * 0x1p-256 : units == 2 ? value * 0x1p-512 : 0;
}

static inline void add_wide(wide_t *sum, wide_t term) {
    if (term.scale > sum->scale) {
        sum->value = scaled_down(sum->value, term.scale - sum->scale);
        sum->scale = term.scale;
    }
    sum->value += scaled_down(term.value, sum->scale - term.scale);
}

static inline wide_t normalised(wide_t count) {
    return count.value < WIDE_UNIT ? count : (wide_t){count.value / WIDE_UNIT, count.scale + 1};
}

/* At one level: dependency = credit * count * shares, and share = target / count + onward * shares. */
typedef struct {
    double target, onward, credit;
} factors_t;

/* A path is found from both its ends. If `tapered`, the two do not count it equally for a person on it: each
 * counts it in proportion to the number of people between that end and the person. */
static inline factors_t factors_at(int32_t level, int tapered) {
    if (!tapered || level == 1) return (factors_t){1, 1, 1};
    return level == 2 ? (factors_t){1, 0, 2} : (factors_t){1.0 / (level - 2), 1, 2.0 * (level - 1)};
}

/* `shares` is in the inverse of the count's scale, and so is the result. */
#define DEPENDENCY(factors, count, shares) ((factors).credit * (count) * (shares))
#define SHARE(factors, weight, count, shares) ((factors).target * (weight) / (count) + (factors).onward * (shares))

/* A sum in fixed point is three limbs, each worth 2^-LIMB_BITS of the one before. They never carry, so that
 * sums can be added as arrays: the spare bits hold 2^27 batches, which is more than a graph can have. */
enum { LIMBS = 3, LIMB_BITS = 36 };

static inline void add_fixed(int64_t *limbs, double value) {
    for (int limb = 0; limb < LIMBS; limb++) {
        int64_t whole = (int64_t)value;
        limbs[limb] += whole;
        value = (value - whole) * (double)(1LL << LIMB_BITS);
    }
}

/* Of one person's dependencies in one batch. */
typedef struct {
    double total, squares;
} moments_t;

static inline void add_dependency(moments_t *moments, double dependency) {
    moments->total += dependency;
    moments->squares += dependency * dependency;
}

/* The squares follow the total's limbs. They start a limb higher, since they can pass 2^63. */
static inline void add_moments(int64_t *limbs, moments_t moments) {
    add_fixed(limbs, moments.total);
    add_fixed(limbs + LIMBS, moments.squares / (double)(1LL << LIMB_BITS));
}
