/* One thread's state in a search for the largest clique, and the search's variant for each vector path. */
#pragma once
#include <stdint.h>
#include <stdlib.h>
#include <time.h>

#include "cliques/bit_matrix.h"
#include "common/control.h"

enum {
    /* Renumbering costs about as much as six nodes. From 4 to 16, times on the DIMACS graphs hardly move. */
    RENUMBER_BRANCHES = 8,
    /* With this many vertices uncoloured, propagation seldom gets below RENUMBER_BRANCHES: skip it. */
    RENUMBER_LEFT_OVER = 18,
    /* Room for nested renumberings, in matrices of the largest size. A search that runs out does without. */
    NESTED_MATRICES = 16,
    /* Unit propagation looks at the last classes, as many as a word has bits. They are the smallest. */
    KEPT_CLASSES = 64,
    /* One-word nodes between polls of the clock and the stop flag. A poll costs less than one such node. */
    POLL_NODES = 256,
};

/* Colour classes are stored word-major, so that one vector load spans several classes. */
#define CLASS_WORD(classes, class, w) (classes)[(w) * KEPT_CLASSES + (class)]

typedef struct {
    uint64_t *classes;
    uint64_t *killed; /* for each step of a unit propagation, the vertices it ruled out */
} colouring_t;

/* What the threads of one search share. */
typedef struct {
    int64_t score;   /* of the best clique so far */
    double deadline; /* in seconds of the Unix clock, which a job's tasks have in common */
} incumbent_t;

typedef struct search_t search_t;
struct search_t {
    incumbent_t *incumbent;
    control_t *control;
    void (*found)(search_t *search, int size); /* called when `clique` holds at least `wanted` members */
    void *finder;                              /* for `found` to use */
    int32_t rank;                              /* the neighbourhood's place in the order of search */
    int wanted, ended, until_poll;

    matrix_t neighbourhood; /* the later friends of clique[0] */
    int32_t *clique;
    int words;      /* of the largest neighbourhood */
    uint64_t *sets; /* the candidates and the branches of each depth */
    uint64_t *room, *free_room, *room_end; /* a stack of matrices */
    colouring_t colouring;
    uint64_t *spare;
    int32_t *degrees, *starts, *order;
};

/* Larger cliques score higher, and then those of earlier rank, so that timing cannot change the winner. */
static inline int64_t score_of(int size, int32_t rank) { return (int64_t)size << 32 | (INT32_MAX - rank); }

static inline void raise_score(incumbent_t *incumbent, int64_t score) {
    int64_t seen = __atomic_load_n(&incumbent->score, __ATOMIC_RELAXED);
    while (seen < score &&
           !__atomic_compare_exchange_n(&incumbent->score, &seen, score, 1, __ATOMIC_RELAXED, __ATOMIC_RELAXED));
}

/* Polls the other threads' best score, the clock and the stop flag. */
static inline int catch_up(search_t *search) {
    int64_t score = __atomic_load_n(&search->incumbent->score, __ATOMIC_RELAXED);
    int size = score >> 32;
    search->wanted = size + (score_of(size, search->rank) <= score);
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    search->ended |= stopped(search->control) || now.tv_sec + 1e-9 * now.tv_nsec >= search->incumbent->deadline;
    search->until_poll = POLL_NODES;
    return search->ended;
}

/* A node's cost grows as the square of its width, so wide ones poll every time. */
ALWAYS_INLINE int must_end(search_t *search, int words) {
    return (search->until_poll -= words * words) <= 0 && catch_up(search);
}

ALWAYS_INLINE void offer(search_t *search, int size) {
    if (size >= search->wanted) search->found(search, size);
}

ALWAYS_INLINE uint64_t *candidates_at(const search_t *search, int depth) {
    return search->sets + (size_t)2 * depth * search->words;
}

/* The words that a matrix takes, including its `people` array. */
ALWAYS_INLINE int64_t matrix_room(int size) { return (int64_t)size * words_for(size) + size / 2 + 1; }

ALWAYS_INLINE int has_room(const search_t *search, int size) {
    return matrix_room(size) <= search->room_end - search->free_room;
}

ALWAYS_INLINE matrix_t take_matrix(search_t *search, int size) {
    uint64_t *rows = search->free_room;
    search->free_room += matrix_room(size);
    return (matrix_t){size, words_for(size), rows, (int32_t *)(rows + (size_t)size * words_for(size))};
}

/* Allocates for neighbourhoods of up to `size` people. Returns the block to free, or NULL. */
static inline void *allocate_search(search_t *search, int size) {
    const int64_t words = search->words = words_for(size), ids = size / 2 + 1;
    const int64_t sets = 2 * (size + 3) * words, room = NESTED_MATRICES * matrix_room(size);
    uint64_t *block = calloc(3 * 64 * words + sets + room + 4 * ids, sizeof *block), *next = block;
    if (!block) return NULL;
#define TAKE(count) (void *)((next += (count)) - (count))
    search->colouring.classes = TAKE(KEPT_CLASSES * words);
    search->colouring.killed = TAKE(KEPT_CLASSES * words);
    search->spare = TAKE(64 * words);
    search->sets = TAKE(sets);
    search->clique = TAKE(ids), search->degrees = TAKE(ids);
    search->starts = TAKE(ids), search->order = TAKE(ids);
    search->room = TAKE(room), search->room_end = next;
#undef TAKE
    return block;
}

/* Starts on `root`, with an empty matrix for its `size` later friends. */
static inline void start_neighbourhood(search_t *search, int32_t root, int size) {
    search->free_room = search->room;
    search->neighbourhood = take_matrix(search, size);
    memset(search->room, 0, matrix_room(size) * sizeof *search->room);
    search->clique[0] = root;
    fill_set(candidates_at(search, 1), size);
}

/* The further a greedy clique falls short of the colouring, the longer an exact search will take and the
 * more a better start is worth. Most of the effort goes to the first, largest neighbourhoods. The
 * constants keep it to a few milliseconds on the DIMACS graphs, on most of which it meets the optimum. */
static inline int local_steps(int64_t shortfall, int32_t rank) {
    if (shortfall > 100) shortfall = 100;
    return shortfall * shortfall * 16 / (16 + (int64_t)rank);
}

/* Knuth's MMIX generator. */
static inline uint32_t next_random(uint64_t *state) {
    return (*state = *state * 6364136223846793005 + 1442695040888963407) >> 32;
}

#define PATH_TEMPLATE "cliques/max_clique_bound.h"
#include "common/each_path.h"
#define PATH_TEMPLATE "cliques/max_clique_guess.h"
#include "common/each_path.h"
#define PATH_TEMPLATE "cliques/max_clique_search.h"
#include "common/each_path.h"

static inline int survey_neighbourhood(search_t *search, int path) { return FOR_PATH(path, survey)(search); }
static inline void search_neighbourhood(search_t *search, int path) { FOR_PATH(path, search_exactly)(search); }
