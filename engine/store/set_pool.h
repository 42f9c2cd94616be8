// Memory for owned sets: small bodies are cut from slabs, so a key costs no call to malloc.
//
// A zeroed SetPool is empty. One thread at a time. Pools that are freed together, such as those
// of one table, may release each other's sets.
#ifndef FLOWLOG_STORE_SET_POOL_H
#define FLOWLOG_STORE_SET_POOL_H

#include "store/set.h"

enum {
    POOL_GRANULE = 16,
    POOL_LARGEST_BODY = 512
};

typedef struct SetPool {
    struct Slab *slabs;
    char *free;
    size_t room;
    void *released[POOL_LARGEST_BODY / POOL_GRANULE + 1]; // lists, by size
    ptrdiff_t outside_bytes; // of the bodies too large for slabs, less those released here
    size_t slab_bytes;
    size_t expected_bytes; // for the first slab after set_pool_clear()
    bool is_clear;         // unused since set_pool_clear()
} SetPool;

// The union of two disjoint sets, inline or owned. If `set` is owned it must be from this family of
// pools, and is used up: the cost is then mostly that of `addition` alone.
Set set_pool_extend(SetPool *pool, const Kernels *kernels, Set set, Set addition);

// The same values, inline or owned.
static inline Set set_pool_copy(SetPool *pool, const Kernels *kernels, Set set) {
    return set_has_body(set) ? set_pool_extend(pool, kernels, SET_EMPTY, set) : set;
}

// Does nothing unless the set is owned.
void set_pool_release(SetPool *pool, Set set);

// These drop all the small bodies. The others must have been released.
void set_pool_clear(SetPool *pool);
void set_pool_free(SetPool *pool);

#endif
