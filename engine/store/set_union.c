#include "store/set_union.h"

#include "base/radix.h"

#include <string.h>

enum {
    // Values from here on stay out of the bitmap, which then never exceeds 16 MB.
    BITMAP_BLOCKS = 1 << 18,
    LOOSE_VALUES = 1024,
    // Values that are this much fewer than the largest set are first looked for in it.
    LOOSE_VALUES_RATIO = 16
};

static void sort_loose(SetUnion *sum) {
    U32Vec *loose = &sum->loose;
    if (loose->count <= FEW_VALUES) {
        loose->count = sum->kernels->sort_few(loose->items, loose->count);
        return;
    }
    sum->spare.count = 0;
    vec_reserve(&sum->spare, loose->count);
    const uint32_t *sorted = sort_records_with(loose->items, sum->spare.items, loose->count, 1, 1);
    size_t kept = 1;
    loose->items[0] = sorted[0];
    for (size_t i = 1; i < loose->count; i++) {
        loose->items[kept] = sorted[i];
        kept += loose->items[kept] != loose->items[kept - 1];
    }
    loose->count = kept;
}

// Readies the bitmap for `count` values in the blocks from `low` to `high`.
static void cover(SetUnion *sum, uint32_t low, uint32_t high, size_t count) {
    if (high >= sum->block_capacity) {
        size_t capacity = sum->block_capacity ? sum->block_capacity : 64;
        while (capacity <= high) {
            capacity *= 2;
        }
        Block *bitmap = mem_zalloc(capacity, sizeof *bitmap);
        uint64_t *touched = mem_zalloc(capacity / 64, sizeof *touched);
        if (sum->marked) {
            memcpy(bitmap, sum->bitmap, sum->block_capacity * sizeof *bitmap);
            memcpy(touched, sum->touched, sum->block_capacity / 8);
        }
        mem_free(sum->bitmap);
        mem_free(sum->touched);
        sum->bitmap = bitmap;
        sum->touched = touched;
        sum->block_capacity = capacity;
    }
    sum->lowest_key = sum->marked && sum->lowest_key < low ? sum->lowest_key : low;
    sum->highest_key = sum->marked && sum->highest_key > high ? sum->highest_key : high;
    sum->marked += count;
}

static void mark_values(SetUnion *sum, const uint32_t *values, size_t count) {
    Block *bitmap = sum->bitmap;
    uint64_t *touched = sum->touched;
    for (size_t i = 0; i < count; i++) {
        uint32_t key = values[i] >> BLOCK_SHIFT;
        block_add(&bitmap[key], values[i]);
        touched[key / 64] |= (uint64_t)1 << key % 64;
    }
}

// Moves the loose values that the bitmap can take into it, unless they are so thinly spread that
// sorting them costs less than searching the bitmap for them.
static void mark_loose(SetUnion *sum) {
    uint32_t *values = sum->loose.items;
    size_t far = 0;
    uint32_t low = UINT32_MAX;
    uint32_t high = 0;
    for (size_t i = 0; i < sum->loose.count; i++) {
        uint32_t value = values[i];
        if (value >> BLOCK_SHIFT >= BITMAP_BLOCKS) {
            values[i] = values[far];
            values[far++] = value;
        } else {
            low = value < low ? value : low;
            high = value > high ? value : high;
        }
    }
    size_t near = sum->loose.count - far;
    if (near > 0 && (sum->marked || (high - low) / BLOCK_BITS / 64 <= 8 * near)) {
        cover(sum, low >> BLOCK_SHIFT, high >> BLOCK_SHIFT, near);
        mark_values(sum, values + far, near);
        sum->loose.count = far;
    }
}

static void add_values(SetUnion *sum, const uint32_t *values, size_t count) {
    uint32_t high = values[count - 1] >> BLOCK_SHIFT;
    if (sum->marked && high < BITMAP_BLOCKS) {
        cover(sum, values[0] >> BLOCK_SHIFT, high, count);
        mark_values(sum, values, count);
        return;
    }
    vec_reserve(&sum->loose, count);
    for (size_t i = 0; i < count; i++) {
        sum->loose.items[sum->loose.count + i] = values[i];
    }
    sum->loose.count += count;
    if (sum->loose.count > LOOSE_VALUES + sum->loose_limit) {
        mark_loose(sum);
        sort_loose(sum);
        sum->loose_limit = 4 * sum->loose.count;
    }
}

