// Merges many pairs of a key and a set into a table, in parallel and without locks.
//
// The pairs are partitioned by key, so each row belongs to one thread. Within a partition they are
// grouped by key, so each row is looked up and changed once.
#ifndef FLOWLOG_STORE_BATCH_H
#define FLOWLOG_STORE_BATCH_H

#include "store/table.h"

// Pairs of a key and a set that one thread has produced, laid out like a table's rows.
typedef struct Lane {
    U32Vec records;
    size_t weight; // roughly the work of merging them, in small records
    char padding[CACHE_PADDING];
} Lane;

// One lane per worker. Keys may repeat.
typedef struct Batch {
    Lane *lanes;
    U32Vec partitioned;
    U32Vec changes;
    VEC(struct Stint) stints;
    size_t most_words; // in one merge, since batch_shed()
} Batch;

Batch batch_create(const Store *store);
void batch_free(Batch *batch, const Store *store);

// Frees the buffers of an empty batch if its merges since the last call have used little of them.
void batch_shed(Batch *batch, const Store *store);

// The set must last until the merge ends, so it cannot be scratch, or owned by the merge's target.
static inline void lane_add(Lane *lane, const uint32_t *key, uint32_t width, Set set) {
    vec_reserve(&lane->records, width + SET_WORDS);
    row_put(lane->records.items + lane->records.count, key, width, set);
    lane->records.count += width + SET_WORDS;
    lane->weight += set_has_body(set) ? 2 + set_body(set)->count / 64 : 1;
}

// Empties the batch into `target`. The values that are new are also appended to `fresh`, unless it
// is NULL.
void batch_merge(Batch *batch, Table *target, Table *fresh);

#endif
