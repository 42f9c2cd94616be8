// Finds the instance of a rule that derived a row, by running the rule backwards from its head.
//
// Which instance is found depends on the rows' contents alone, not on threads or plans.
#ifndef FLOWLOG_EXPLAIN_INSTANCE_H
#define FLOWLOG_EXPLAIN_INSTANCE_H

#include "explain/history.h"

typedef struct Instance {
    const Rule *rule;       // NULL if no rule derived the row, which is then a fact
    Value *variables;       // of the rule
    bool *is_bound;         // false for the variables inside aggregates
    const Value **premises; // for each atom of the body, its row
} Instance;

// `row` is one of the history's. The instance belongs to the arena.
Instance instance_find(History *history, uint32_t relation, const Value *row, Arena *arena);

#endif
