#include "store/set_algebra.h"

#include <string.h>

enum {
    // An array this many times longer than the other is searched instead of walked.
    SEARCH_RATIO = 128,
    OVERLAP_STRIDE = 64
};

// The first position from `start` on whose key is not below `key`.
static size_t seek_block(const SetView *view, size_t start, uint32_t key) {
    if (start == view->block_count || view->values[start] >= key) {
        return start;
    }
    return start + block_rank(view->values + start, view->block_count - start, key);
}

// Copies the ascending values that are members of `other`, or else those that are not.
static size_t sift(const Kernels *kernels, const uint32_t *values, size_t count,
                   const SetView *other, bool members, uint32_t *out) {
    if (!other->block_count && other->count / SEARCH_RATIO <= count) {
        return kernels->sift(values, count, other->values, other->count, members, out);
    }
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        out[kept] = values[i];
        kept += set_view_contains(other, values[i]) == members;
    }
    return kept;
}

static Set sift_array(const Kernels *kernels, const SetView *array, const SetView *other,
                      bool members, SetBuffer *out) {
    SetBody *body = set_buffer_start(out, array->count, false);
    return set_buffer_end_array(
        out, sift(kernels, array->values, array->count, other, members, body->data));
}

// Combines each block of `left` with the block of `right` that has its key.
static Set sift_blocks(const Kernels *kernels, const SetView *left, const SetView *right,
                       bool members, SetBuffer *out) {
    static const Block nothing;
    SetBody *body = set_buffer_start(out, left->block_count, true);
    uint32_t *keys = set_body_keys(body);
    Block *blocks = set_body_blocks(body);
    size_t used = 0;
    size_t count = 0;
    for (size_t i = 0, j = 0; i < left->block_count; i++) {
        uint32_t key = left->values[i];
        j = seek_block(right, j, key);
        bool paired = j < right->block_count && right->values[j] == key;
        if (paired || !members) {
            const Block *other = paired ? &right->blocks[j++] : &nothing;
            uint32_t found = (members ? kernels->intersect
                                      : kernels->subtract)(&blocks[used], &left->blocks[i], other);
            keys[used] = key;
            used += found > 0;
            count += found;
        }
    }
    return set_buffer_end_blocks(out, kernels, used, count);
}

static Set subtract_array_from_blocks(const Kernels *kernels, const SetView *left,
                                      const SetView *right, SetBuffer *out) {
    SetBody *body = set_buffer_start(out, left->block_count, true);
    size_t used = 0;
    size_t count = 0;
    for (size_t i = 0, j = 0; i < left->block_count; i++) {
        uint32_t key = left->values[i];
        if (j < right->count && right->values[j] >> BLOCK_SHIFT < key) {
            j += sorted_rank(right->values + j, right->count - j, key << BLOCK_SHIFT);
        }
        Block removed = {0};
        for (; j < right->count && right->values[j] >> BLOCK_SHIFT == key; j++) {
            block_add(&removed, right->values[j]);
        }
        uint32_t found =
            kernels->subtract(&set_body_blocks(body)[used], &left->blocks[i], &removed);
        set_body_keys(body)[used] = key;
        used += found > 0;
        count += found;
    }
    return set_buffer_end_blocks(out, kernels, used, count);
}

// The cheaper side to walk when looking for common members.
static bool leads(const SetView *view, const SetView *other) {
    if (view->block_count && other->block_count) {
        return view->block_count <= other->block_count;
    }
    return view->count <= other->count;
}

static Set intersect_views(const Kernels *kernels, const SetView *lead, const SetView *other,
                           SetBuffer *out) {
    if (!lead->block_count) {
        return sift_array(kernels, lead, other, true, out);
    }
    if (other->block_count) {
        return sift_blocks(kernels, lead, other, true, out);
    }
    // Only the part of the array that the blocks span can match.
    size_t first = sorted_rank(other->values, other->count, lead->values[0] << BLOCK_SHIFT);
    uint32_t top = lead->values[lead->block_count - 1] << BLOCK_SHIFT | (BLOCK_BITS - 1);
    size_t end = sorted_rank(other->values, other->count, top);
    end += end < other->count;
    SetView span = {.count = (uint32_t)(end - first), .values = other->values + first};
    return sift_array(kernels, &span, lead, true, out);
}

