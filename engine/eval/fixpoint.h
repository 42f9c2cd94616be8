// Computes one stratum by semi-naive evaluation.
//
// Each round runs the rules once for each atom whose relation has a delta, with the other atoms
// reading the full relations. What a rule derives is there at once for the rules after it, and is
// the delta of the next round.
#ifndef FLOWLOG_EVAL_FIXPOINT_H
#define FLOWLOG_EVAL_FIXPOINT_H

#include "eval/database.h"

// The earlier strata must be complete.
//
// Unless `pending` is NULL, it goes on with a recursion, without min or max, whose relations have
// some of their tuples. All that follows from those in one step is there too, unless it takes one
// of the pending ones. These are in a table for each relation, which is taken over.
void fixpoint_compute(Database *database, const Stratum *stratum, Table *const *pending);

#endif
