/* Bron-Kerbosch with Tomita's pivot on at most 64 candidates; compiled once per vector path.
 *
 * An excluded person is stored as the bitset of their friends among the candidates. A call may use the
 * space after its array of them, for its own additions and for its callees' arrays. */

/* Copies the excluded who know all of `joined`, masked by `candidates`. One who knows no candidate is
 * dropped, since some candidate will join. Up to 7 words past the copy may be written. */
ALWAYS_INLINE int64_t VARIANT(still_excluded)(
    const uint64_t *excluded, int64_t count, uint64_t joined, uint64_t candidates, uint64_t *out) {
    int64_t kept = 0;
#if PATH_BITS == 512
    __m512i all = _mm512_set1_epi64(joined), within = _mm512_set1_epi64(candidates);
    for (int64_t i = 0; i < count; i += 8) {
        __mmask8 lanes = count - i >= 8 ? 255 : (1 << (count - i)) - 1;
        __m512i rows = _mm512_maskz_loadu_epi64(lanes, excluded + i);
        __mmask8 keep = _mm512_mask_test_epi64_mask(_mm512_cmpeq_epi64_mask(rows & all, all), rows, within);
        _mm512_storeu_si512(out + kept, _mm512_maskz_compress_epi64(keep, rows & within));
        kept += popcount(keep);
    }
#else
    for (int64_t i = 0; i < count; i++) {
        uint64_t row = excluded[i];
        out[kept] = row & candidates;
        kept += ((row & joined) == joined) & ((row & candidates) != 0);
    }
#endif
    return kept;
}

ALWAYS_INLINE int VARIANT(anyone_knows_all)(const uint64_t *excluded, int64_t count, uint64_t members) {
    for (int64_t i = 0; i < count; i++)
        if ((excluded[i] & members) == members) return 1;
    return 0;
}

/* `by_size` is NULL when listing; else entry 0 counts cliques of just the members so far. */
ALWAYS_INLINE void VARIANT(found)(search_t *search, uint64_t members, uint64_t *by_size) {
    if (by_size) {
        ++*by_size;
        return;
    }
    memcpy(search->clique, search->chosen, search->words * sizeof(uint64_t));
    for (; members; members &= members - 1) flip_bit(search->clique, search->column_of[lowest_bit(members)]);
    search->report(search, search->clique);
}

/* The first candidate's component, where two are linked if they are not friends, or if one excluded
 * person knows neither. Choices inside it are independent of choices among the rest. */
ALWAYS_INLINE uint64_t VARIANT(first_component)(
    const uint64_t *friends, uint64_t candidates, const uint64_t *excluded, int64_t count) {
    uint64_t linked = candidates & -candidates, done = 0;
    while (linked != done) {
        for (uint64_t open; (open = linked & ~done); done |= open & -open) {
            linked |= candidates & ~friends[lowest_bit(open)];
            if (linked == candidates) return linked;
        }
        for (int64_t i = 0; i < count; i++) {
            uint64_t unknown = candidates & ~excluded[i];
            linked |= unknown & linked ? unknown : 0;
        }
        if (linked == candidates) break;
    }
    return linked;
}

static void VARIANT(search_narrow)(search_t *, uint64_t, uint64_t *, int64_t, uint64_t, int, uint64_t *);

/* Counts each part's cliques alone; any two together are one clique of the whole. */
static __attribute__((noinline)) void VARIANT(count_product)(
    search_t *search, uint64_t first, uint64_t second, uint64_t *excluded, int64_t count, uint64_t *by_size) {
    uint64_t parts[2] = {first, second}, counts[2][65];
    for (int part = 0; part < 2; part++) {
        int64_t kept = 0;
        for (int64_t i = 0; i < count; i++) {
            excluded[count + kept] = excluded[i] & parts[part];
            kept += (parts[part] & ~excluded[i]) != 0;
        }
        memset(counts[part], 0, (popcount(parts[part]) + 1) * sizeof(uint64_t));
        VARIANT(search_narrow)(search, parts[part], excluded + count, kept, 0, 0, counts[part]);
    }
    for (int a = popcount(first); a > 0; a--)
        if (counts[0][a])
            for (int b = popcount(second); b > 0; b--) by_size[a + b] += counts[0][a] * counts[1][b];
}

/* `candidates` is not empty. Cliques that add fewer than `needed` of them may be skipped. */
static void VARIANT(search_narrow)(search_t *search, uint64_t candidates, uint64_t *excluded, int64_t count,
                                   uint64_t members, int needed, uint64_t *by_size) {
    const uint64_t *friends = search->friends;
    int size = popcount(candidates);
    if (size < needed || !may_go_on(search)) return;

    /* A candidate who knows all the others is in every clique, and joins without a branch. */
    uint64_t certain = 0;
    int best = -1;
    for (uint64_t left = candidates; left; left &= left - 1) {
        int person = lowest_bit(left), known = popcount(friends[person] & candidates);
        int rank = known == size - 1 ? -1 : known << 6 | person;
        certain |= known == size - 1 ? left & -left : 0;
        best = rank > best ? rank : best;
    }
    if (certain == candidates) {
        if (!VARIANT(anyone_knows_all)(excluded, count, certain))
            VARIANT(found)(search, members | certain, by_size ? by_size + size : NULL);
        return;
    }
    if (certain) {
        candidates ^= certain, members |= certain, needed -= popcount(certain);
        by_size = by_size ? by_size + popcount(certain) : NULL;
        count = VARIANT(still_excluded)(excluded, count, certain, candidates, excluded);
    }

    uint64_t pivot = friends[best & 63] & candidates;
    int most = popcount(pivot);
    for (int64_t i = 0; i < count; i++) {
        int known = popcount(excluded[i] & candidates);
        pivot = known > most ? excluded[i] : pivot;
        most = known > most ? known : most;
    }
    if (most == popcount(candidates)) return;

    /* Each part has at least two candidates, and splitting four into two pairs saves nothing. */
    if (by_size && popcount(candidates) > 4) {
        uint64_t linked = VARIANT(first_component)(friends, candidates, excluded, count);
        if (linked != candidates) {
            VARIANT(count_product)(search, linked, candidates ^ linked, excluded, count, by_size);
            return;
        }
    }

    by_size = by_size ? by_size + 1 : NULL;
    for (uint64_t branches = candidates & ~pivot; branches; branches &= branches - 1) {
        uint64_t person = branches & -branches, next = candidates & friends[lowest_bit(person)];
        if (next) {
            int64_t kept = VARIANT(still_excluded)(excluded, count, person, next, excluded + count);
            VARIANT(search_narrow)(search, next, excluded + count, kept, members | person, needed - 1, by_size);
        } else if (needed <= 1 && !VARIANT(anyone_knows_all)(excluded, count, person)) {
            VARIANT(found)(search, members | person, by_size);
        }
        candidates ^= person;
        excluded[count++] = next;
    }
}
