// The growable array. A zeroed VEC is empty.
//
// The macros evaluate `vec` more than once, and growth moves the items.
#ifndef FLOWLOG_BASE_VEC_H
#define FLOWLOG_BASE_VEC_H

#include "base/memory.h"

#include <stdint.h>
#include <stdlib.h>

// NOLINTBEGIN(bugprone-macro-parentheses): a type and a declared name cannot be parenthesized.
#define VEC(Type)                                                                                  \
    struct {                                                                                       \
        Type *items;                                                                               \
        size_t count;                                                                              \
        size_t capacity;                                                                           \
    }

// Runs the next statement with `item` pointing at each element. The vector must not grow meanwhile.
#define vec_each(item, vec)                                                                        \
    for (__typeof__(*(vec)->items) *item = (vec)->items;                                           \
         (vec)->count && item != (vec)->items + (vec)->count; item++)
// NOLINTEND(bugprone-macro-parentheses)

typedef VEC(uint32_t) U32Vec;
typedef VEC(const char *) StringVec;

// Makes room for `extra` more items.
#define vec_reserve(vec, extra)                                                                    \
    ((void)((vec)->capacity - (vec)->count < (size_t)(extra) &&                                    \
            ((vec)->items = vec_grow((vec)->items, &(vec)->capacity, (vec)->count + (extra),       \
                                     sizeof *(vec)->items))))

// The value is computed first, so it may come from code that changes the same vector.
#define vec_push(vec, ...)                                                                         \
    __extension__({                                                                                \
        __typeof__(*(vec)->items) pushed_ = (__VA_ARGS__);                                         \
        vec_reserve(vec, 1);                                                                       \
        (vec)->items[(vec)->count++] = pushed_;                                                    \
    })

// `source` must not point into the vector.
#define vec_append(vec, source, length)                                                            \
    ((void)((vec)->items = vec_append_items((vec)->items, &(vec)->count, &(vec)->capacity,         \
                                            (source), (length), sizeof *(vec)->items)))

// Sets the count. New items are zeroed.
#define vec_resize(vec, length)                                                                    \
    ((void)((vec)->items = vec_resize_items((vec)->items, &(vec)->count, &(vec)->capacity,         \
                                            (length), sizeof *(vec)->items)))

#define vec_pop(vec) ((vec)->items[--(vec)->count])
#define vec_last(vec) ((vec)->items[(vec)->count - 1])

#define vec_sort(vec, compare)                                                                     \
    ((vec)->count > 1 ? qsort((vec)->items, (vec)->count, sizeof *(vec)->items, compare) : (void)0)

#define vec_free(vec)                                                                              \
    ((void)(mem_free((vec)->items), (vec)->items = NULL, (vec)->count = (vec)->capacity = 0))

__attribute__((returns_nonnull)) void *vec_grow(void *items, size_t *capacity, size_t needed,
                                                size_t size);
void *vec_append_items(void *items, size_t *count, size_t *capacity, const void *source,
                       size_t length, size_t size);
void *vec_resize_items(void *items, size_t *count, size_t *capacity, size_t length, size_t size);

// Orders for vec_sort().
int compare_u32(const void *left, const void *right);
int compare_strings(const void *left, const void *right);

#endif
