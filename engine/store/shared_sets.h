// Stores each distinct set once. A zeroed SharedSets is empty.
//
// Threads add sets without a lock. Nothing counts references: between batches of work, the owner
// marks the sets that its tables hold and sweeps away the rest.
#ifndef FLOWLOG_STORE_SHARED_SETS_H
#define FLOWLOG_STORE_SHARED_SETS_H

#include "base/memory.h"
#include "store/set.h"

#include <stdatomic.h>

typedef struct SharedSets {
    _Atomic(struct SharedEntry *) *buckets;
    size_t bucket_count;
    char padding[CACHE_PADDING];
    atomic_size_t count;
    atomic_size_t bytes;
    char more_padding[CACHE_PADDING];
} SharedSets;

// The shared set with these values, made if there is none. Inline and shared sets come back as they
// are. Any thread may call it, after shared_sets_reserve().
Set shared_sets_add(SharedSets *shared, const Kernels *kernels, Set set);

// No other thread may run during the rest. Reserving only keeps additions fast.
void shared_sets_reserve(SharedSets *shared, size_t expected_additions);
void shared_sets_mark(Set set);
void shared_sets_sweep(SharedSets *shared);
void shared_sets_free(SharedSets *shared);

#endif
