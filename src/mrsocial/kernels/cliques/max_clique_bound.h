/* Which candidates must be branched on? Compiled once per vector path.
 *
 * A clique takes at most one vertex from each class of a colouring (Tomita's MCQ; on bits, San
 * Segundo's BBMC). So if a clique needs `k + 1` more members, the first `k` classes cannot supply them,
 * and only the vertices left over are branched on. Unit propagation, as in Li and Quan's MaxCLQ,
 * then prunes most of those. */

/* Moves an independent set from `left` to `class`, taking each vertex that fits, lowest first. */
ALWAYS_INLINE void VARIANT(take_class)(const uint64_t *rows, uint64_t *left, uint64_t *class, int words) {
    uint64_t open[words];
    EACH_WORD(w) open[w] = left[w], class[w] = 0;
#pragma GCC unroll 4
    EACH_WORD(w) {
        while (open[w]) {
            const uint64_t *friends = rows + (size_t)(64 * w + lowest_bit(open[w])) * words;
            class[w] |= open[w] & -open[w];
            open[w] &= open[w] - 1;
            for (int rest = w; rest < words; rest++) open[rest] &= ~friends[rest];
        }
        left[w] ^= class[w];
    }
}

#if PATH_BITS == 512
typedef uint64_t VARIANT(lanes_t) __attribute__((vector_size(64), aligned(8)));
#define ZERO_LANES(x) _mm512_testn_epi64_mask((__m512i)(x), (__m512i)(x))
#elif PATH_BITS == 256
typedef uint64_t VARIANT(lanes_t) __attribute__((vector_size(32), aligned(8)));
#define ZERO_LANES(x) _mm256_movemask_pd((__m256d)((x) == 0))
#else
typedef uint64_t VARIANT(lanes_t);
#define ZERO_LANES(x) ((x) == 0)
#endif

/* Masks of the classes that have no vertex, and at most one vertex, in `alive`. One class per lane. */
ALWAYS_INLINE void VARIANT(scarce_classes)(const uint64_t *classes, int count, const uint64_t *alive,
                                           uint64_t *empty, uint64_t *scarce, int words) {
    *empty = *scarce = 0;
    for (int first = 0; first < count; first += PATH_BITS / 64) {
        VARIANT(lanes_t) any = {0}, several = {0};
        EACH_WORD(w) {
            VARIANT(lanes_t) members = *(const VARIANT(lanes_t) *)&CLASS_WORD(classes, first, w) & alive[w];
            several |= any & members;
            any |= members;
        }
        several |= any & (any - 1);
        *empty |= (uint64_t)ZERO_LANES(any) << first;
        *scarce |= (uint64_t)ZERO_LANES(several) << first;
    }
}
#undef ZERO_LANES

/* Classes of `pool` that cannot all give a member to a clique with `vertex`, or 0 if none are found.
 * A class with one vertex alive forces it, which kills its non-neighbours, until a class is empty. */
ALWAYS_INLINE uint64_t VARIANT(conflict)(const uint64_t *rows, const colouring_t *colouring, int count,
                                         uint64_t pool, size_t vertex, int words) {
    const uint64_t *classes = colouring->classes;
    uint64_t *killed = colouring->killed, alive[words], members[words], empty, scarce;
    uint8_t forcing[KEPT_CLASSES];
    int steps = 0;
    EACH_WORD(w) alive[w] = rows[vertex * words + w];
    for (;;) {
        VARIANT(scarce_classes)(classes, count, alive, &empty, &scarce, words);
        if (empty & pool) break;
        if (!(scarce & pool)) return 0;
        for (scarce &= pool; scarce; scarce &= scarce - 1) {
            int class = lowest_bit(scarce);
            EACH_WORD(w) members[w] = CLASS_WORD(classes, class, w) & alive[w];
            if (is_empty(members, words)) break;
            const uint64_t *friends = rows + (size_t)first_vertex(members, words) * words;
            EACH_WORD(w) killed[steps * words + w] = alive[w] & ~friends[w], alive[w] &= friends[w];
            forcing[steps++] = class;
            pool ^= 1ull << class;
        }
    }
    /* Walk back from the empty class, blaming only the steps that killed a member of a blamed class. */
    int dead = 63 - __builtin_clzll(empty & pool);
    uint64_t blamed = 1ull << dead;
    EACH_WORD(w) members[w] = CLASS_WORD(classes, dead, w);
    while (steps--) {
        uint64_t hit = 0;
        EACH_WORD(w) hit |= members[w] & killed[steps * words + w];
        uint64_t if_hit = -(uint64_t)(hit != 0);
        blamed |= if_hit & 1ull << forcing[steps];
        EACH_WORD(w) members[w] |= if_hit & CLASS_WORD(classes, forcing[steps], w);
    }
    return blamed;
}

/* Fills `branches` so that the other candidates hold no clique of more than `colours` members.
 * Propagation is skipped if the caller `may_renumber` and so many vertices are left that it will. */
ALWAYS_INLINE void VARIANT(choose_branches)(const uint64_t *rows, const colouring_t *colouring,
                                            const uint64_t *candidates, int colours, uint64_t *branches,
                                            int may_renumber, int words) {
    uint64_t left[words], class[words];
    EACH_WORD(w) left[w] = candidates[w], branches[w] = 0;
    for (int colour = 0; colour < colours; colour++) {
        VARIANT(take_class)(rows, left, class, words);
        if (is_empty(left, words)) return;
        EACH_WORD(w) CLASS_WORD(colouring->classes, colour % KEPT_CLASSES, w) = class[w];
    }
    int count = colours < KEPT_CLASSES ? colours : KEPT_CLASSES;
    uint64_t pool = 0, empty, single;
    if (may_renumber && count_set(left, words) >= RENUMBER_LEFT_OVER) count = 0;
    fill_set(&pool, count);
    /* A conflict among n classes means at most n - 1 members, which allows one more class.
     * Conflicts must be disjoint, so their classes leave the pool. Singleton classes are tried first. */
    VARIANT(scarce_classes)(colouring->classes, count, candidates, &empty, &single, words);
    for (; (single &= pool) && !is_empty(left, words); single &= single - 1) {
        uint64_t own = single & -single;
        EACH_WORD(w) class[w] = CLASS_WORD(colouring->classes, lowest_bit(own), w);
        uint64_t blamed =
            VARIANT(conflict)(rows, colouring, count, pool ^ own, first_vertex(class, words), words);
        if (!blamed) continue;
        pool &= ~(blamed | own);
        VARIANT(take_class)(rows, left, class, words);
    }
    /* Then add classes whose vertices each cause a conflict; a vertex that causes none is a branch. */
    while (pool & (pool - 1) && !is_empty(left, words)) {
        uint64_t spent = 0;
        VARIANT(take_class)(rows, left, class, words);
        EACH_VERTEX(vertex, class) {
            uint64_t blamed = VARIANT(conflict)(rows, colouring, count, pool, vertex, words);
            if (!blamed) flip_bit(branches, vertex);
            spent |= blamed;
        }
        pool &= ~spent;
    }
    EACH_WORD(w) branches[w] |= left[w];
}
