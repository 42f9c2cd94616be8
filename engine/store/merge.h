// Adds sets to the rows of a table, and works out what is new.
#ifndef FLOWLOG_STORE_MERGE_H
#define FLOWLOG_STORE_MERGE_H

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
    VEC(size_t) offsets;
} Batch;

Batch batch_create(const Store *store);
void batch_free(Batch *batch, const Store *store);

// The set must last until the merge ends, so it cannot be scratch, or owned by the merge's target.
static inline void lane_add(Lane *lane, const uint32_t *key, uint32_t width, Set set) {
    vec_reserve(&lane->records, width + SET_WORDS);
    uint32_t *record = lane->records.items + lane->records.count;
    for (uint32_t i = 0; i < width; i++) {
        record[i] = key[i];
    }
    row_put_set(record, width, set);
    lane->records.count += width + SET_WORDS;
    lane->weight += set_has_body(set) ? 2 + set_body(set)->count / 64 : 1;
}

// Empties the batch into `target`. The values that are new are also appended to `fresh`, unless it
// is NULL.
void merge_batch(Batch *batch, Table *target, Table *fresh);

// Adds sets to one row. `worker->operands` holds the row's set and then those to add, which must
// keep their handles until the worker's memo is forgotten. Replaces the first with the row's new
// set, and returns the new values. Those are good until the worker's next merge.
Set merge_operands(Table *target, Worker *worker);

// The value that the table prefers among the candidates and `best`, which has at most one.
Set merge_best(const Table *table, const Kernels *kernels, Set best, Set candidates);

#endif
