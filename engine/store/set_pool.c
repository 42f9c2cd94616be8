#include "store/set_pool.h"

#include "base/memory.h"

#include <string.h>

enum {
    FIRST_SLAB_BYTES = 2048,
    LARGEST_SLAB_BYTES = 16 << 20,
    KEPT_SLAB_BYTES = 64 << 10,
    FEWEST_VALUES_FOR_BLOCKS = 24
};

typedef struct Slab {
    _Alignas(POOL_GRANULE) struct Slab *next;
    size_t bytes;
} Slab;

static void *allocate(SetPool *pool, size_t bytes) {
    pool->is_clear = false;
    if (bytes > POOL_LARGEST_BODY) {
        pool->outside_bytes += (ptrdiff_t)bytes;
        return mem_alloc(1, bytes);
    }
    void **released = &pool->released[bytes / POOL_GRANULE];
    if (*released) {
        void *body = *released;
        memcpy((void *)released, body, sizeof *released);
        return body;
    }
    if (pool->room < bytes) {
        size_t size = pool->slabs ? pool->slab_bytes / 2 : pool->expected_bytes;
        size = FIRST_SLAB_BYTES + size / POOL_GRANULE * POOL_GRANULE;
        size = size < LARGEST_SLAB_BYTES ? size : LARGEST_SLAB_BYTES;
        size = mem_fitting_size(sizeof(Slab) + size) - sizeof(Slab);
        Slab *slab = mem_alloc(1, sizeof *slab + size);
        *slab = (Slab){pool->slabs, size};
        pool->slabs = slab;
        pool->slab_bytes += size;
        pool->free = (char *)(slab + 1);
        pool->room = size;
    }
    pool->room -= bytes;
    pool->free += bytes;
    return pool->free - bytes;
}

void set_pool_release(SetPool *pool, Set set) {
    if (!set_is_owned(set)) {
        return;
    }
    SetBody *body = set_body(set);
    size_t bytes = set_body_bytes(body->capacity, body->has_blocks);
    pool->is_clear = false;
    if (bytes > POOL_LARGEST_BODY) {
        pool->outside_bytes -= (ptrdiff_t)bytes;
        mem_free(body);
        return;
    }
    void **released = &pool->released[bytes / POOL_GRANULE];
    memcpy(body, (const void *)released, sizeof *released);
    *released = body;
}

// Merges ascending values into an array from its end. `*unmoved` old values have yet to move, and
// `pending` new ones, these included, have yet to come.
static void merge_backward(uint32_t *data, size_t *unmoved, size_t pending, const uint32_t *values,
                           size_t count) {
    size_t old = *unmoved;
    uint32_t *out = data + old + pending;
    if (old / 16 > count) {
        for (; count > 0; count--) {
            size_t rank = sorted_rank(data, old, values[count - 1]);
            out -= old - rank;
            memmove(out, data + rank, (old - rank) * sizeof *data);
            old = rank;
            *--out = values[count - 1];
        }
    }
    while (count > 0 && old > 0) {
        bool old_is_last = data[old - 1] > values[count - 1];
        *--out = old_is_last ? data[old - 1] : values[count - 1];
        old -= old_is_last;
        count -= !old_is_last;
    }
    memcpy(out - count, values, count * sizeof *values);
    *unmoved = old;
}

static void add_to_array(SetBody *body, const Kernels *kernels, const SetView *view) {
    size_t unmoved = body->count;
    if (view->count == 1 && unmoved < FEW_VALUES) {
        for (; unmoved > 0 && body->data[unmoved - 1] > view->values[0]; unmoved--) {
            body->data[unmoved] = body->data[unmoved - 1];
        }
        body->data[unmoved] = view->values[0];
        body->count++;
        return;
    }
    size_t pending = view->count;
    for (size_t i = view->block_count; i-- > 0;) {
        uint32_t values[BLOCK_BITS + KERNEL_SLACK];
        size_t count = kernels->decode(&view->blocks[i], view->values[i], values);
        merge_backward(body->data, &unmoved, pending, values, count);
        pending -= count;
    }
    if (!view->block_count) {
        merge_backward(body->data, &unmoved, pending, view->values, view->count);
    }
    body->count += view->count;
}

