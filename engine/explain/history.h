// The rows that a run derived, each with the round in which it arrived, searchable by any columns.
//
// A row of a recursive relation follows from rows of earlier rounds, which is what keeps an
// explanation from going in circles. A zeroed History is empty.
#ifndef FLOWLOG_EXPLAIN_HISTORY_H
#define FLOWLOG_EXPLAIN_HISTORY_H

#include "eval/evaluator.h"
#include "front/program.h"

// A row is its values, followed by its round.
typedef struct RowList {
    const Value *rows;
    const uint32_t *numbers;
    uint32_t count;
    uint32_t arity;
} RowList;

typedef struct History {
    const Program *program;
    Values *values;
    Evaluator *evaluator;
    struct Ledger *ledgers; // two for each relation
} History;

// Evaluates the relation and all that it depends on afresh, and keeps them in the evaluator.
bool history_record(History *history, uint32_t relation, Diagnostics *diagnostics);

// The rows that agree with `pattern` in the columns whose bits are set, by round and then by
// content. With `ever`, they include those that a better or subsuming row later replaced.
RowList history_find(History *history, uint32_t relation, bool ever, uint64_t columns,
                     const Value *pattern);

static inline const Value *row_list_at(RowList list, uint32_t index) {
    return list.rows + (size_t)list.numbers[index] * (list.arity + 1);
}

void history_free(History *history);

#endif
