// Computes one stratum by semi-naive evaluation.
//
// Each round runs the rules once for each atom whose relation has a delta, with the other atoms
// reading the full relations. What a rule derives is there at once for the rules after it, and is
// the delta of the next round.
#ifndef FLOWLOG_EVAL_FIXPOINT_H
#define FLOWLOG_EVAL_FIXPOINT_H

#include "eval/database.h"

// The earlier strata must be complete.
void fixpoint_compute(Database *database, const Stratum *stratum);

// The same from relations that have a part of their tuples already. None may keep only the best
// values, make a choice or be subsumed.
void fixpoint_resume(Database *database, const Stratum *stratum);

#endif
