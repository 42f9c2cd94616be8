// The inner loops of set algebra, in one version per instruction set. All versions give the same
// results.
#ifndef FLOWLOG_STORE_KERNELS_H
#define FLOWLOG_STORE_KERNELS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    BLOCK_SHIFT = 9,
    BLOCK_BITS = 1 << BLOCK_SHIFT,
    BLOCK_WORDS = BLOCK_BITS / 64,
    // A kernel that writes values may write this many more after the last.
    KERNEL_SLACK = 16,
    FEW_VALUES = 64
};

// The members of a set among the values whose bits above BLOCK_SHIFT are the block's key.
typedef struct Block {
    uint64_t words[BLOCK_WORDS];
} Block;

typedef struct Kernels {
    const char *name;

    // These return the number of members of `out`.
    uint32_t (*intersect)(Block *out, const Block *left, const Block *right);
    uint32_t (*subtract)(Block *out, const Block *left, const Block *right);

    // Adds each block to bitmap[its key].
    void (*unite)(Block *bitmap, const uint32_t *keys, const Block *blocks, size_t count);

    // Writes the members in order, and returns their number.
    uint32_t (*decode)(const Block *block, uint32_t key, uint32_t *out);

    // Copies the values that are in `other`, or else those that are not, and returns their number.
    // Both arrays ascend.
    size_t (*sift)(const uint32_t *values, size_t count, const uint32_t *other, size_t other_count,
                   bool members, uint32_t *out);

    // Sorts at most FEW_VALUES values in place, drops repeats, and returns the number left.
    size_t (*sort_few)(uint32_t *values, size_t count);
} Kernels;

extern const Kernels scalar_kernels;

// The versions that this processor can run, fastest first, then NULL. The last is the scalar one.
const Kernels *kernels_supported(size_t index);

// What kernels_supported() offers before the scalar version.
const Kernels *kernels_vectorized(size_t index);

#endif
