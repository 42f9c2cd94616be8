// A computed relation as sorted rows of text, the same whatever order the engine found them in.
#ifndef FLOWLOG_ANALYZE_TABLE_H
#define FLOWLOG_ANALYZE_TABLE_H

#include "base/diagnostic.h"
#include "flowlog.h"

typedef enum TableOrder {
    TABLE_BY_BYTES,  // as `LC_ALL=C sort` would put the printed lines
    TABLE_BY_MEANING // numbers by their value
} TableOrder;

typedef struct Table {
    size_t arity;
    size_t count;
    U32Vec cells;    // row after row, each an index into `texts`
    StringVec texts; // as the engine has them, not yet made safe to show
    Arena arena;
} Table;

// The relation must have been kept. If the program has none of that name, the table is empty.
void table_read(Table *table, FlowlogEngine *engine, const char *relation, TableOrder order);

static inline const char *table_text(const Table *table, size_t row, size_t column) {
    return table->texts.items[table->cells.items[row * table->arity + column]];
}

uint32_t table_number(const Table *table, size_t row, size_t column);

// The file, line and column that start at `column`.
Place table_place(const Table *table, size_t row, size_t column);

typedef struct RowRange {
    size_t first;
    size_t end;
} RowRange;

// The rows that start with one symbol, or with two if `second` is not NULL.
RowRange table_find(const Table *table, const char *first, const char *second);

// Adds the row as a line of tab-separated text.
void table_add_line(const Table *table, size_t row, Text *out);

void table_free(Table *table);

#endif
