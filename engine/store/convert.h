// Adds tuples to a table from a list, or from a table with another layout, in parallel.
#ifndef FLOWLOG_STORE_CONVERT_H
#define FLOWLOG_STORE_CONVERT_H

#include "store/layout.h"
#include "store/sink.h"

// Where converted tuples go. `fresh` may be NULL.
typedef struct Destination {
    Table *table;
    Layout layout;
    Table *fresh;
} Destination;

void convert_tuples(Sink *sink, const uint32_t *tuples, size_t count, uint32_t arity,
                    Destination destination);

// Adds the rows from `first_row` on. The destination has no column that the source lacks.
void convert_rows(Sink *sink, const Table *source, Layout layout, size_t first_row,
                  Destination destination);

// Visits each tuple of one row. Returns false as soon as the visitor does.
bool convert_row_to_tuples(const Table *source, Layout layout, size_t row,
                           bool (*visit)(void *context, const uint32_t *tuple), void *context);

// Visits each tuple of a table that has all columns, until the visitor returns false.
void convert_to_tuples(const Table *source, Layout layout,
                       bool (*visit)(void *context, const uint32_t *tuple), void *context);

#endif
