// The tuples of a relation, or of its delta, with the indexes that plans have asked for.
//
// The primary index has every column, and is the one that is written. The others are derived from
// it, and are shared by all rules that want the same layout. Facts wait in a list until the first
// request shows which primary layout is worth building.
#ifndef FLOWLOG_STORE_EXTENT_H
#define FLOWLOG_STORE_EXTENT_H

#include "store/convert.h"
#include "store/grouping.h"
#include "store/sample.h"

typedef struct Index {
    Layout layout;
    Table *table;
    VEC(Grouping *) groupings;
    const void *owner; // NULL if any rule may use it
    bool is_built;     // otherwise it is empty, and kept for its memory
    bool was_used;     // since extent_shed()
    bool was_searched;
    uint32_t covered;       // primary rows, for an index that lacks the primary's value column
    uint64_t tuples_at_use; // the extent's size when a plan last chose or built it
} Index;

typedef struct Extent {
    Sink *sink;
    uint32_t arity;
    U32Vec listed;
    size_t listed_count;
    VEC(Index *) indexes; // the primary comes first
    uint32_t generation;  // changes when an index is dropped
    bool is_volatile;     // tuples may still be replaced or removed, so only the primary is good
    Sample sample;
} Extent;

static inline Extent extent_empty(Sink *sink, uint32_t arity) {
    return (Extent){.sink = sink, .arity = arity};
}

// Leaves the extent empty.
void extent_free(Extent *extent);

// Only while the extent is not being computed.
void extent_list(Extent *extent, const uint32_t *tuples, size_t count);

// The same, but it may take the vector over and leave it empty.
void extent_take_list(Extent *extent, U32Vec *tuples, size_t count);

// Builds the primary index with this value column, unless there is one, and adds the listed facts.
Index *extent_settle(Extent *extent, uint32_t value_column);

static inline Index *extent_primary(const Extent *extent) {
    return extent->indexes.count ? extent->indexes.items[0] : NULL;
}

// Listed facts count with their repeats.
static inline uint64_t extent_size(const Extent *extent) {
    return extent->listed_count +
           (extent->indexes.count ? extent_primary(extent)->table->tuples : 0);
}

// NULL if it would have to be built.
const Index *extent_find(const Extent *extent, Layout layout);
const Grouping *index_find_grouping(const Index *index, Columns columns);

// Returns the index, built if need be. Its table can be searched if `for_lookups`. An index with an
// `owner` is shared with nobody else.
Index *extent_index(Extent *extent, Layout layout, bool for_lookups, const void *owner);
const Grouping *extent_grouping(Extent *extent, Index *index, Columns columns);

// Brings the derived indexes up to date with `added`, which the primary table has gained.
void extent_absorb(Extent *extent, const Table *added);

// If an index has all the tuples in far fewer rows than the primary, makes it the primary and the
// only index, and returns true. The indexes must be up to date.
bool extent_promote(Extent *extent);

// Exchanges the primary table for `table`, and returns the old one.
Table *extent_replace(Extent *extent, Table *table);

// Unites the primary's rows that have equal keys.
void extent_consolidate(Extent *extent);

void extent_drop_derived(Extent *extent);

// Frees the large indexes and groupings that nobody has asked for since the last call. If the
// relation `is_complete`, its tables also lose their spare room, and slots that nobody has
// searched.
void extent_shed(Extent *extent, bool is_complete);

// A sample of the tuples as they are now, or were at no less than half the size.
Sample *extent_sample(Extent *extent);

// Makes do with an empty one, for plans that hardly matter.
static inline void extent_forgo_sample(Extent *extent) {
    extent->sample.population = extent_size(extent);
}

size_t extent_bytes(const Extent *extent);

#endif
