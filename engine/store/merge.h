// Adds sets to one row of a table, and works out what is new.
#ifndef FLOWLOG_STORE_MERGE_H
#define FLOWLOG_STORE_MERGE_H

#include "store/table.h"

// Adds sets to one row. `worker->operands` holds the row's set and then those to add, which must
// keep their handles until the worker's memo is forgotten. Replaces the first with the row's new
// set, and returns the new values. Those are good until the worker's next merge.
Set merge_operands(Table *target, Worker *worker);

// The value that the table prefers among the candidates and `best`, which has at most one.
Set merge_best(const Table *table, const Kernels *kernels, Set best, Set candidates);

#endif
