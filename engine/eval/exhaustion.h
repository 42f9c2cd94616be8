// Says where the memory went, after an allocation has failed.
#ifndef FLOWLOG_EVAL_EXHAUSTION_H
#define FLOWLOG_EVAL_EXHAUSTION_H

#include "eval/database.h"

// The place of the rule that was running, if any.
Place exhaustion_place(const Database *database);

// Adds notes on that rule, and on the largest relations. It only reads the database, so it may run
// in another heap.
void exhaustion_describe(const Database *database, Diagnostics *diagnostics);

#endif
