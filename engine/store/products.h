// Expands the products that a sink has collected into rows. Private to the sink.
//
// A row of the product table has a shared set of keys, then the rest of the key, then the set that
// each of those keys gets.
#ifndef FLOWLOG_STORE_PRODUCTS_H
#define FLOWLOG_STORE_PRODUCTS_H

#include "store/sink.h"

// Runs the tasks and merges what they add. Returns false if it stopped at the byte limit.
bool sink_run_tasks(Sink *sink, size_t count, PoolTask *task, void *context);

void product_expand(Sink *sink, Worker *worker, uint32_t *key, Set members, Set set);

// Empties the sink's product table into its target. Returns false if it stopped at the byte limit.
bool products_expand(Sink *sink);

#endif
