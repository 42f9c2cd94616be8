// A hash map from digests to lists of row numbers: one thread's part of a grouping.
//
// A bucket is one cache line of digests, each with its only row or the place of its list. So a
// search takes one cache miss, and one more for a list, and the buckets can be spread out without a
// look at the rows. A full bucket overflows into the next.
#ifndef FLOWLOG_STORE_SHARD_H
#define FLOWLOG_STORE_SHARD_H

#include "base/vec.h"

// A bucket's reference to rows is zero, a row's number plus one, or this plus the place of a list
// in units of LIST_UNIT words.
#define SHARD_LIST (UINT32_C(1) << 31)

enum {
    BUCKET_SLOTS = 8,
    LIST_UNIT = 4,
    LIST_SIZES = 32
};

// It fills from the front.
typedef struct Bucket {
    uint32_t digests[BUCKET_SLOTS];
    uint32_t references[BUCKET_SLOTS];
} Bucket;

typedef struct Shard {
    Bucket *buckets; // aligned within `block`
    uint32_t bucket_count;
    uint32_t spread; // the number of shards that the digests are dealt out to
    U32Vec lists;    // each is its length and its ascending rows, in a power of two of words
    void *block;
    size_t group_count;
    uint32_t spare_lists[LIST_SIZES]; // chains of references, by size
    char padding[CACHE_PADDING / 2];
} Shard;

typedef struct ShardEntry {
    uint32_t digest;
    uint32_t row;
} ShardEntry;

// The rows of one digest, until the shard changes: zero, a row above a set bit, or a list's
// address.
typedef uint64_t Group;

static inline bool group_is_list(Group group) {
    return group && !(group & 1);
}

static inline const uint32_t *group_list(Group group) {
    // NOLINTNEXTLINE(performance-no-int-to-ptr): a handle is a tagged pointer.
    return (const uint32_t *)(uintptr_t)group;
}

// A group, opened for reading. It must not be copied.
typedef struct GroupView {
    const uint32_t *rows;
    uint32_t count;
    uint32_t held;
} GroupView;

static inline void group_view(Group group, GroupView *view) {
    view->held = (uint32_t)(group >> 32);
    view->rows = group_is_list(group) ? group_list(group) + 1 : &view->held;
    view->count = group_is_list(group) ? group_list(group)[0] : group != 0;
}

static inline Bucket *shard_home(const Shard *shard, uint32_t digest) {
    uint32_t rest = digest * shard->spread;
    return &shard->buckets[(uint64_t)rest * shard->bucket_count >> 32];
}

static inline Bucket *shard_next_bucket(const Shard *shard, Bucket *bucket) {
    return bucket + 1 < shard->buckets + shard->bucket_count ? bucket + 1 : shard->buckets;
}

static inline uint32_t *shard_list(const Shard *shard, uint32_t reference) {
    return shard->lists.items + (size_t)(reference - SHARD_LIST) * LIST_UNIT;
}

typedef uint32_t HalfBucket
    __attribute__((vector_size(BUCKET_SLOTS / 2 * sizeof(uint32_t)), may_alias));

// For a word of each slot, the union of those `items` whose slot has the wanted word. It takes no
// branch, since one would often be wrong.
static inline uint32_t bucket_select(const uint32_t *words, uint32_t wanted,
                                     const uint32_t *items) {
    const HalfBucket *halves = (const HalfBucket *)words;
    const HalfBucket *choices = (const HalfBucket *)items;
    HalfBucket found = ((HalfBucket)(halves[0] == wanted) & choices[0]) |
                       ((HalfBucket)(halves[1] == wanted) & choices[1]);
    return found[0] | found[1] | found[2] | found[3];
}

static inline Group shard_find(const Shard *shard, uint32_t digest) {
    Bucket *bucket = shard_home(shard, digest);
    uint32_t reference = bucket_select(bucket->digests, digest, bucket->references);
    while ((reference == 0) & (bucket->references[BUCKET_SLOTS - 1] != 0)) {
        bucket = shard_next_bucket(shard, bucket);
        reference = bucket_select(bucket->digests, digest, bucket->references);
    }
    Group single = ((Group)(reference - 1) << 32 | 1) & -(Group)(reference != 0);
    return reference < SHARD_LIST ? single : (uintptr_t)shard_list(shard, reference);
}

// Readies a zeroed shard, which is one of `spread`.
void shard_open(Shard *shard, uint32_t spread, size_t expected_groups);
void shard_close(Shard *shard);

// A group has a row once, however often it is added. Ascending rows are the quickest.
void shard_add(Shard *shard, const ShardEntry *entries, size_t count);

// A crowded shard will soon spread out by itself. Shards that do so together take less time.
bool shard_is_crowded(const Shard *shard);
void shard_spread_out(Shard *shard, size_t new_groups);

size_t shard_bytes(const Shard *shard);

#endif
