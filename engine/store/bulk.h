// Fills an empty table from a list of tuples, by sorting.
//
// Each set is made once, at its final size, and rows with neighbouring keys end up together. The
// list is cut into slices that fit a core's cache, and threads sort those apart from each other.
#ifndef FLOWLOG_STORE_BULK_H
#define FLOWLOG_STORE_BULK_H

#include "store/layout.h"
#include "store/table.h"

// Tuples may repeat. The layout has all their columns. The list shrinks as the table grows, and
// ends up freed.
void bulk_fill(Table *table, Layout layout, U32Vec *tuples);

#endif
