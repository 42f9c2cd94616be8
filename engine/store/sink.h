// Collects what parallel tasks derive for one table, and merges it in batches of bounded size.
//
// A sink serves one table at a time, and keeps its buffers for the next.
#ifndef FLOWLOG_STORE_SINK_H
#define FLOWLOG_STORE_SINK_H

#include "base/rota.h"
#include "store/batch.h"

enum {
    MOST_KEY_WORDS = 64 + SET_WORDS
};

// One thread's part, with the copies of its short-lived sets.
typedef struct SinkShare {
    SetShelter copies;
    SetUnion whole; // all that the thread has for a target without keys
    char padding[CACHE_PADDING];
} SinkShare;

// What a sink is to do: run `task_count` tasks, and add what they give it to `target`.
typedef struct Feed {
    Table *target;
    Table *fresh; // also gets the values that are new; may be NULL
    PoolTask *task;
    void *context;
    size_t task_count;
    uint32_t product_column; // for sink_add_product()
    size_t byte_limit;       // of the target; zero for none
    bool reads_target;       // the tasks may pass on sets that the target owns
} Feed;

typedef struct Sink {
    Store *store;
    const Feed *feed;
    Batch rows;
    Batch products;
    Table *product_table;
    SinkShare *shares;
    Rota *rota;        // of the tasks, if there are several
    size_t lane_bytes; // from here on a lane counts as full
} Sink;

Sink *sink_create(Store *store);
void sink_destroy(Sink *sink);

// Between two tasks the target may grow, its rows may move, and memos are forgotten.
// Returns false if it stopped at the byte limit.
bool sink_run(Sink *sink, const Feed *feed);

Set sink_copy(Sink *sink, Worker *worker, Set set);

// A handle for the same values that lasts until the next merge has ended.
static inline Set sink_keep(Sink *sink, Worker *worker, Set set) {
    bool is_fleeting = set_is_scratch(set) || (set_is_owned(set) && sink->feed->reads_target);
    return is_fleeting ? sink_copy(sink, worker, set) : set;
}

static inline void sink_add(Sink *sink, Worker *worker, const uint32_t *key, Set set) {
    uint32_t width = sink->feed->target->width;
    if (width == 0) {
        set_union_add(&sink->shares[worker->number].whole, set);
    } else {
        lane_add(&sink->rows.lanes[worker->number], key, width, sink_keep(sink, worker, set));
    }
}

// Adds `set` under each key that has a member of `members` in the feed's product column. That
// column of `key` is overwritten. Products with the same shared `members` are united first, so that
// each distinct set is expanded once.
void sink_add_product(Sink *sink, Worker *worker, uint32_t *key, Set members, Set set);

#endif