static void add_blocks(SetUnion *sum, const SetView *view) {
    const uint32_t *keys = view->values;
    size_t near = view->block_count;
    for (; near > 0 && keys[near - 1] >= BITMAP_BLOCKS; near--) {
        uint32_t values[BLOCK_BITS + KERNEL_SLACK];
        add_values(sum, values,
                   sum->kernels->decode(&view->blocks[near - 1], keys[near - 1], values));
    }
    if (near == 0) {
        return;
    }
    cover(sum, keys[0], keys[near - 1], view->count);
    sum->kernels->unite(sum->bitmap, keys, view->blocks, near);
    for (size_t i = 0; i < near;) {
        uint32_t word = keys[i] / 64;
        uint64_t bits = 0;
        for (; i < near && keys[i] / 64 == word; i++) {
            bits |= (uint64_t)1 << keys[i] % 64;
        }
        sum->touched[word] |= bits;
    }
}

static void add_contents(SetUnion *sum, Set set) {
    SetView view;
    set_view(set, &view);
    if (view.block_count) {
        add_blocks(sum, &view);
    } else if (view.count) {
        add_values(sum, view.values, view.count);
    }
}

void set_union_add(SetUnion *sum, Set set) {
    if (set == sum->largest || set == SET_EMPTY) {
        return;
    }

    if (set_is_single(set) && sum->largest != SET_EMPTY && sum->loose.count < LOOSE_VALUES) {
        vec_push(&sum->loose, set_single_value(set));
        return;
    }
    if (set_is_shared(set)) {
        size_t slot = (set * 0x9e3779b97f4a7c15U >> 40) % UNION_RECENT_SETS;
        if (sum->recent[slot].set == set && sum->recent[slot].turn == sum->turn) {
            return;
        }
        sum->recent[slot].set = set;
        sum->recent[slot].turn = sum->turn;
    }
    if (!set_is_scratch(set) && set_count(set) > set_count(sum->largest)) {
        Set smaller = sum->largest;
        sum->largest = set;
        set = smaller;
    }
    add_contents(sum, set);
}

// Lists the keys of the touched blocks in `spare`, and forgets them.
static void list_touched(SetUnion *sum) {
    sum->spare.count = 0;
    for (uint32_t word = sum->lowest_key / 64; word <= sum->highest_key / 64; word++) {
        for (uint64_t bits = sum->touched[word]; bits; bits &= bits - 1) {
            vec_push(&sum->spare, word * 64 + (uint32_t)__builtin_ctzll(bits));
        }
        sum->touched[word] = 0;
    }
}

static Set drain_as_blocks(SetUnion *sum) {
    SetBody *body = set_buffer_start(&sum->result, sum->spare.count, true);
    Block *blocks = set_body_blocks(body);
    size_t count = 0;
    for (size_t i = 0; i < sum->spare.count; i++) {
        Block *block = &sum->bitmap[sum->spare.items[i]];
        set_body_keys(body)[i] = sum->spare.items[i];
        count += sum->kernels->intersect(&blocks[i], block, block);
        *block = (Block){0};
    }
    return set_buffer_end_blocks(&sum->result, sum->kernels, sum->spare.count, count);
}

// The loose values, which are sorted, all lie above the bitmap.
static Set drain_as_array(SetUnion *sum) {
    size_t most = sum->spare.count * BLOCK_BITS;
    most = most < sum->marked ? most : sum->marked;
    SetBody *body = set_buffer_start(&sum->result, most + sum->loose.count, false);
    size_t count = 0;
    vec_each (key, &sum->spare) {
        count += sum->kernels->decode(&sum->bitmap[*key], *key, body->data + count);
        sum->bitmap[*key] = (Block){0};
    }
    vec_each (value, &sum->loose) {
        body->data[count++] = *value;
    }
    return set_buffer_end_array(&sum->result, count);
}

Set set_union_finish(SetUnion *sum) {
    Set largest = sum->largest;
    sum->largest = SET_EMPTY;
    sum->turn++;
    if (!sum->marked && sum->loose.count < set_count(largest) / LOOSE_VALUES_RATIO) {
        while (sum->loose.count && set_contains(largest, vec_last(&sum->loose))) {
            sum->loose.count--;
        }
    }
    if (!sum->marked && !sum->loose.count) {
        sum->loose_limit = 0;
        return largest;
    }
    add_contents(sum, largest);
    if (sum->marked || sum->loose.count > FEW_VALUES * 3 / 4) {
        mark_loose(sum);
    }
    sort_loose(sum);
    sum->spare.count = 0;
    if (sum->marked) {
        list_touched(sum);
    }
    bool dense = !sum->loose.count && sum->marked >= sum->spare.count * SET_VALUES_PER_BLOCK;
    Set result = dense ? drain_as_blocks(sum) : drain_as_array(sum);
    sum->marked = sum->loose.count = sum->loose_limit = 0;
    return set_count(result) == set_count(largest) ? largest : result;
}

void set_union_free(SetUnion *sum) {
    vec_free(&sum->loose);
    vec_free(&sum->spare);
    mem_free(sum->bitmap);
    mem_free(sum->touched);
    set_buffer_free(&sum->result);
}
