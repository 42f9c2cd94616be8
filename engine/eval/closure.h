// Takes over a relation's rules that only carry sets along edges (closure_shape.h), and runs them
// to their fixpoint at the end of each round (wave.h).
//
// That needs a copy of the graph, so the rules first run like any others, until they have merged
// into the same rows often enough to have paid for it.
#ifndef FLOWLOG_EVAL_CLOSURE_H
#define FLOWLOG_EVAL_CLOSURE_H

#include "eval/database.h"

typedef struct Closure Closure;

// Returns NULL if the relation has no such rules. All relations of the stratum must be open.
Closure *closure_create(Database *database, const Stratum *stratum, uint32_t relation);
void closure_destroy(Closure *closure);

// Call it before the fresh tuples become the deltas.
void closure_end_round(Closure *closure);

// Whether it has taken its rules over. The closure may be NULL.
bool closure_is_running(const Closure *closure);

// Whether the rule no longer has to be run.
bool closure_covers(const Closure *closure, const Rule *rule);

#endif
