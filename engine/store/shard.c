#include "store/shard.h"

#include "base/pages.h"
#include "store/set.h"

#include <string.h>

enum {
    // Of the eight slots of a bucket, so many are in use on average, in tenths.
    LEAST_LOAD = 50,
    CROWDED_LOAD = 66,
    MOST_LOAD = 73,
    BUCKETS_PER_RELEASE = 1 << 15,
    // So many entries have their cache misses overlap.
    ENTRIES_PER_RUN = 64
};

// The digest's reference, which is zero if the digest has just been entered.
static inline uint32_t *claim(const Shard *shard, uint32_t digest) {
    static const _Alignas(HalfBucket) uint32_t bits[BUCKET_SLOTS] = {1, 2, 4, 8, 16, 32, 64, 128};
    for (Bucket *bucket = shard_home(shard, digest);; bucket = shard_next_bucket(shard, bucket)) {
        uint32_t fitting = bucket_select(bucket->digests, digest, bits) |
                           bucket_select(bucket->references, 0, bits);
        if (fitting) {
            bucket->digests[__builtin_ctz(fitting)] = digest;
            return &bucket->references[__builtin_ctz(fitting)];
        }
    }
}

static void allocate_buckets(Shard *shard, size_t groups) {
    size_t count = groups * 10 / LEAST_LOAD + 1;
    // A new page that is read first takes a second fault, which matters for small ones.
    size_t bytes = (count + 1) * sizeof(Bucket);
    shard->block =
        bytes < HUGE_PAGE_BYTES ? memset(mem_alloc(1, bytes), 0, bytes) : mem_zalloc(1, bytes);
    shard->buckets = (Bucket *)((char *)shard->block + (-(uintptr_t)shard->block % sizeof(Bucket)));
    shard->bucket_count = (uint32_t)count;
}

// The digests keep their order, so the old buckets can be given back as the new ones fill.
void shard_spread_out(Shard *shard, size_t new_groups) {
    char *block = shard->block;
    size_t lead = (size_t)((char *)shard->buckets - block);
    size_t left = shard->bucket_count;
    allocate_buckets(shard, shard->group_count + new_groups);
    while (left-- > 0) {
        const Bucket *old = (const Bucket *)(block + lead) + left;
        for (size_t i = 0; i < BUCKET_SLOTS && old->references[i]; i++) {
            *claim(shard, old->digests[i]) = old->references[i];
        }
        if (left > 0 && left % BUCKETS_PER_RELEASE == 0) {
            block = mem_resize(block, 1, lead + left * sizeof *old);
        }
    }
    mem_free(block);
}

bool shard_is_crowded(const Shard *shard) {
    return shard->group_count * 10 > (size_t)shard->bucket_count * CROWDED_LOAD;
}

void shard_open(Shard *shard, uint32_t spread, size_t expected_groups) {
    shard->spread = spread;
    allocate_buckets(shard, expected_groups);
}

void shard_close(Shard *shard) {
    mem_free(shard->block);
    vec_free(&shard->lists);
}

static uint32_t *spare_lists(Shard *shard, size_t words) {
    return &shard->spare_lists[__builtin_ctzll(words / LIST_UNIT)];
}

static uint32_t allocate_list(Shard *shard, size_t words) {
    uint32_t *spare = spare_lists(shard, words);
    uint32_t place = *spare;
    if (place) {
        *spare = *shard_list(shard, place);
        return place;
    }
    size_t unit = shard->lists.count / LIST_UNIT;
    if (unit >= SHARD_LIST) {
        heap_fail();
    }
    vec_reserve(&shard->lists, words);
    shard->lists.count += words;
    return SHARD_LIST + (uint32_t)unit;
}

// The list that is referred to, with room for one more row.
static uint32_t *widen_list(Shard *shard, uint32_t *reference) {
    uint32_t old = *reference;
    if (old < SHARD_LIST) {
        *reference = allocate_list(shard, LIST_UNIT);
        return memcpy(shard_list(shard, *reference), (uint32_t[]){1, old - 1}, 2 * sizeof old);
    }
    size_t words = (size_t)*shard_list(shard, old) + 1;
    if (words >= LIST_UNIT && (words & (words - 1)) == 0) {
        *reference = allocate_list(shard, 2 * words);
        memcpy(shard_list(shard, *reference), shard_list(shard, old), words * sizeof old);
        *shard_list(shard, old) = *spare_lists(shard, words);
        *spare_lists(shard, words) = old;
    }
    return shard_list(shard, *reference);
}

static void add_row(Shard *shard, uint32_t *reference, uint32_t row) {
    bool is_list = *reference >= SHARD_LIST;
    uint32_t only = *reference - 1;
    const uint32_t *rows = is_list ? shard_list(shard, *reference) + 1 : &only;
    size_t count = is_list ? *shard_list(shard, *reference) : 1;
    size_t rank = rows[count - 1] < row ? count : sorted_rank(rows, count, row);
    if (rank < count && rows[rank] == row) {
        return;
    }
    uint32_t *list = widen_list(shard, reference);
    if (rank < count) {
        memmove(list + rank + 2, list + rank + 1, (count - rank) * sizeof *list);
    }
    list[0]++;
    list[rank + 1] = row;
}

// The buckets have room for all the entries.
static void add_run(Shard *shard, const ShardEntry *entries, size_t count) {
    uint32_t *references[ENTRIES_PER_RUN];
    uint32_t rows[ENTRIES_PER_RUN];
    size_t known = 0;
    for (size_t i = 0; i < count; i++) {
        __builtin_prefetch(shard_home(shard, entries[i].digest), 1);
    }
    for (size_t i = 0; i < count; i++) {
        uint32_t *reference = claim(shard, entries[i].digest);
        bool is_known = *reference != 0;
        *reference = is_known ? *reference : entries[i].row + 1;
        references[known] = reference;
        rows[known] = entries[i].row;
        known += is_known;
    }
    shard->group_count += count - known;
    for (size_t i = 0; i < known; i++) {
        if (*references[i] >= SHARD_LIST) {
            __builtin_prefetch(shard_list(shard, *references[i]), 1);
        }
    }
    for (size_t i = 0; i < known; i++) {
        add_row(shard, references[i], rows[i]);
    }
}

void shard_add(Shard *shard, const ShardEntry *entries, size_t count) {
    for (size_t start = 0; start < count; start += ENTRIES_PER_RUN) {
        size_t run = count - start < ENTRIES_PER_RUN ? count - start : ENTRIES_PER_RUN;
        if ((shard->group_count + run) * 10 > (size_t)shard->bucket_count * MOST_LOAD) {
            shard_spread_out(shard, run);
        }
        add_run(shard, entries + start, run);
    }
}

size_t shard_bytes(const Shard *shard) {
    return shard->bucket_count * sizeof(Bucket) + shard->lists.count * sizeof(uint32_t);
}
