/* Threads share the chunks of a batch, and whoever finishes the last one opens the next batch.
 * Nobody waits for a thread that holds no chunk, so any number of threads may take part. */
#pragma once
#include <sched.h>

#include "common/control.h"

enum { CHUNKS = 16 }; /* in a batch */

typedef struct {
    int64_t open; /* the batch that may be worked on, or -1 after the last */
    char apart[56];
    int64_t finished;
} turns_t;

/* A chunk of the open batch that no other thread will get, or -1 when the work is over. */
static inline int next_chunk(turns_t *turns, control_t *control) {
    int64_t ticket = claim(control, 1), open;
    while ((open = __atomic_load_n(&turns->open, __ATOMIC_ACQUIRE)) != ticket / CHUNKS) {
        if (open < 0 || stopped(control)) return -1;
        sched_yield();
    }
    return stopped(control) ? -1 : ticket % CHUNKS;
}

/* Whether that was the batch's last chunk. If so, the caller is alone until it calls `end_batch`. */
static inline int finish_chunk(turns_t *turns) {
    return __atomic_add_fetch(&turns->finished, 1, __ATOMIC_ACQ_REL) % CHUNKS == 0;
}

static inline void end_batch(turns_t *turns, int has_next) {
    __atomic_store_n(&turns->open, has_next ? turns->open + 1 : -1, __ATOMIC_RELEASE);
}
