#include "base/vec.h"

#include <string.h>

void *vec_grow(void *items, size_t *capacity, size_t needed, size_t size) {
    size_t grown = *capacity ? *capacity * 2 : 8;
    if (grown < needed) {
        grown = needed;
    }
    items = mem_resize(items, grown, size);
    *capacity = grown;
    return items;
}

void *vec_append_items(void *items, size_t *count, size_t *capacity, const void *source,
                       size_t length, size_t size) {
    if (length == 0) {
        return items;
    }
    if (*capacity - *count < length) {
        items = vec_grow(items, capacity, *count + length, size);
    }
    memcpy((char *)items + *count * size, source, length * size);
    *count += length;
    return items;
}

void *vec_resize_items(void *items, size_t *count, size_t *capacity, size_t length, size_t size) {
    if (length > *capacity) {
        items = vec_grow(items, capacity, length, size);
    }
    if (length > *count) {
        memset((char *)items + *count * size, 0, (length - *count) * size);
    }
    *count = length;
    return items;
}

int compare_u32(const void *left, const void *right) {
    uint32_t a = *(const uint32_t *)left;
    uint32_t b = *(const uint32_t *)right;
    return (a > b) - (a < b);
}

int compare_strings(const void *left, const void *right) {
    return strcmp(*(const char *const *)left, *(const char *const *)right);
}
