// Records the order in which the tuples of a recursive stratum arrive, for later updates.
//
// Each batch of new tuples gets a rank. A tuple has a derivation from tuples of no greater rank
// that does not lead back to it, so giving one rank to more tuples is always safe.
#ifndef FLOWLOG_EVAL_ARRIVALS_H
#define FLOWLOG_EVAL_ARRIVALS_H

#include "eval/database.h"

// Gives one rank to the rows of the relation's `fresh` table before `end` that have none. Does
// nothing unless the relation has a table of arrivals.
void arrivals_record(Database *database, RelationState *relation, size_t end);

// Call it for each relation before its fresh tuples become the delta.
void arrivals_end_round(Database *database, RelationState *relation);

// Call it for each relation when the stratum is complete.
void arrivals_finish(Database *database, RelationState *relation);

static inline uint32_t rank_take(uint32_t *next_rank) {
    uint32_t rank = *next_rank;
    *next_rank += rank < UINT32_MAX;
    return rank;
}

#endif
