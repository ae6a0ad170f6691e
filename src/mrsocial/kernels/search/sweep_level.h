/* The loops of sweep.h, compiled once per vector path. A person's lanes are PARTS registers. */
#define PART_BYTES (PATH_BITS == 64 ? 16 : PATH_BITS / 8)
#define PARTS (LANE_BYTES / PART_BYTES)
#define EACH_PART _Pragma("GCC unroll 4") for (int part = 0; part < PARTS; part++)
#define part_t VARIANT(part_t)
#define AT(lanes) ((part_t *)(lanes))[part]

typedef uint64_t part_t __attribute__((vector_size(PART_BYTES), may_alias));

ALWAYS_INLINE int VARIANT(is_zero)(part_t bits) {
#if PATH_BITS == 512
    return !_mm512_test_epi64_mask((__m512i)bits, (__m512i)bits);
#elif PATH_BITS == 256
    return _mm256_testz_si256((__m256i)bits, (__m256i)bits);
#else
    return !(bits[0] | bits[1]);
#endif
}

ALWAYS_INLINE int VARIANT(is_full)(const part_t *lanes) {
    part_t common = lanes[0];
    EACH_PART common &= lanes[part];
    return VARIANT(is_zero)(~common);
}

/* Each person of the frontier offers their lanes to their friends. */
static void VARIANT(push)(sweep_t *sweep) {
    const int32_t *indices = sweep->indices;
    lanes_t *offered = sweep->offered;
    uint8_t *listed = sweep->listed;
    int32_t *touched = sweep->touched;
    int64_t size = 0;
    for (int64_t at = 0; at < sweep->frontier_size && !stopped(sweep->control); at++) {
        int32_t person = sweep->frontier[at];
        part_t lanes[PARTS];
        EACH_PART lanes[part] = AT(sweep->seen + person);
        for (int64_t i = sweep->indptr[person], end = sweep->indptr[person + 1]; i < end; i++) {
            int32_t other = indices[i];
            EACH_PART AT(offered + other) |= lanes[part];
            touched[size] = other;
            size += !listed[other];
            listed[other] = 1;
        }
    }
    sweep->touched_size = size;
}

/* Each person who still lacks a lane gathers their friends' lanes, until none is lacking. */
static void VARIANT(pull)(sweep_t *sweep) {
    const int64_t *indptr = sweep->indptr;
    const int32_t *indices = sweep->indices;
    const lanes_t *seen = sweep->seen;
    const uint8_t *complete = sweep->complete;
    lanes_t *offered = sweep->offered;
    int32_t *touched = sweep->touched;
    const int32_t *last = indices + indptr[sweep->end];
    int64_t open = 0, size = 0;
    for (int32_t person = sweep->first, end = sweep->end; person < end; person++) {
        touched[open] = person;
        open += !complete[person];
    }
    for (int64_t at = 0; at < open && !stopped(sweep->control); at++) {
        int32_t person = touched[at];
        const int32_t *other = indices + indptr[person], *end = indices + indptr[person + 1];
        part_t lanes[PARTS], gained = {0};
        EACH_PART lanes[part] = AT(seen + person);
        for (; end - other >= 8; other += 8) {
            for (int i = 0; i < 8; i++) EACH_PART lanes[part] |= AT(seen + other[i]);
            if (VARIANT(is_full)(lanes)) other = end - 8;
        }
        for (; other < end; other++) {
            if (last - other > 2 * LOOK_AHEAD) prefetch(seen + other[2 * LOOK_AHEAD]);
            EACH_PART lanes[part] |= AT(seen + *other);
        }
        EACH_PART {
            AT(offered + person) = lanes[part];
            gained |= lanes[part] ^ AT(seen + person);
        }
        touched[size] = person;
        size += !VARIANT(is_zero)(gained);
    }
    sweep->touched_size = size;
}

/* Merges `offered` into `seen`. People who gain a lane become the frontier.
 *
 * New lanes are counted side by side in nibbles, which are emptied into bytes before they can
 * overflow, and those into `found`. */
static void VARIANT(settle)(sweep_t *sweep, int level) {
    enum { NIBBLE_HOLDS = 15, BYTE_HOLDS = 255 };
    const uint64_t each_byte = 0x0101010101010101, each_nibble = 0x1111111111111111;
    const sweep_t in = *sweep; /* a copy that the stores below cannot alias */
    int64_t size = 0, frontier_arcs = 0, closed_arcs = 0;
    memset(sweep->found, 0, sizeof sweep->found);
    for (int64_t at = 0; at < in.touched_size && !stopped(in.control);) {
        part_t bytes[8][PARTS] = {0};
        for (int filled = 0; filled < BYTE_HOLDS && at < in.touched_size; filled += NIBBLE_HOLDS) {
            part_t nibbles[4][PARTS] = {0};
            for (int held = 0; held < NIBBLE_HOLDS && at < in.touched_size; held++) {
                int32_t person = in.touched[at++];
                if (at + LOOK_AHEAD < in.touched_size) {
                    prefetch(in.offered + in.touched[at + LOOK_AHEAD]);
                    prefetch(in.seen + in.touched[at + LOOK_AHEAD]);
                }
                part_t lanes[PARTS], fresh[PARTS], gained = {0};
                EACH_PART {
                    fresh[part] = AT(in.offered + person) & ~AT(in.seen + person);
                    lanes[part] = AT(in.seen + person) |= fresh[part];
                    gained |= fresh[part];
                    for (int bit = 0; bit < 4; bit++) nibbles[bit][part] += fresh[part] >> bit & each_nibble;
                }
                if (in.distances) {
                    lanes_t *row = (lanes_t *)(in.distances + (int64_t)(person - in.first) * in.row_size);
                    for (int bit = 0; bit < in.row_size / LANE_BYTES; bit++) EACH_PART {
                        part_t ones = fresh[part] >> bit & each_byte;
                        AT(row + bit) |= ((ones << 8) - ones) & (level * each_byte);
                    }
                }
                int64_t degree = in.indptr[person + 1] - in.indptr[person];
                int moved = !VARIANT(is_zero)(gained), full = VARIANT(is_full)(lanes);
                in.listed[person] = 0;
                in.complete[person] = full;
                in.frontier[size] = person;
                size += moved;
                frontier_arcs += moved * degree;
                closed_arcs += (moved & full) * degree;
            }
            for (int bit = 0; bit < 8; bit++)
                EACH_PART bytes[bit][part] += nibbles[bit % 4][part] >> (bit & 4) & 15 * each_byte;
        }
        for (int lane = 0; lane < LANES; lane++) sweep->found[lane] += ((uint8_t *)bytes)[lane];
    }
    sweep->frontier_size = size;
    sweep->frontier_arcs = frontier_arcs;
    sweep->open_arcs -= closed_arcs;
}

#undef PART_BYTES
#undef PARTS
#undef EACH_PART
#undef part_t
#undef AT