Set set_intersect(const Kernels *kernels, Set left, Set right, SetBuffer *out) {
    if (left == right || left == SET_EMPTY) {
        return left;
    }
    if (set_is_single(left)) {
        return set_contains(right, set_single_value(left)) ? left : SET_EMPTY;
    }
    if (set_is_single(right)) {
        return set_contains(left, set_single_value(right)) ? right : SET_EMPTY;
    }
    SetView one;
    SetView two;
    set_view(left, &one);
    set_view(right, &two);
    Set result = leads(&one, &two) ? intersect_views(kernels, &one, &two, out)
                                   : intersect_views(kernels, &two, &one, out);
    uint32_t count = set_count(result);
    return count == one.count ? left : count == two.count ? right : result;
}

Set set_subtract(const Kernels *kernels, Set left, Set right, SetBuffer *out) {
    if (left == right || left == SET_EMPTY) {
        return SET_EMPTY;
    }
    if (right == SET_EMPTY) {
        return left;
    }
    if (set_is_single(left)) {
        return set_contains(right, set_single_value(left)) ? SET_EMPTY : left;
    }
    if (set_is_single(right) && !set_contains(left, set_single_value(right))) {
        return left;
    }
    SetView one;
    SetView two;
    set_view(left, &one);
    set_view(right, &two);
    Set result = !one.block_count  ? sift_array(kernels, &one, &two, false, out)
                 : two.block_count ? sift_blocks(kernels, &one, &two, false, out)
                                   : subtract_array_from_blocks(kernels, &one, &two, out);
    return set_count(result) == one.count ? left : result;
}

static bool blocks_overlap(const Kernels *kernels, const SetView *lead, const SetView *other) {
    for (size_t i = 0, j = 0; i < lead->block_count; i++) {
        j = seek_block(other, j, lead->values[i]);
        if (j == other->block_count) {
            return false;
        }
        Block common;
        if (other->values[j] == lead->values[i] &&
            kernels->intersect(&common, &lead->blocks[i], &other->blocks[j])) {
            return true;
        }
    }
    return false;
}

static bool values_overlap(const Kernels *kernels, const uint32_t *values, size_t count,
                           const SetView *other) {
    uint32_t common[OVERLAP_STRIDE + KERNEL_SLACK];
    for (size_t i = 0; i < count; i += OVERLAP_STRIDE) {
        SetView rest = *other;
        if (!other->block_count && i > 0) {
            size_t skipped = sorted_rank(other->values, other->count, values[i]);
            rest.values += skipped;
            rest.count -= (uint32_t)skipped;
        }
        size_t stride = count - i < OVERLAP_STRIDE ? count - i : OVERLAP_STRIDE;
        if (sift(kernels, values + i, stride, &rest, true, common)) {
            return true;
        }
    }
    return false;
}

bool set_overlaps(const Kernels *kernels, Set left, Set right) {
    if (left == right) {
        return left != SET_EMPTY;
    }
    SetView one;
    SetView two;
    set_view(left, &one);
    set_view(right, &two);
    bool left_leads = leads(&one, &two);
    const SetView *other = left_leads ? &two : &one;
    if (one.block_count && two.block_count) {
        return blocks_overlap(kernels, left_leads ? &one : &two, other);
    }
    SetReader reader;
    for (set_read(&reader, left_leads ? left : right); set_next_run(&reader, kernels);) {
        if (values_overlap(kernels, reader.values, reader.count, other)) {
            return true;
        }
    }
    return false;
}

