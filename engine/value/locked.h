// Work that allocates under a lock.
#ifndef FLOWLOG_VALUE_LOCKED_H
#define FLOWLOG_VALUE_LOCKED_H

#include "base/memory.h"

#include <pthread.h>

// A failed allocation is passed on once the lock is free again.
static inline void run_locked(pthread_mutex_t *lock, void (*task)(void *context), void *context) {
    pthread_mutex_lock(lock);
    bool finished = heap_run(heap_current(), task, context);
    pthread_mutex_unlock(lock);
    if (!finished) {
        heap_fail();
    }
}

#endif
