// Counts keys, in a form that is quick to save and to load: a sorted list, and the changes to it.
// A zeroed Tally is empty.
#ifndef FLOWLOG_FACTDB_TALLY_H
#define FLOWLOG_FACTDB_TALLY_H

#include "base/bytes.h"
#include "base/map.h"
#include "base/vec.h"

typedef VEC(uint64_t) U64Vec;

typedef struct Tally {
    U64Vec sorted; // each key as many times as it counts
    Map removed;   // how many of those are gone
    U64Vec added;
} Tally;

// These two know nothing of what has been added since the tally was loaded.
size_t tally_count(const Tally *tally, uint64_t key);
void tally_remove(Tally *tally, uint64_t key);

void tally_add(Tally *tally, uint64_t key);

// Empties the tally. It must be the last thing in `out`, since it is read to the end.
void tally_put(Tally *tally, Text *out);
void tally_get(Tally *tally, ByteReader *reader);

void tally_free(Tally *tally);

#endif
