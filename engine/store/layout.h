// How the columns of a relation are arranged in a table.
#ifndef FLOWLOG_STORE_LAYOUT_H
#define FLOWLOG_STORE_LAYOUT_H

#include <stdbool.h>
#include <stdint.h>

// A set of columns, as bits.
typedef uint64_t Columns;

enum {
    MOST_COLUMNS = 64,
    // The value column of a relation that has none. Its one row is the set {0}.
    NO_COLUMN = MOST_COLUMNS
};

// The key columns, in ascending order, map to the set of values of one more. A layout that leaves
// columns out is a projection.
typedef struct Layout {
    Columns keys;
    uint32_t value;
} Layout;

static inline Columns column_bit(uint32_t column) {
    return column < MOST_COLUMNS ? (Columns)1 << column : 0;
}

static inline Columns columns_below(uint32_t arity) {
    return column_bit(arity) - 1;
}

static inline uint32_t columns_count(Columns columns) {
    return (uint32_t)__builtin_popcountll(columns);
}

static inline uint32_t columns_first(Columns columns) {
    return (uint32_t)__builtin_ctzll(columns);
}

static inline Layout layout_over(Columns columns, uint32_t value) {
    return (Layout){columns & ~column_bit(value), value};
}

static inline Columns layout_columns(Layout layout) {
    return layout.keys | column_bit(layout.value);
}

static inline bool layouts_equal(Layout left, Layout right) {
    return left.keys == right.keys && left.value == right.value;
}

// Copies the given columns of a tuple to a key, and back.
static inline void key_from_tuple(uint32_t *key, Columns columns, const uint32_t *tuple) {
    for (; columns; columns &= columns - 1) {
        *key++ = tuple[columns_first(columns)];
    }
}

static inline void tuple_from_key(uint32_t *tuple, Columns columns, const uint32_t *key) {
    for (; columns; columns &= columns - 1) {
        tuple[columns_first(columns)] = *key++;
    }
}

#endif
