// Rows of one relation, each with a round, searchable by any columns.
//
// The evaluator hands over a set at a time, so rows that differ only in one ascending column are
// kept as a run, and an index has one entry for each run.
#ifndef FLOWLOG_EXPLAIN_LEDGER_H
#define FLOWLOG_EXPLAIN_LEDGER_H

#include "base/vec.h"
#include "value/type.h"

// The rows of earlier rounds than `before` that have `values` in the columns whose bits are set.
typedef struct RowPattern {
    uint64_t columns;
    const Value *values;
    uint32_t before;
} RowPattern;

#define ANY_ROUND UINT32_MAX

// The numbers of runs, grouped by the hash of some columns.
typedef struct RunIndex {
    uint64_t columns;
    uint32_t bucket_count;
    uint32_t *starts;
    uint32_t *numbers;
} RunIndex;

// Set `arity`, and zero the rest. All rows are added before the first search.
typedef struct Ledger {
    uint32_t arity;
    uint32_t run_column; // `arity` or more for none; it does not change while rows are added
    uint32_t row_count;
    U32Vec runs;   // each is its first row, its round, and where it starts in `values`
    U32Vec values; // of the run column, for each row
    VEC(RunIndex) indexes;
} Ledger;

void ledger_add(Ledger *ledger, const Value *row, uint32_t round);

// Returns the number of rows that match, or any number from `enough` on if there are that many.
// Unless `rows` is NULL, it gets each row that was counted, followed by its round.
uint64_t ledger_search(Ledger *ledger, RowPattern pattern, uint64_t enough, U32Vec *rows);

void ledger_free(Ledger *ledger);

#endif
