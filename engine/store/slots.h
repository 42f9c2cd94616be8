// Enters a table's rows in its hashed slots, with several threads and without atomic operations.
//
// The slots are cut into equal parts by hash_part(), and a part has one writer. A row that finds no
// vacant slot before the end of its part is a stray, and waits until the threads are done.
#ifndef FLOWLOG_STORE_SLOTS_H
#define FLOWLOG_STORE_SLOTS_H

#include "store/table.h"

// A power of two of parts, and one of them.
typedef struct SlotPart {
    size_t number;
    size_t count;
} SlotPart;

// Whether the table has hashed slots that can take all its rows, in that many parts.
bool slots_have_room(const Table *table, size_t parts);

// Enters those of the rows from `first` to `end` that belong in the part.
void slots_enter(const Table *table, SlotPart part, size_t first, size_t end, unsigned worker);

// Call it once all rows have been offered to their parts.
void slots_finish(Table *table);

#endif
