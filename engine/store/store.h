// What the tables of one engine have in common: the threads, the kernels, and the shared sets.
//
// Work alternates between two phases. While tables are read, none changes, and handles of owned
// sets are good. While a table is merged into, each of its rows belongs to one thread.
#ifndef FLOWLOG_STORE_STORE_H
#define FLOWLOG_STORE_STORE_H

#include "base/pool.h"
#include "store/memo.h"
#include "store/set_pool.h"
#include "store/set_union.h"
#include "store/shared_sets.h"

typedef struct Store Store;
typedef struct Table Table;

// One thread's scratch space.
typedef struct Worker {
    Store *store;
    const Kernels *kernels;
    unsigned number;
    Memo memo; // forgotten whenever a phase ends
    SetUnion sum;
    SetBuffer difference;
    SetVec operands;
    SetVec grouped_sets;
    U32Vec groups;
    uint32_t *sightings; // of large sets that are not shared, by hash
    char padding[CACHE_PADDING];
} Worker;

struct Store {
    Pool *pool;
    const Kernels *kernels;
    Worker *workers;
    unsigned worker_count;
    SharedSets shared;
    Memo lasting_memo; // for inline and shared sets on the first thread, until a collection
    size_t collection_threshold;
    unsigned scale_shift; // see store_threshold()
    VEC(Table *) tables;
    uint64_t tables_made;
};

// `pool` may be NULL. All tables must be destroyed before the store.
Store *store_create(Pool *pool, const Kernels *kernels);
void store_destroy(Store *store);

// A size from which a table or a batch counts as large. Tests scale all of them down.
static inline size_t store_threshold(const Store *store, size_t size) {
    return (size >> store->scale_shift) + 1;
}

void store_forget(Store *store);

// Frees the shared sets that no table holds, if enough have been made to pay for the search.
void store_collect(Store *store);
size_t store_collection_bytes(const Store *store);

static inline Set worker_share(Worker *worker, Set set) {
    return shared_sets_add(&worker->store->shared, worker->kernels, set);
}

// Notes that a large set has come up, and tells whether the same values have now come up at least
// `times` times. Unique sets are better left unshared: they can grow in place.
bool worker_sights(Worker *worker, Set set, uint32_t times);

// A handle for the same values that lasts as long as `pool` does.
Set worker_keep(Worker *worker, SetPool *pool, Set set);

// Copies of sets that are all dropped at once. A zeroed SetShelter is empty.
typedef struct SetShelter {
    SetPool pool;
    SetVec large; // those that are not in the pool's slabs
} SetShelter;

// Like worker_keep(), until shelter_clear().
Set shelter_keep(SetShelter *shelter, Worker *worker, Set set);
void shelter_clear(SetShelter *shelter);

// Only when it is clear.
void shelter_free(SetShelter *shelter);

#endif
