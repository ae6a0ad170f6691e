/* Maximal cliques of one person's neighbourhood, held as a bit matrix.
 *
 * Columns are the person and their later friends. Each has a row; further rows are earlier friends,
 * who join no clique here; a clique is not maximal if one of them knows all its members. */
#pragma once
#include <stdlib.h>
#include <string.h>

#include "common/control.h"
#include "common/cpu.h"

enum { RUNNING, STOPPED, TOO_HEAVY, FAILED };

/* A pivot allows few first branches, so splitting only those would leave one share half the work. */
#define SHARED_LEVELS 3

typedef struct search {
    const uint64_t *matrix;
    int32_t columns, rows, words;
    int32_t own_column;
    int32_t share, shares; /* a heavy neighbourhood is searched in several shares */
    int64_t turn;
    int32_t min_size;
    int64_t nodes_left; /* the search is TOO_HEAVY once it has used these */
    int state;
    const control_t *control;

    /* Either count cliques by size, or pass each one's columns to `report`, which may set `state`. */
    unsigned __int128 *counts;
    void (*report)(struct search *, const uint64_t *clique);
    void *context;

    /* Once at most 64 candidates are left, they are renumbered so that a set is one word. */
    uint64_t friends[64];
    int32_t column_of[64];
    uint64_t *chosen, *clique; /* the members chosen before that, and room to add the rest */
} search_t;

#define matrix_row(search, row) ((search)->matrix + (int64_t)(row) * (search)->words)

ALWAYS_INLINE int may_go_on(search_t *search) {
    if ((--search->nodes_left & 1023) == 0 && search->state == RUNNING)
        search->state = stopped(search->control) ? STOPPED : search->nodes_left <= 0 ? TOO_HEAVY : RUNNING;
    return search->state == RUNNING;
}

#define PATH_TEMPLATE "cliques/clique_narrow.h"
#include "common/each_path.h"
#define PATH_TEMPLATE "cliques/clique_wide.h"
#include "common/each_path.h"

static inline void search_cliques(search_t *search, int path) { FOR_PATH(path, start_search)(search); }
