/* The levels of brandes_batch.h, compiled once for each vector path. */

#define WIDTH (PATH_BITS == 64 ? 2 : PATH_BITS / 64)
#define EACH_PART(part) _Pragma("GCC unroll 8") for (int part = 0; part < BATCH / WIDTH; part++)
#define doubles_t VARIANT(doubles_t)
#define bits_t VARIANT(bits_t)
#define PARTS(row) ((doubles_t *)(row).lanes)

typedef double doubles_t __attribute__((vector_size(8 * WIDTH), may_alias));
typedef int64_t bits_t __attribute__((vector_size(8 * WIDTH)));

/* Each lane's own bit of a mask. */
ALWAYS_INLINE bits_t VARIANT(lane_bits)(int part) {
    bits_t bits;
    for (int lane = 0; lane < WIDTH; lane++) bits[lane] = 1 << (part * WIDTH + lane);
    return bits;
}

ALWAYS_INLINE doubles_t VARIANT(blend)(mask_t lanes, int part, doubles_t chosen, doubles_t others) {
    bits_t is_chosen = (VARIANT(lane_bits)(part) & (int64_t)lanes) != 0;
    return (doubles_t)((is_chosen & (bits_t)chosen) | (~is_chosen & (bits_t)others));
}

ALWAYS_INLINE mask_t VARIANT(lanes_above)(const row_t *row, double bound) {
    bits_t above = {0};
    mask_t lanes = 0;
    EACH_PART(part) above |= (PARTS(*row)[part] > bound) & VARIANT(lane_bits)(part);
    for (int lane = 0; lane < WIDTH; lane++) lanes |= above[lane];
    return lanes;
}

/* Sets a person's sum to that of their friends' rows. */
ALWAYS_INLINE void VARIANT(pull)(batch_t *batch, const row_t *rows, int32_t person) {
    const int32_t *indices = batch->indices;
    int64_t end = batch->indptr[person + 1];
    int64_t prefetch_end = batch->end - batch->first > ROWS_IN_CACHE ? batch->indptr[batch->end] - ROWS_AHEAD : 0;
    doubles_t sum[BATCH / WIDTH] = {0};
    for (int64_t arc = batch->indptr[person]; arc < end; arc++) {
        if (arc < prefetch_end) {
            prefetch(rows[indices[arc + ROWS_AHEAD]].lanes);
            prefetch(rows[indices[arc + ROWS_AHEAD]].lanes + BATCH / 2);
        }
        EACH_PART(part) sum[part] += PARTS(rows[indices[arc]])[part];
    }
    EACH_PART(part) PARTS(batch->sums[person])[part] = sum[part];
}

/* Adds the row of everyone at a level to the sums of the friends who want it. Returns how many it touched. */
static int64_t VARIANT(push)(batch_t *batch, const row_t *rows, int32_t level) {
    const int32_t *indices = batch->indices;
    const mask_t *wanted = batch->wanted;
    int32_t *receivers = batch->spare, *touched = batch->touched;
    uint8_t *listed = batch->listed;
    row_t *sums = batch->sums;
    int64_t size = 0;
    for (int64_t at = batch->levels[level]; at < batch->levels[level + 1]; at++) {
        visit_t visit = batch->visits[at];
        int64_t count = 0, end = batch->indptr[visit.person + 1];
        /* Listing them first saves a branch that cannot be predicted. */
        for (int64_t arc = batch->indptr[visit.person]; arc < end; arc++) {
            receivers[count] = indices[arc];
            count += (wanted[indices[arc]] & visit.lanes) != 0;
        }
        doubles_t row[BATCH / WIDTH];
        EACH_PART(part) row[part] = PARTS(rows[visit.person])[part];
        for (int64_t i = 0; i < count; i++) {
            int32_t receiver = touched[size] = receivers[i];
            EACH_PART(part) PARTS(sums[receiver])[part] += row[part];
            size += !listed[receiver];
            listed[receiver] = 1;
        }
    }
    for (int64_t i = 0; i < size; i++) listed[touched[i]] = 0;
    return size;
}

/* The way forward. Returns the last level, or -1 if it gives up. */
static int32_t VARIANT(count_paths)(batch_t *batch) {
    int64_t size = batch->end - batch->first, open_arcs = batch->indptr[batch->end] - batch->indptr[batch->first];
    for (int32_t level = 0; !stopped(batch->control); level++) {
        int64_t touched = 0, visits = batch->levels[level + 1];
        if (PUSH_COST * arcs_at(batch, level) < open_arcs + size) {
            touched = VARIANT(push)(batch, batch->counts, level);
            sort_ids(batch->touched, touched, batch->spare);
        } else {
            for (int32_t person = batch->first; person < batch->end; person++)
                if (batch->wanted[person]) VARIANT(pull)(batch, batch->counts, batch->touched[touched++] = person);
        }
        mask_t too_large = 0;
        for (int64_t at = 0; at < touched; at++) {
            int32_t person = batch->touched[at];
            row_t *sum = batch->sums + person, *count = batch->counts + person;
            mask_t lanes = VARIANT(lanes_above)(sum, 0) & batch->wanted[person];
            if (lanes) {
                EACH_PART(part) PARTS(*count)[part] =
                    VARIANT(blend)(lanes, part, PARTS(*sum)[part] * batch->twins[person], PARTS(*count)[part]);
                too_large |= VARIANT(lanes_above)(count, WIDE_UNIT / 2);
                batch->visits[visits++] = (visit_t){person, lanes};
                if (!(batch->wanted[person] ^= lanes)) open_arcs -= degree_of(batch, person);
            }
            EACH_PART(part) PARTS(*sum)[part] = (doubles_t){0};
        }
        batch->levels[level + 2] = visits;
        if (too_large || visits > MOST_VISITS * size) return -1;
        if (visits == batch->levels[level + 1]) return level;
    }
    return -1;
}

/* The way back. The way forward has left nothing wanted. */
static void VARIANT(pass_back)(batch_t *batch, int32_t depth) {
    memset(batch->shares + batch->first, 0, (batch->end - batch->first) * sizeof(row_t));
    for (int32_t level = depth; level > 0 && !stopped(batch->control); level--) {
        const visit_t *first = batch->visits + batch->levels[level], *end = batch->visits + batch->levels[level + 1];
        if (PUSH_COST * arcs_at(batch, level + 1) < arcs_at(batch, level)) {
            for (const visit_t *visit = first; visit < end; visit++) batch->wanted[visit->person] = visit->lanes;
            VARIANT(push)(batch, batch->shares, level + 1);
        } else {
            for (const visit_t *visit = first; visit < end; visit++) VARIANT(pull)(batch, batch->shares, visit->person);
        }
        factors_t factors = factors_at(level, batch->tapered);
        for (const visit_t *visit = first; visit < end; visit++) {
            int32_t person = visit->person;
            mask_t lanes = visit->lanes;
            double weight = batch->weights[person], twins = batch->twins[person];
            doubles_t *sum = PARTS(batch->sums[person]), *count = PARTS(batch->counts[person]);
            doubles_t *share = PARTS(batch->shares[person]);
            EACH_PART(part) {
                doubles_t own = twins * SHARE(factors, weight, count[part], sum[part]);
                share[part] = VARIANT(blend)(lanes, part, own, share[part]);
                count[part] = VARIANT(blend)(lanes, part, DEPENDENCY(factors, count[part], sum[part]), count[part]);
                sum[part] = (doubles_t){0};
            }
            batch->wanted[person] = 0;
        }
    }
}

#undef WIDTH
#undef EACH_PART
#undef doubles_t
#undef bits_t
#undef PARTS
