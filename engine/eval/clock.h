// A clock for profiles and for weighing plans. No answer depends on it.
#ifndef FLOWLOG_EVAL_CLOCK_H
#define FLOWLOG_EVAL_CLOCK_H

#include <stdint.h>
#include <time.h>

static inline uint64_t clock_read(clockid_t clock) {
    struct timespec now;
    clock_gettime(clock, &now);
    return (uint64_t)now.tv_sec * 1000000000 + (uint64_t)now.tv_nsec;
}

static inline uint64_t clock_nanoseconds(void) {
    return clock_read(CLOCK_MONOTONIC);
}

// The time that this thread has run, to which a busy machine adds nothing. It is slower to read.
static inline uint64_t clock_effort(void) {
    return clock_read(CLOCK_THREAD_CPUTIME_ID);
}

#endif
