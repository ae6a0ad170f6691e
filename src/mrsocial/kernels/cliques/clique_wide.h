/* The same search on sets of several words, until 64 candidates are left; compiled once per vector path.
 *
 * An excluded person is a row number. A call's arrays are on the heap, so deep searches need little stack. */

ALWAYS_INLINE int VARIANT(shared_bits)(const uint64_t *a, const uint64_t *b, int words) {
    int count = 0;
    for (int word = 0; word < words; word++) count += popcount(a[word] & b[word]);
    return count;
}

/* The bits of `row` at the candidates' places, packed into one word. */
ALWAYS_INLINE uint64_t VARIANT(packed)(const uint64_t *row, const uint64_t *candidates, int words) {
    uint64_t packed = 0;
    for (int word = words - 1; word >= 0; word--) {
#if PATH_BITS > 64
        packed = packed << (popcount(candidates[word]) & 63) | _pext_u64(row[word], candidates[word]);
#else
        for (uint64_t left = candidates[word]; left;) {
            int top = 63 - __builtin_clzll(left);
            packed = packed << 1 | (row[word] >> top & 1);
            left ^= 1ULL << top;
        }
#endif
    }
    return packed;
}

static __attribute__((noinline)) void VARIANT(go_narrow)(
    search_t *search, const uint64_t *candidates, int size, const int32_t *excluded, int64_t count, int members) {
    /* Each level of the search holds a list of the excluded, and adds at most 64 to it. */
    uint64_t *masks = malloc((size + 1) * (count + 64 + 8) * sizeof(uint64_t)), by_size[65];
    if (!masks) {
        search->state = FAILED;
        return;
    }
    int words = search->words, person = 0;
    for (int word = 0; word < words; word++)
        for (uint64_t left = candidates[word]; left; left &= left - 1, person++) {
            search->column_of[person] = word << 6 | lowest_bit(left);
            search->friends[person] = VARIANT(packed)(matrix_row(search, search->column_of[person]), candidates, words);
        }
    int64_t kept = 0;
    for (int64_t i = 0; i < count; i++) {
        masks[kept] = VARIANT(packed)(matrix_row(search, excluded[i]), candidates, words);
        kept += masks[kept] != 0;
    }
    memset(by_size, 0, (size + 1) * sizeof(uint64_t));
    VARIANT(search_narrow)(search, ~0ULL >> (64 - size), masks, kept, 0, search->min_size - members,
                           search->counts ? by_size : NULL);
    if (search->counts)
        for (int added = 1; added <= size; added++) search->counts[members + added] += by_size[added];
    free(masks);
}

/* Overwrites `candidates` and `excluded`, which has room for every row. Leaves `chosen` as it was.
 * Every share walks the next `shared_levels` levels; the subtrees below go to the shares round-robin. */
static void VARIANT(search_wide)(search_t *search, uint64_t *candidates, int32_t *excluded, int64_t count,
                                 int members, int shared_levels) {
    int words = search->words, size = VARIANT(shared_bits)(candidates, candidates, words);
    if (members + size < search->min_size || !may_go_on(search)) return;
    if (size == 0) {
        if (count || (shared_levels && search->share)) return;
        if (search->counts) search->counts[members]++;
        else search->report(search, search->chosen);
        return;
    }
    if (size <= 64 && !shared_levels) {
        VARIANT(go_narrow)(search, candidates, size, excluded, count, members);
        return;
    }

    int most = -1, pivot = 0;
    for (int64_t i = 0; i < count; i++) {
        int known = VARIANT(shared_bits)(matrix_row(search, excluded[i]), candidates, words);
        if (known > most) most = known, pivot = excluded[i];
    }
    if (most == size) return;

    uint64_t *certain = calloc(1, 2 * words * sizeof(uint64_t) + search->rows * sizeof(int32_t));
    if (!certain) {
        search->state = FAILED;
        return;
    }
    uint64_t *next = certain + words;
    int32_t *next_excluded = (int32_t *)(next + words), joining = 0;
    for (int word = 0; word < words; word++)
        for (uint64_t left = candidates[word]; left; left &= left - 1) {
            int person = word << 6 | lowest_bit(left);
            int known = VARIANT(shared_bits)(matrix_row(search, person), candidates, words);
            if (known == size - 1) flip_bit(certain, person), joining++;
            if (known > most) most = known, pivot = person;
        }

    if (joining) {
        int64_t kept = 0;
        for (int64_t i = 0; i < count; i++)
            if (VARIANT(shared_bits)(matrix_row(search, excluded[i]), certain, words) == joining)
                excluded[kept++] = excluded[i];
        for (int word = 0; word < words; word++) candidates[word] ^= certain[word], search->chosen[word] ^= certain[word];
        VARIANT(search_wide)(search, candidates, excluded, kept, members + joining, shared_levels);
        for (int word = 0; word < words; word++) search->chosen[word] ^= certain[word];
    }
    for (int word = 0; word < words && !joining; word++)
        for (uint64_t left = candidates[word] & ~matrix_row(search, pivot)[word]; left; left &= left - 1) {
            int person = word << 6 | lowest_bit(left);
            if (shared_levels != 1 || search->turn++ % search->shares == search->share) {
                int64_t kept = 0;
                for (int64_t i = 0; i < count; i++) {
                    next_excluded[kept] = excluded[i];
                    kept += has_bit(matrix_row(search, excluded[i]), person);
                }
                for (int w = 0; w < words; w++) next[w] = candidates[w] & matrix_row(search, person)[w];
                flip_bit(search->chosen, person);
                VARIANT(search_wide)(search, next, next_excluded, kept, members + 1, shared_levels - (shared_levels > 0));
                flip_bit(search->chosen, person);
            }
            flip_bit(candidates, person);
            excluded[count++] = person;
        }
    free(certain);
}

static void VARIANT(start_search)(search_t *search) {
    int words = search->words;
    uint64_t *candidates = calloc(1, 3 * words * sizeof(uint64_t) + search->rows * sizeof(int32_t));
    search->state = candidates ? RUNNING : FAILED;
    if (!candidates) return;
    search->chosen = candidates + words, search->clique = candidates + 2 * words;
    int32_t *excluded = (int32_t *)(candidates + 3 * words);
    for (int row = 0; row < search->rows; row++) {
        if (row >= search->columns) excluded[row - search->columns] = row;
        else flip_bit(row == search->own_column ? search->chosen : candidates, row);
    }
    search->turn = 0;
    int shared_levels = search->shares > 1 ? SHARED_LEVELS : 0;
    VARIANT(search_wide)(search, candidates, excluded, search->rows - search->columns, 1, shared_levels);
    free(candidates);
}
