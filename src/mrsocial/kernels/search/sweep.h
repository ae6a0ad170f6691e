/* One level of up to 512 breadth-first searches, each in its own bit ("lane") of a cache line.
 *
 * A level is `push` or `pull`, which OR each person's friends' lanes into `offered`, and then `settle`. */
#pragma once
#include <stdint.h>
#include <string.h>

#include "common/control.h"

enum { LANES = 512, LANE_BYTES = LANES / 8 };
enum { LOOK_AHEAD = 16 }; /* the prefetch distance */

/* Lane i is bit i / 64 of byte i % 64, so that a shift and a mask give 64 neighbouring lanes a byte each. */
typedef struct {
    uint8_t bytes[LANE_BYTES];
} lanes_t;

static inline void flip_lane(lanes_t *lanes, int lane) { lanes->bytes[lane % LANE_BYTES] ^= 1 << lane / LANE_BYTES; }

typedef struct {
    const int64_t *indptr;
    const int32_t *indices;
    const control_t *control;
    int32_t first, end;    /* the component being searched */
    lanes_t *seen;         /* the searches that have reached each person; unused lanes are set */
    lanes_t *offered;      /* the searches that reach each person by the end of this level */
    uint8_t *listed;       /* whether a person is in `touched` */
    uint8_t *complete;     /* whether every search has reached a person */
    int32_t *touched;      /* who was offered something in this level */
    int32_t *frontier;     /* who gained a lane in the last level */
    int64_t touched_size, frontier_size;
    int64_t frontier_arcs; /* what a push would read */
    int64_t open_arcs;     /* the most that a pull would read */
    uint8_t *distances;    /* NULL, or a row of `row_size` lanes for each person of the component */
    int row_size;          /* a multiple of LANE_BYTES */
    int32_t found[LANES];  /* how many people each search reached in the last level */
} sweep_t;

#define PATH_TEMPLATE "search/sweep_level.h"
#include "common/each_path.h"

static inline void sweep_level(sweep_t *sweep, int level, int pushing, int path) {
    (pushing ? FOR_PATH(path, push) : FOR_PATH(path, pull))(sweep);
    FOR_PATH(path, settle)(sweep, level);
}
