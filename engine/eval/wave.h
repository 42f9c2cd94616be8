// Keeps the sets of a table closed under edges between its keys: each edge's target has all the
// values of its source.
//
// New values travel as letters to components of the graph, which are served in topological order.
// A chain or a cycle of any length then takes one pass, and each row is merged into about once.
#ifndef FLOWLOG_EVAL_WAVE_H
#define FLOWLOG_EVAL_WAVE_H

#include "eval/guard.h"

typedef struct Wave Wave;

// With guards, all edges must be satisfied ones, and a cycle takes a pass for each level of
// nesting.
Wave *wave_create(Table *table, Guards *guards);
void wave_destroy(Wave *wave);

// If the edge `is_satisfied`, its target has all that its source has, but for the values that the
// next wave_run() starts from. The table must not change between this and that call.
void wave_add_edge(Wave *wave, const uint32_t *from, const uint32_t *to, bool is_satisfied);

// Tells whether the key's component has come with this shared set before, since the last run. Edges
// between the two then need not be added again. `purpose` keeps different kinds of edges apart.
bool wave_has_met(Wave *wave, const uint32_t *key, Set set, const void *purpose);

// Spreads the values in `fresh`, which the table has gained since the last run, and those that new
// edges bring. Appends to `fresh` what that adds to the table, a component at a time. Unless `ends`
// is NULL, it gets the length of `fresh` after each.
void wave_run(Wave *wave, Table *fresh, U32Vec *ends);

#endif
