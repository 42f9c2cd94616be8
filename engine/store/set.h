// A set of 32-bit values, behind a handle that is copied freely.
//
// One or two values live in the handle. More have a body: an ascending array, or ascending bitmap
// blocks where those are dense enough. The handle also says how long the body lasts:
//
//   owned    by one row of a table, which may change or free it at the table's next merge
//   shared   immutable and stored once for its contents, until no table holds it (shared_sets.h)
//   scratch  until the SetBuffer that holds it is used again
//
// Equal handles mean equal sets, but equal sets may have different handles.
#ifndef FLOWLOG_STORE_SET_H
#define FLOWLOG_STORE_SET_H

#include "store/kernels.h"

typedef uint64_t Set;

#define SET_EMPTY ((Set)0)

enum {
    SET_TAG_ONE = 1,
    SET_TAG_TWO = 2, // each below 2^31
    SET_TAG_SHARED = 4,
    SET_TAG_SCRATCH = 8,
    SET_TAG_BITS = 15,

    // From this size on, a set is worth sharing and results on it are worth remembering.
    SET_LARGE = 16,
    // Bitmap blocks are used when they hold this many values on average.
    SET_VALUES_PER_BLOCK = 8,
    SET_BLOCKS_PREFIX = 4
};

// An array has `capacity` values in `data`. Blocks have their number in data[0], then `capacity`
// keys from data[SET_BLOCKS_PREFIX] on, then as many blocks, none of those in use empty.
typedef struct SetBody {
    _Alignas(16) uint64_t hash; // see set_hash(); kept in shared sets and large owned ones
    uint32_t count;
    uint32_t capacity : 31;
    uint32_t has_blocks : 1;
    uint32_t data[];
} SetBody;

// Any set, opened for reading. It must not be copied.
typedef struct SetView {
    uint32_t count;
    uint32_t block_count;   // zero for an array
    const uint32_t *values; // or the keys of the blocks
    const Block *blocks;
    uint32_t held[2];
} SetView;

// Room for one scratch set. A zeroed SetBuffer is empty.
typedef struct SetBuffer {
    SetBody *body;
    size_t bytes;
} SetBuffer;

static inline Set set_of(uint32_t value) {
    return (Set)value << 32 | SET_TAG_ONE;
}

static inline bool set_is_single(Set set) {
    return set & SET_TAG_ONE;
}

static inline uint32_t set_single_value(Set set) {
    return (uint32_t)(set >> 32);
}

static inline bool set_has_body(Set set) {
    return set != SET_EMPTY && !(set & (SET_TAG_ONE | SET_TAG_TWO));
}

static inline bool set_is_owned(Set set) {
    return set != SET_EMPTY && !(set & SET_TAG_BITS);
}

static inline bool set_is_shared(Set set) {
    return (set & SET_TAG_BITS) == SET_TAG_SHARED;
}

static inline bool set_is_scratch(Set set) {
    return (set & SET_TAG_BITS) == SET_TAG_SCRATCH;
}

static inline SetBody *set_body(Set set) {
    // NOLINTNEXTLINE(performance-no-int-to-ptr): a handle is a tagged pointer.
    return (SetBody *)(uintptr_t)(set & ~(Set)SET_TAG_BITS);
}

static inline uint32_t set_count(Set set) {
    return set_has_body(set) ? set_body(set)->count : (uint32_t)(set & (SET_TAG_ONE | SET_TAG_TWO));
}

static inline bool set_is_large(Set set) {
    return set_has_body(set) && set_body(set)->count >= SET_LARGE;
}

// Inlined always, since a compiler may drop the call of a function that only prefetches.
__attribute__((always_inline)) static inline void set_prefetch(Set set) {
    if (set_has_body(set)) {
        __builtin_prefetch(set_body(set));
        __builtin_prefetch(set_body(set)->data + 8);
    }
}

static inline uint32_t *set_body_keys(SetBody *body) {
    return body->data + SET_BLOCKS_PREFIX;
}

static inline Block *set_body_blocks(SetBody *body) {
    return (Block *)(set_body_keys(body) + (((size_t)body->capacity + 3) & ~(size_t)3));
}

static inline size_t set_body_bytes(size_t capacity, bool has_blocks) {
    size_t words = (capacity + 3) & ~(size_t)3;
    return sizeof(SetBody) + sizeof(uint32_t) * words +
           (has_blocks ? sizeof(uint32_t) * SET_BLOCKS_PREFIX + sizeof(Block) * capacity : 0);
}

