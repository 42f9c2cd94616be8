#include "store/set.h"

#include "base/memory.h"

#include <string.h>

enum {
    HALVES = 2 * BLOCK_WORDS
};

// A value's hash is its block's factor, times its half word's factor, times its bit. That is linear
// in the bits, so a block is hashed a half word at a time.
static const uint32_t half_factors[HALVES] = {
    0x9e3779b1, 0x85ebca77, 0xc2b2ae3d, 0xa7d4eb2f, 0x965667b1, 0xd3a2646d, 0xfd7046c5, 0xb55a4f09,
    0xcc9e2d51, 0x9b873593, 0xe6546b65, 0x8feb352d, 0x846ca68b, 0xed5ad4bb, 0xac4c1b51, 0xb1848bab};

static uint64_t block_factor(uint32_t key) {
    uint64_t factor = (key + 1) * 0x9e3779b97f4a7c15U;
    return (factor ^ factor >> 29) * 0xbf58476d1ce4e5b9U | 1;
}

uint64_t set_hash(Set set) {
    if (set_is_large(set) && !set_is_scratch(set)) {
        return set_body(set)->hash;
    }
    SetView view;
    set_view(set, &view);
    uint64_t hash = 0;
    for (size_t i = 0; i < view.block_count; i++) {
        uint64_t sum = 0;
        for (size_t j = 0; j < BLOCK_WORDS; j++) {
            uint64_t word = view.blocks[i].words[j];
            sum +=
                (word & UINT32_MAX) * half_factors[2 * j] + (word >> 32) * half_factors[2 * j + 1];
        }
        hash += sum * block_factor(view.values[i]);
    }
    for (size_t i = 0; !view.block_count && i < view.count; i++) {
        uint32_t value = view.values[i];
        hash += ((uint64_t)half_factors[value / 32 % HALVES] << value % 32) *
                block_factor(value >> BLOCK_SHIFT);
    }
    return hash;
}

size_t set_bytes(Set set) {
    const SetBody *body = set_body(set);
    return set_body_bytes(body->has_blocks ? body->data[0] : body->count, body->has_blocks);
}

uint32_t set_greatest(Set set) {
    SetView view;
    set_view(set, &view);
    if (!view.block_count) {
        return view.count ? view.values[view.count - 1] : 0;
    }
    const uint64_t *words = view.blocks[view.block_count - 1].words;
    uint32_t word = BLOCK_WORDS - 1;
    while (!words[word]) {
        word--;
    }
    return view.values[view.block_count - 1] << BLOCK_SHIFT |
           (word * 64 + 63 - (uint32_t)__builtin_clzll(words[word]));
}

uint32_t set_pick(const Kernels *kernels, Set set, uint64_t choice) {
    SetView view;
    set_view(set, &view);
    if (!view.block_count) {
        return view.values[choice];
    }
    uint32_t values[BLOCK_BITS + KERNEL_SLACK];
    size_t at = choice * view.block_count / view.count;
    uint32_t count = kernels->decode(&view.blocks[at], view.values[at], values);
    return values[choice % count];
}

SetBody *set_buffer_start(SetBuffer *buffer, size_t capacity, bool has_blocks) {
    size_t bytes = set_body_bytes(capacity, has_blocks) + KERNEL_SLACK * sizeof(uint32_t);
    if (bytes > buffer->bytes) {
        set_buffer_free(buffer);
        buffer->body = mem_alloc(1, bytes + bytes / 2);
        buffer->bytes = bytes + bytes / 2;
    }
    *buffer->body = (SetBody){.capacity = (uint32_t)capacity, .has_blocks = has_blocks};
    return buffer->body;
}

Set set_buffer_end_array(SetBuffer *buffer, size_t count) {
    Set set;
    if (set_try_inline(buffer->body->data, count, &set)) {
        return set;
    }
    buffer->body->count = (uint32_t)count;
    return (Set)(uintptr_t)buffer->body | SET_TAG_SCRATCH;
}

Set set_buffer_end_blocks(SetBuffer *buffer, const Kernels *kernels, size_t block_count,
                          size_t count) {
    SetBody *body = buffer->body;
    if (count >= SET_LARGE) {
        body->data[0] = (uint32_t)block_count;
        body->count = (uint32_t)count;
        return (Set)(uintptr_t)body | SET_TAG_SCRATCH;
    }
    uint32_t values[SET_LARGE + KERNEL_SLACK];
    for (size_t i = 0, done = 0; i < block_count; i++) {
        done += kernels->decode(&set_body_blocks(body)[i], set_body_keys(body)[i], values + done);
    }
    body->has_blocks = false;
    memcpy(body->data, values, count * sizeof *values);
    return set_buffer_end_array(buffer, count);
}

void set_buffer_free(SetBuffer *buffer) {
    mem_free(buffer->body);
    *buffer = (SetBuffer){0};
}