// A view's items are its blocks or its values. Each belongs to the block with this key.
static size_t item_count(const SetView *view) {
    return view->block_count ? view->block_count : view->count;
}

static uint32_t item_key(const SetView *view, size_t item) {
    return view->block_count ? view->values[item] : view->values[item] >> BLOCK_SHIFT;
}

// How many blocks the view needs besides those with these keys.
static size_t count_missing_blocks(const SetView *view, const uint32_t *keys, size_t key_count) {
    if (view->block_count && key_count == 0) {
        return view->block_count;
    }
    size_t missing = 0;
    uint32_t previous = UINT32_MAX;
    for (size_t i = 0, at = 0; i < item_count(view); i++) {
        uint32_t key = item_key(view, i);
        if (key != previous) {
            at += at < key_count && keys[at] < key;
            at += at < key_count && keys[at] < key ? block_rank(keys + at, key_count - at, key) : 0;
            missing += at == key_count || keys[at] != key;
            previous = key;
        }
    }
    return missing;
}

// Works from the last item to the first, moving blocks up to make way for the `missing` ones.
static void add_to_blocks(SetBody *body, const Kernels *kernels, const SetView *view,
                          size_t missing) {
    static const uint32_t first_key = 0;
    uint32_t *keys = set_body_keys(body);
    Block *blocks = set_body_blocks(body);
    size_t unmoved = body->data[0];
    body->data[0] += (uint32_t)missing;
    body->count += view->count;
    for (size_t item = item_count(view); item > 0;) {
        uint32_t key = item_key(view, item - 1);
        size_t at =
            unmoved && keys[unmoved - 1] == key ? unmoved - 1 : block_rank(keys, unmoved, key);
        bool present = at < unmoved && keys[at] == key;
        if (missing > 0 && at < unmoved) {
            memmove(keys + at + missing, keys + at, (unmoved - at) * sizeof *keys);
            memmove(blocks + at + missing, blocks + at, (unmoved - at) * sizeof *blocks);
        }
        unmoved = at;
        if (!present) {
            missing--;
            keys[at + missing] = key;
            blocks[at + missing] = (Block){0};
        }
        Block *block = &blocks[at + missing];
        if (view->block_count) {
            kernels->unite(block, &first_key, &view->blocks[--item], 1);
        }
        for (; !view->block_count && item > 0 && item_key(view, item - 1) == key; item--) {
            block_add(block, view->values[item - 1]);
        }
    }
}

static void add_to_body(SetBody *body, const Kernels *kernels, const SetView *view) {
    if (!body->has_blocks) {
        add_to_array(body, kernels, view);
    } else if (body->count == 0 && view->block_count) {
        memcpy(set_body_keys(body), view->values, view->block_count * sizeof(uint32_t));
        memcpy(set_body_blocks(body), view->blocks, view->block_count * sizeof(Block));
        body->data[0] = view->block_count;
        body->count = view->count;
    } else {
        add_to_blocks(body, kernels, view,
                      count_missing_blocks(view, set_body_keys(body), body->data[0]));
    }
}

static bool add_in_place(SetBody *body, const Kernels *kernels, const SetView *view) {
    if (!body->has_blocks) {
        bool fits = (size_t)body->count + view->count <= body->capacity;
        if (fits) {
            add_to_array(body, kernels, view);
        }
        return fits;
    }
    size_t missing = count_missing_blocks(view, set_body_keys(body), body->data[0]);
    bool fits = body->data[0] + missing <= body->capacity;
    if (fits) {
        add_to_blocks(body, kernels, view, missing);
    }
    return fits;
}

