// Sorts records of 32-bit words by their digits.
#ifndef FLOWLOG_BASE_RADIX_H
#define FLOWLOG_BASE_RADIX_H

#include "base/vec.h"

// Orders by the first `width` words, as unsigned numbers. Returns <0, 0 or >0.
static inline int compare_words(const uint32_t *left, const uint32_t *right, size_t width) {
    for (size_t i = 0; i < width; i++) {
        if (left[i] != right[i]) {
            return left[i] < right[i] ? -1 : 1;
        }
    }
    return 0;
}

// The number of sorted records whose first `width` words are below the key.
static inline size_t records_below(const uint32_t *records, size_t count, size_t stride,
                                   const uint32_t *key, size_t width) {
    size_t low = 0;
    for (size_t high = count; low < high;) {
        size_t middle = (low + high) / 2;
        if (compare_words(records + middle * stride, key, width) < 0) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

// Sorts `count` records of `stride` words each by compare_words(). Equal ones keep their order.
void sort_records(uint32_t *records, size_t count, size_t stride, size_t width);

// The same, with as much spare room as the records take. Returns the one of the two that has them.
uint32_t *sort_records_with(uint32_t *records, uint32_t *spare, size_t count, size_t stride,
                            size_t width);

// Sorts the numbers, and drops repeats.
void sort_distinct(U32Vec *numbers);

#endif
