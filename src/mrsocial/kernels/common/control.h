/* State that the threads of one kernel call share. */
#pragma once
#include <stdint.h>

typedef struct {
    int stop;
    char apart[60]; /* the flag is read all the time, so the counters get another cache line */
    int64_t next, done;
} control_t;

static inline int stopped(const control_t *control) { return __atomic_load_n(&control->stop, __ATOMIC_RELAXED); }

/* The first of `count` pieces of work that no other thread will get. */
static inline int64_t claim(control_t *control, int64_t count) {
    return __atomic_fetch_add(&control->next, count, __ATOMIC_RELAXED);
}

static inline void advance(control_t *control, int64_t count) {
    __atomic_fetch_add(&control->done, count, __ATOMIC_RELAXED);
}