// At least the number of blocks in the union of the views.
static size_t count_blocks(const SetView *one, const SetView *two) {
    if (one->block_count) {
        return one->block_count + count_missing_blocks(two, one->values, one->block_count);
    }
    if (two->block_count) {
        return two->block_count + count_missing_blocks(one, two->values, two->block_count);
    }
    size_t sum = count_missing_blocks(one, NULL, 0) + count_missing_blocks(two, NULL, 0);
    if (one->count == 0) {
        return sum;
    }
    uint32_t low = one->values[0] < two->values[0] ? one->values[0] : two->values[0];
    uint32_t high = one->values[one->count - 1];
    high = high > two->values[two->count - 1] ? high : two->values[two->count - 1];
    size_t span = (high >> BLOCK_SHIFT) - (low >> BLOCK_SHIFT) + 1;
    return sum < span ? sum : span;
}

// A set that has grown once is likely to grow again, and gets room for that.
static SetBody *allocate_union(SetPool *pool, const SetView *one, const SetView *two, bool grows) {
    size_t count = (size_t)one->count + two->count;
    size_t blocks = count >= FEWEST_VALUES_FOR_BLOCKS ? count_blocks(one, two) : count;
    bool has_blocks = blocks * SET_VALUES_PER_BLOCK <= count;
    size_t capacity = has_blocks ? blocks : count;
    capacity += grows ? capacity / (has_blocks ? 8 : 4) : 0;
    capacity = has_blocks ? capacity : (capacity + 3) & ~(size_t)3;
    SetBody *body = allocate(pool, set_body_bytes(capacity, has_blocks));
    *body = (SetBody){.capacity = (uint32_t)capacity, .has_blocks = has_blocks};
    body->data[0] = 0;
    return body;
}

Set set_pool_extend(SetPool *pool, const Kernels *kernels, Set set, Set addition) {
    if (addition == SET_EMPTY) {
        return set_is_owned(set) ? set : set_pool_copy(pool, kernels, set);
    }
    if (set == SET_EMPTY && !set_has_body(addition)) {
        return addition;
    }
    if (set_is_single(set) && set_is_single(addition)) {
        uint32_t pair[] = {set_single_value(set < addition ? set : addition),
                           set_single_value(set < addition ? addition : set)};
        Set both;
        if (set_try_inline(pair, 2, &both)) {
            return both;
        }
    }
    SetView old;
    SetView added;
    set_view(addition, &added);
    bool is_small = (size_t)set_count(set) + added.count < SET_LARGE;
    uint64_t hash = is_small ? 0 : set_hash(set) + set_hash(addition);
    if (set_is_owned(set) && add_in_place(set_body(set), kernels, &added)) {
        set_body(set)->hash = hash;
        return set;
    }
    set_view(set, &old);
    SetBody *body = allocate_union(pool, &old, &added, set_is_owned(set));
    body->hash = hash;
    add_to_body(body, kernels, &old);
    add_to_body(body, kernels, &added);
    set_pool_release(pool, set);
    return (Set)(uintptr_t)body;
}

static void free_slabs(Slab *slab) {
    for (Slab *next; slab; slab = next) {
        next = slab->next;
        mem_free(slab);
    }
}

// A pool that is filled again and again settles on one slab, whose pages are there already.
void set_pool_clear(SetPool *pool) {
    if (pool->is_clear) {
        return;
    }
    Slab *slab = pool->slabs;
    size_t used = pool->slab_bytes - pool->room;
    *pool = (SetPool){.is_clear = true, .expected_bytes = used + used / 4};
    if (!slab || slab->next || slab->bytes > KEPT_SLAB_BYTES + 8 * used) {
        free_slabs(slab);
        return;
    }
    pool->slabs = slab;
    pool->free = (char *)(slab + 1);
    pool->room = pool->slab_bytes = slab->bytes;
}

void set_pool_free(SetPool *pool) {
    free_slabs(pool->slabs);
    *pool = (SetPool){0};
}
