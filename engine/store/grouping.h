// Finds the rows of a table by some of their columns.
//
// A grouping maps the value of one column, or a digest of several, to row numbers. Digests may
// collide, so whoever visits the rows compares the columns. The value column may be among them: a
// row is then in a group for each member of its set, which suits tables whose sets are tiny.
#ifndef FLOWLOG_STORE_GROUPING_H
#define FLOWLOG_STORE_GROUPING_H

#include "store/layout.h"
#include "store/sink.h"

typedef struct Grouping {
    Columns columns;
    Table *table;
    uint32_t covered; // rows of the grouped table
} Grouping;

// The key of a grouping's table, for the values of its columns.
static inline uint32_t grouping_digest(const uint32_t *values, uint32_t count) {
    return count == 1 ? values[0] : (uint32_t)(key_hash(values, count) >> 32);
}

// Adds the rows that are not covered yet.
void grouping_extend(Grouping *grouping, Sink *sink, const Table *source, Layout layout);

// Adds the values in `added`, which the source has gained, to a grouping on the value column.
void grouping_absorb(Grouping *grouping, Sink *sink, Table *source, Layout layout,
                     const Table *added);

#endif
