// Moves whole relations between archives and the evaluator's tables, on all threads.
//
// Pages are expanded a few at a time, and those that were not in use stay compressed.
#ifndef FLOWLOG_STATE_TRANSFER_H
#define FLOWLOG_STATE_TRANSFER_H

#include "state/archive.h"

// Appends every row. The table owns the sets that are not shared anyway.
void archive_unpack(const Archive *archive, Table *table);

// Gives the archive the rows of a table whose keys do not repeat, and sorts that. Pages that have
// the same rows as before stay. The two empty archives get what came, and what went.
//
// It gives up comparing, leaves those two empty and returns false, once it expects them to have
// more than the `most` rows.
bool archive_replace(Archive *archive, Table *table, uint64_t most, Archive *added,
                     Archive *removed);

#endif
