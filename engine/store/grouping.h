// Finds the rows of a table by some of their columns.
//
// A grouping maps a digest of the columns to row numbers. Digests of several columns may collide,
// so whoever visits the rows compares them. The value column may be among the columns: a row is
// then in a group for each member of its set, which suits tables whose sets are tiny.
#ifndef FLOWLOG_STORE_GROUPING_H
#define FLOWLOG_STORE_GROUPING_H

#include "store/layout.h"
#include "store/shard.h"
#include "store/table.h"

// A zeroed Grouping, with its columns, is empty. A large one has a shard for each thread to fill.
typedef struct Grouping {
    Columns columns;
    uint32_t covered; // rows of the grouped table
    uint32_t shard_count;
    Shard *shards;
    bool was_used; // since extent_shed()
} Grouping;

// No two single values have the same digest.
static inline uint32_t grouping_digest(const uint32_t *values, uint32_t count) {
    return count == 1 ? (values[0] ^ values[0] >> 16) * 0x9e3779b1U
                      : (uint32_t)(key_hash(values, count) >> 32);
}

// Digests are dealt out by their top bits, and the bits below those place them in their shard.
static inline uint32_t grouping_shard_number(const Grouping *grouping, uint32_t digest) {
    return (uint32_t)((uint64_t)digest * grouping->shard_count >> 32);
}

static inline const Shard *grouping_shard(const Grouping *grouping, uint32_t digest) {
    return &grouping->shards[grouping_shard_number(grouping, digest)];
}

// Only after grouping_extend().
static inline Group grouping_find(const Grouping *grouping, uint32_t digest) {
    return shard_find(grouping_shard(grouping, digest), digest);
}

// Adds the rows that are not covered yet. An empty grouping makes room for `expected_groups`.
void grouping_extend(Grouping *grouping, const Table *source, Layout layout,
                     size_t expected_groups);

// Adds the values in `added`, which the source has gained, to a grouping on the value column.
void grouping_absorb(Grouping *grouping, Table *source, Layout layout, const Table *added);

// Frees its memory, and leaves it empty.
void grouping_clear(Grouping *grouping);

size_t grouping_bytes(const Grouping *grouping);

#endif
