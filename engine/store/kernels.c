#include "store/kernels.h"

static uint32_t intersect(Block *out, const Block *left, const Block *right) {
    uint32_t count = 0;
    for (int i = 0; i < BLOCK_WORDS; i++) {
        out->words[i] = left->words[i] & right->words[i];
        count += (uint32_t)__builtin_popcountll(out->words[i]);
    }
    return count;
}

static uint32_t subtract(Block *out, const Block *left, const Block *right) {
    uint32_t count = 0;
    for (int i = 0; i < BLOCK_WORDS; i++) {
        out->words[i] = left->words[i] & ~right->words[i];
        count += (uint32_t)__builtin_popcountll(out->words[i]);
    }
    return count;
}

static void unite(Block *bitmap, const uint32_t *keys, const Block *blocks, size_t count) {
    for (size_t block = 0; block < count; block++) {
        for (int i = 0; i < BLOCK_WORDS; i++) {
            bitmap[keys[block]].words[i] |= blocks[block].words[i];
        }
    }
}

static uint32_t decode(const Block *block, uint32_t key, uint32_t *out) {
    uint32_t count = 0;
    for (uint32_t i = 0; i < BLOCK_WORDS; i++) {
        for (uint64_t word = block->words[i]; word; word &= word - 1) {
            out[count++] = key << BLOCK_SHIFT | i << 6 | (uint32_t)__builtin_ctzll(word);
        }
    }
    return count;
}

static size_t sift(const uint32_t *values, size_t count, const uint32_t *other, size_t other_count,
                   bool members, uint32_t *out) {
    size_t kept = 0;
    for (size_t i = 0, j = 0; i < count; i++) {
        while (j < other_count && other[j] < values[i]) {
            j++;
        }
        out[kept] = values[i];
        kept += (j < other_count && other[j] == values[i]) == members;
    }
    return kept;
}

static size_t sort_few(uint32_t *values, size_t count) {
    for (size_t i = 1; i < count; i++) {
        uint32_t value = values[i];
        size_t j = i;
        for (; j > 0 && values[j - 1] > value; j--) {
            values[j] = values[j - 1];
        }
        values[j] = value;
    }
    size_t kept = count > 0;
    for (size_t i = 1; i < count; i++) {
        values[kept] = values[i];
        kept += values[i] != values[kept - 1];
    }
    return kept;
}

const Kernels scalar_kernels = {"scalar", intersect, subtract, unite, decode, sift, sort_few};

const Kernels *kernels_supported(size_t index) {
    const Kernels *kernels = kernels_vectorized(index);
    if (!kernels && (index == 0 || kernels_vectorized(index - 1))) {
        return &scalar_kernels;
    }
    return kernels;
}