bool set_equals(const Kernels *kernels, Set left, Set right) {
    SetView one;
    SetView two;
    set_view(left, &one);
    set_view(right, &two);
    if (one.count != two.count) {
        return false;
    }
    if (one.block_count && two.block_count) {
        return one.block_count == two.block_count &&
               !memcmp(one.values, two.values, one.block_count * sizeof(uint32_t)) &&
               !memcmp(one.blocks, two.blocks, one.block_count * sizeof(Block));
    }
    const uint32_t *values = one.block_count ? two.values : one.values;
    SetReader reader;
    for (set_read(&reader, one.block_count ? left : right); set_next_run(&reader, kernels);) {
        if (memcmp(values, reader.values, reader.count * sizeof *values) != 0) {
            return false;
        }
        values += reader.count;
    }
    return true;
}

// The bits of the word that starts at `base` whose values are at least `bound`.
static uint64_t bits_from(uint64_t base, uint64_t bound) {
    return bound <= base ? UINT64_MAX : bound >= base + 64 ? 0 : UINT64_MAX << (bound - base);
}

static Set blocks_between(const Kernels *kernels, const SetView *view, uint32_t low, uint32_t high,
                          SetBuffer *out) {
    bool wraps = low > high;
    size_t first = wraps ? 0 : block_rank(view->values, view->block_count, low >> BLOCK_SHIFT);
    size_t end = wraps ? view->block_count
                       : block_rank(view->values, view->block_count, (high >> BLOCK_SHIFT) + 1);
    SetBody *body = set_buffer_start(out, end - first, true);
    size_t used = 0;
    size_t count = 0;
    for (size_t i = first; i < end; i++) {
        Block mask;
        for (size_t j = 0; j < BLOCK_WORDS; j++) {
            uint64_t base = ((uint64_t)view->values[i] << BLOCK_SHIFT) + 64 * j;
            uint64_t above = bits_from(base, low);
            uint64_t below = ~bits_from(base, (uint64_t)high + 1);
            mask.words[j] = wraps ? above | below : above & below;
        }
        uint32_t found = kernels->intersect(&set_body_blocks(body)[used], &view->blocks[i], &mask);
        set_body_keys(body)[used] = view->values[i];
        used += found > 0;
        count += found;
    }
    return set_buffer_end_blocks(out, kernels, used, count);
}

static Set array_between(const SetView *view, uint32_t low, uint32_t high, SetBuffer *out) {
    size_t first = sorted_rank(view->values, view->count, low);
    size_t end =
        high == UINT32_MAX ? view->count : sorted_rank(view->values, view->count, high + 1);
    size_t leading = low > high ? end : 0;
    size_t trailing = (low > high ? view->count : end) - first;
    SetBody *body = set_buffer_start(out, leading + trailing, false);
    memcpy(body->data, view->values, leading * sizeof(uint32_t));
    memcpy(body->data + leading, view->values + first, trailing * sizeof(uint32_t));
    return set_buffer_end_array(out, leading + trailing);
}

Set set_between(const Kernels *kernels, Set set, uint32_t low, uint32_t high, SetBuffer *out) {
    if (set_is_single(set)) {
        return set_single_value(set) - low <= high - low ? set : SET_EMPTY;
    }
    SetView view;
    set_view(set, &view);
    Set result = view.block_count ? blocks_between(kernels, &view, low, high, out)
                                  : array_between(&view, low, high, out);
    return set_count(result) == view.count ? set : result;
}

// The least value of a part, or 2^32 after the last. Blocks are cut at multiples of 64 values.
static uint64_t part_start(const SetView *view, size_t part, size_t parts) {
    size_t units = view->block_count ? (size_t)view->block_count * BLOCK_WORDS : view->count;
    size_t unit = units * part / parts;
    if (unit == units) {
        return (uint64_t)UINT32_MAX + 1;
    }
    return view->block_count ? ((uint64_t)view->values[unit / BLOCK_WORDS] << BLOCK_SHIFT) +
                                   unit % BLOCK_WORDS * 64
                             : view->values[unit];
}

Set set_part(const Kernels *kernels, Set set, size_t part, size_t parts, SetBuffer *out) {
    SetView view;
    set_view(set, &view);
    uint64_t low = part_start(&view, part, parts);
    uint64_t end = part_start(&view, part + 1, parts);
    return low < end ? set_between(kernels, set, (uint32_t)low, (uint32_t)(end - 1), out)
                     : SET_EMPTY;
}
