/* Local search for a large clique, which gives the exact search a size to beat. Compiled once per
 * vector path. It follows Grosso, Locatelli and Pullan (2008): add a vertex, or else swap one in, or
 * else force a random one in. */

/* A vertex of the set chosen by `random`, or -1 if it is empty. */
ALWAYS_INLINE int VARIANT(random_vertex)(const uint64_t *set, uint32_t random, int words) {
    int skip = (uint64_t)random * count_set(set, words) >> 32;
    EACH_WORD(w) {
        if (skip < popcount(set[w])) {
            uint64_t word = set[w];
            while (skip--) word &= word - 1;
            return 64 * w + lowest_bit(word);
        }
        skip -= popcount(set[w]);
    }
    return -1;
}

/* Offers the best clique met in `matrix`, whose vertices are friends of the first `depth` members. */
static void VARIANT(search_locally)(search_t *search, const matrix_t *matrix, int depth, int colours) {
    const int words = matrix->words;
    if (!words) return offer(search, depth);
    uint64_t addable[words], swappable[words], barred[words], state = search->rank + 1;
    int32_t *members = search->order;
    int size = 0, best = 0;

    /* Vertices are in order of falling degree, so the first that fits is a greedy choice. */
    for (fill_set(addable, matrix->size); !is_empty(addable, words); size++) {
        members[size] = first_vertex(addable, words);
        EACH_WORD(w) addable[w] &= matrix->rows[(size_t)members[size] * words + w];
    }
    EACH_WORD(w) barred[w] = 0;
    for (int steps = local_steps(colours - size, search->rank);; steps--) {
        if (size > best) {
            best = size;
            for (int i = 0; i < size; i++) search->clique[depth + i] = matrix->people[members[i]];
        }
        if (!steps || best == colours || must_end(search, words)) break;

        fill_set(addable, matrix->size);
        EACH_WORD(w) swappable[w] = 0;
        for (int i = 0; i < size; i++) {
            const uint64_t *friends = matrix->rows + (size_t)members[i] * words;
            EACH_WORD(w) swappable[w] = (swappable[w] & friends[w]) | (addable[w] & ~friends[w]);
            EACH_WORD(w) addable[w] &= friends[w];
        }
        for (int i = 0; i < size; i++) flip_bit(swappable, members[i]); /* a member is not its own friend */
        EACH_WORD(w) swappable[w] &= ~barred[w];

        uint32_t random = next_random(&state);
        int entering = VARIANT(random_vertex)(addable, random, words), kept = 0;
        if (entering < 0) entering = VARIANT(random_vertex)(swappable, random, words);
        if (entering < 0) {
            entering = (uint64_t)random * matrix->size >> 32;
            EACH_WORD(w) barred[w] = 0;
        }
        /* Whoever leaves is barred from swapping back in, so that the search does not cycle. */
        for (int i = 0; i < size; i++) {
            if (has_bit(matrix->rows + (size_t)entering * words, members[i])) members[kept++] = members[i];
            else barred[members[i] / 64] |= 1ull << members[i] % 64;
        }
        members[kept] = entering;
        size = kept + 1;
    }
    offer(search, depth + best);
}