static inline void set_view(Set set, SetView *view) {
    view->block_count = 0;
    view->blocks = NULL;
    if (!set_has_body(set)) {
        view->count = set_is_single(set) ? 1 : set ? 2 : 0;
        view->held[0] = set_is_single(set) ? set_single_value(set) : (uint32_t)(set >> 2) << 1 >> 1;
        view->held[1] = (uint32_t)(set >> 33);
        view->values = view->held;
        return;
    }
    SetBody *body = set_body(set);
    view->count = body->count;
    view->values = body->data;
    if (body->has_blocks) {
        view->block_count = body->data[0];
        view->values = set_body_keys(body);
        view->blocks = set_body_blocks(body);
    }
}

// The set of up to two ascending values, if a handle can hold them.
static inline bool set_try_inline(const uint32_t *values, size_t count, Set *set) {
    if (count > 2 || (count == 2 && values[1] >> 31)) {
        return false;
    }
    *set = count == 2   ? (Set)values[1] << 33 | (Set)values[0] << 2 | SET_TAG_TWO
           : count == 1 ? set_of(values[0])
                        : SET_EMPTY;
    return true;
}

// The number of items that are below `value`.
static inline size_t sorted_rank(const uint32_t *items, size_t count, uint32_t value) {
    const uint32_t *base = items;
    while (count > 1) {
        size_t half = count / 2;
        base += half & -(size_t)(base[half - 1] < value); // a branch here would often be wrong
        count -= half;
    }
    return (size_t)(base - items) + (count && *base < value);
}

// Like sorted_rank(), for the distinct keys of blocks, which often have no gaps.
static inline size_t block_rank(const uint32_t *keys, size_t count, uint32_t key) {
    size_t guess = count ? key - keys[0] : 0;
    return guess < count && keys[guess] == key ? guess : sorted_rank(keys, count, key);
}

static inline bool block_has(const Block *block, uint32_t value) {
    return block->words[value / 64 % BLOCK_WORDS] >> value % 64 & 1;
}

static inline void block_add(Block *block, uint32_t value) {
    block->words[value / 64 % BLOCK_WORDS] |= (uint64_t)1 << value % 64;
}

static inline bool set_view_contains(const SetView *view, uint32_t value) {
    if (view->block_count) {
        uint32_t key = value >> BLOCK_SHIFT;
        size_t at = block_rank(view->values, view->block_count, key);
        return at < view->block_count && view->values[at] == key &&
               block_has(&view->blocks[at], value);
    }
    size_t at = sorted_rank(view->values, view->count, value);
    return at < view->count && view->values[at] == value;
}

static inline bool set_contains(Set set, uint32_t value) {
    if (set_is_single(set)) {
        return set_single_value(set) == value;
    }
    SetView view;
    set_view(set, &view);
    return set_view_contains(&view, value);
}

// Reads a set in ascending runs of values:
//
//     for (set_read(&reader, set); set_next_run(&reader, kernels);) { use reader.values }
typedef struct SetReader {
    const uint32_t *values;
    uint32_t count;
    uint32_t position;
    SetView view;
    uint32_t decoded[BLOCK_BITS + KERNEL_SLACK];
} SetReader;

static inline void set_read(SetReader *reader, Set set) {
    reader->position = 0;
    set_view(set, &reader->view);
}

static inline bool set_next_run(SetReader *reader, const Kernels *kernels) {
    const SetView *view = &reader->view;
    uint32_t at = reader->position++;
    if (at < view->block_count) {
        reader->values = reader->decoded;
        reader->count = kernels->decode(&view->blocks[at], view->values[at], reader->decoded);
        return true;
    }
    reader->values = view->values;
    reader->count = view->count;
    return at == 0 && view->count > 0;
}

// The sum of a hash of each value: the same for arrays and blocks, and kept up as values are added.
uint64_t set_hash(Set set);

// The memory that a set with a body needs, without room to grow.
size_t set_bytes(Set set);

// The greatest member of a set, or zero if it is empty.
uint32_t set_greatest(Set set);

// A member whose rank is roughly `choice`, which is below the set's count.
uint32_t set_pick(const Kernels *kernels, Set set, uint64_t choice);

// Starts a scratch set. The caller fills the body, then ends it with the matching function, which
// returns the handle. An array has KERNEL_SLACK values more than `capacity`.
SetBody *set_buffer_start(SetBuffer *buffer, size_t capacity, bool has_blocks);
Set set_buffer_end_array(SetBuffer *buffer, size_t count);
Set set_buffer_end_blocks(SetBuffer *buffer, const Kernels *kernels, size_t block_count,
                          size_t count);
void set_buffer_free(SetBuffer *buffer);

#endif
