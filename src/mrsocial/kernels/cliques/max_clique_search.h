/* Branch and bound for a large clique in a bit matrix. Compiled once per vector path. */

static void VARIANT(expand_any)(search_t *search, const matrix_t *matrix, int depth, int may_renumber);

/* Builds in `sorted` the graph of the candidates at `depth`, by falling degree, and makes all of it the
 * candidates. Friends of every other candidate join the clique at once, and those with too few friends
 * for a clique of `wanted` are dropped. Returns the new depth. */
static int VARIANT(renumber)(search_t *search, const matrix_t *matrix, int depth, int wanted, matrix_t *sorted) {
    const uint64_t *candidates = candidates_at(search, depth);
    int32_t *degrees = search->degrees, *starts = search->starts, *order = search->order;
    const int words = matrix->words, size = count_set(candidates, words);
    memset(starts, 0, (size + 1) * sizeof *starts);
    EACH_VERTEX(vertex, candidates) {
        degrees[vertex] = count_common(candidates, matrix->rows + vertex * words, words);
        starts[size - degrees[vertex]]++;
    }
    for (int bucket = 0; bucket < size; bucket++) starts[bucket + 1] += starts[bucket];
    EACH_VERTEX(vertex, candidates) order[starts[size - 1 - degrees[vertex]]++] = vertex;

    int first = 0, end = size;
    while (end > 0 && depth + 1 + degrees[order[end - 1]] < wanted) end--;
    for (; first < end && degrees[order[first]] == size - 1; first++)
        search->clique[depth++] = matrix->people[order[first]];
    *sorted = take_matrix(search, end - first);
    induce(matrix, order + first, sorted, search->spare);
    fill_set(candidates_at(search, depth), sorted->size);
    return depth;
}

static void VARIANT(expand_renumbered)(search_t *search, const matrix_t *matrix, int depth) {
    matrix_t sorted;
    depth = VARIANT(renumber)(search, matrix, depth, search->wanted, &sorted);
    VARIANT(expand_any)(search, &sorted, depth, 0);
    search->free_room = sorted.rows;
}

/* Tries each way to add candidates to the `depth` members of `search->clique`. */
ALWAYS_INLINE void VARIANT(expand)(search_t *search, const matrix_t *matrix, int depth, int may_renumber,
                                   int words) {
    uint64_t *candidates = candidates_at(search, depth), *next = candidates_at(search, depth + 1);
    uint64_t *branches = candidates + search->words;
    if (is_empty(candidates, words)) return offer(search, depth);
    if (must_end(search, words)) return;
    int colours = search->wanted > depth ? search->wanted - depth - 1 : 0;
    VARIANT(choose_branches)(matrix->rows, &search->colouring, candidates, colours, branches, may_renumber,
                             words);
    if (is_empty(branches, words)) return;
    if (may_renumber && count_set(branches, words) >= RENUMBER_BRANCHES &&
        has_room(search, count_set(candidates, words)))
        return VARIANT(expand_renumbered)(search, matrix, depth);
    /* A clique is found under the last of its branch vertices. */
    EACH_WORD(w) candidates[w] &= ~branches[w];
    EACH_VERTEX(vertex, branches) {
        EACH_WORD(w) next[w] = candidates[w] & matrix->rows[vertex * words + w];
        search->clique[depth] = matrix->people[vertex];
        VARIANT(expand_any)(search, matrix, depth + 1, 1);
        if (search->ended) return;
        flip_bit(candidates, vertex);
    }
}

/* Renumbering makes nearly all matrices narrow, and a width known to the compiler keeps sets in registers. */
static void VARIANT(expand_any)(search_t *search, const matrix_t *matrix, int depth, int may_renumber) {
    switch (matrix->words) {
        case 0: return offer(search, depth);
        case 1: return VARIANT(expand)(search, matrix, depth, may_renumber, 1);
        case 2: return VARIANT(expand)(search, matrix, depth, may_renumber, 2);
        case 3: return VARIANT(expand)(search, matrix, depth, may_renumber, 3);
        case 4: return VARIANT(expand)(search, matrix, depth, may_renumber, 4);
        default: return VARIANT(expand)(search, matrix, depth, may_renumber, matrix->words);
    }
}

/* Offers every clique of the neighbourhood that may still be wanted. */
static void VARIANT(search_exactly)(search_t *search) {
    VARIANT(expand_renumbered)(search, &search->neighbourhood, 1);
}

/* Returns a size that no clique of the neighbourhood exceeds. If that reaches `wanted`, it offers the best
 * clique of a local search. That clique depends on the neighbourhood and its rank alone. */
static int VARIANT(survey)(search_t *search) {
    matrix_t sorted;
    int depth = VARIANT(renumber)(search, &search->neighbourhood, 1, 0, &sorted), colours = 0;
    const int words = sorted.words;
    const uint64_t *everyone = candidates_at(search, depth);
    uint64_t left[words + 1], class[words + 1];
    for (fill_set(left, sorted.size); !is_empty(left, words); colours++)
        VARIANT(take_class)(sorted.rows, left, class, words);
    if (depth + colours >= search->wanted) VARIANT(search_locally)(search, &sorted, depth, colours);
    for (; colours > 0 && depth + colours >= search->wanted && !must_end(search, words); colours--) {
        VARIANT(choose_branches)(sorted.rows, &search->colouring, everyone, colours - 1, left, 0, words);
        if (!is_empty(left, words)) break;
    }
    return depth + colours;
}
