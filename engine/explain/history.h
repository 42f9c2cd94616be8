// The rows that a run derived, each with the round in which it arrived.
//
// A row of a recursive relation follows from rows of earlier rounds, which is what keeps an
// explanation from going in circles.
#ifndef FLOWLOG_EXPLAIN_HISTORY_H
#define FLOWLOG_EXPLAIN_HISTORY_H

#include "eval/evaluator.h"
#include "explain/ledger.h"
#include "front/program.h"

typedef struct History {
    const Program *program;
    Values *values;
    Evaluator *evaluator;
    Ledger *ledgers; // two for each relation
} History;

// Evaluates the relation and all that it depends on afresh, and keeps them in the evaluator. The
// first three fields are set. The caller frees the history.
void history_record(History *history, uint32_t relation);

// The relation's rows. With `ever`, they include those that a better or subsuming row replaced.
Ledger *history_ledger(const History *history, uint32_t relation, bool ever);

// The rows that match, each followed by its round, by round and then by content. The caller frees
// the list.
U32Vec history_find(const History *history, uint32_t relation, bool ever, RowPattern pattern);

void history_free(History *history);

#endif
