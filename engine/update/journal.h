// The insertions and removals that one relation has had since the last commit. A zeroed Journal is
// empty.
#ifndef FLOWLOG_UPDATE_JOURNAL_H
#define FLOWLOG_UPDATE_JOURNAL_H

#include "base/vec.h"

// Rows of a relation, one after another.
typedef struct RowList {
    U32Vec values;
    size_t count;
} RowList;

typedef struct Journal {
    RowList rows;
    VEC(size_t) turns; // the rows at which insertions turn to removals, and back
    bool replaces;     // the facts from before the journal are gone
    uint64_t source;   // the hash of the one file that the rows are from, or zero
} Journal;

void journal_add(Journal *journal, bool removes, const uint32_t *rows, size_t count,
                 uint32_t arity);

// Forgets the entries, and all earlier facts.
void journal_replace(Journal *journal);

static inline bool journal_is_empty(const Journal *journal) {
    return journal->rows.count == 0 && !journal->replaces;
}

// Empties the journal into two empty lists. A row's last entry decides which of them gets it.
void journal_drain(Journal *journal, uint32_t arity, RowList *inserted, RowList *removed);

void journal_free(Journal *journal);

#endif
