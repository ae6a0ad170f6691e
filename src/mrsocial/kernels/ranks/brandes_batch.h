/* A batch of Brandes's searches at once, each in its own lane of a row of doubles.
 *
 * A level adds up whole rows, without masks: wherever a lane of the sum is wanted, the friends who are not at
 * the right level still hold 0 in it. A push visits the senders in order, and lists of friends are sorted, so
 * it adds the same numbers in the same order as a pull. */
#pragma once
#include <string.h>

#include "common/control.h"
#include "common/sort_ids.h"
#include "ranks/brandes.h"

enum {
    MOST_VISITS = 8,         /* per person, on average: with fewer than two searches to a visit, rows do not pay */
    PUSH_COST = 2,           /* of an arc, in arcs pulled, since it stores as well as loads */
    ROWS_IN_CACHE = 1 << 15, /* 4 MiB; a larger component prefetches its rows */
    ROWS_AHEAD = 12          /* the prefetch distance */
};

typedef uint16_t mask_t; /* a bit for each lane */

typedef struct {
    double lanes[BATCH];
} row_t;

/* The lanes that reach a person at one level. */
typedef struct {
    int32_t person;
    mask_t lanes;
} visit_t;

typedef struct {
    const int64_t *indptr;
    const int32_t *indices;
    const double *weights, *twins; /* how many people each stands for: as an end of paths, and inside them */
    const control_t *control;
    int tapered;
    int32_t first, end;            /* the component being searched */
    row_t *counts;                 /* which the way back replaces with dependencies */
    row_t *shares;
    row_t *sums;                   /* of one level, and 0 between levels */
    mask_t *wanted;                /* the lanes of each sum that the level needs */
    uint8_t *listed;               /* whether a person is in `touched` */
    int32_t *touched, *spare;
    visit_t *visits;               /* by level and then by person, with room for MOST_VISITS + 1 each */
    int64_t *levels;               /* where each level's visits start */
} batch_t;

static inline int64_t degree_of(const batch_t *batch, int32_t person) {
    return batch->indptr[person + 1] - batch->indptr[person];
}

static inline int64_t arcs_at(const batch_t *batch, int32_t level) {
    int64_t arcs = 0;
    for (int64_t at = batch->levels[level]; at < batch->levels[level + 1]; at++)
        arcs += degree_of(batch, batch->visits[at].person);
    return arcs;
}

/* Level 0, for sources in any order. */
static inline void start_batch(batch_t *batch, const int32_t *sources, int count) {
    int64_t size = batch->end - batch->first;
    memset(batch->counts + batch->first, 0, size * sizeof(row_t));
    for (int32_t person = batch->first; person < batch->end; person++) batch->wanted[person] = (1 << count) - 1;
    for (int lane = 0, at; lane < count; lane++) {
        batch->counts[sources[lane]].lanes[lane] = 1;
        batch->wanted[sources[lane]] ^= 1 << lane;
        for (at = lane; at > 0 && batch->visits[at - 1].person > sources[lane]; at--)
            batch->visits[at] = batch->visits[at - 1];
        batch->visits[at] = (visit_t){sources[lane], 1 << lane};
    }
    batch->levels[0] = 0, batch->levels[1] = count;
}

#define PATH_TEMPLATE "ranks/brandes_level.h"
#include "common/each_path.h"

/* Leaves each person's dependencies in `counts`. It gives up, and returns 0, if the searches seldom share a
 * visit or a count is too large for a plain double. */
static inline int search_batch(batch_t *batch, const int32_t *sources, int count, int path) {
    start_batch(batch, sources, count);
    int32_t depth = FOR_PATH(path, count_paths)(batch);
    if (depth < 0) return 0;
    FOR_PATH(path, pass_back)(batch, depth);
    for (int lane = 0; lane < count; lane++) batch->counts[sources[lane]].lanes[lane] = 0;
    return 1;
}
