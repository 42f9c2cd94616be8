// A map from keys of a fixed width to sets.
//
// Rows lie one after another in order of arrival and keep their numbers. A row is its key, then the
// handle of its set, which is empty only if values were removed. Rows are found through a hash
// table, or through an array when keys are single dense values; either is built on demand.
#ifndef FLOWLOG_STORE_TABLE_H
#define FLOWLOG_STORE_TABLE_H

#include "store/store.h"

#include <string.h>

#define TABLE_NO_ROW UINT32_MAX

enum {
    SET_WORDS = sizeof(Set) / sizeof(uint32_t)
};

// One thread's part of a table's memory.
typedef struct TableShare {
    SetPool pool;
    uint64_t added; // values that `tuples` does not count yet
    bool holds_shared;
    U32Vec strays; // see slots.h
    char padding[CACHE_PADDING / 2];
} TableShare;

struct Table {
    uint32_t *rows;
    uint32_t width;
    uint32_t count;

    // A slot is zero, or a row's number plus one. A hashed slot has bits of the hash above that.
    uint32_t *slots;
    uint64_t multiplier; // see table_hash()
    uint32_t slot_mask;
    uint32_t slot_shift; // the top bits of a hash choose its slot
    bool is_direct;
    uint32_t indexed; // the rows that the slots cover
    uint32_t highest_key;

    uint32_t capacity;
    uint64_t tuples;
    bool may_repeat_keys; // such a table can only be scanned
    bool has_set_in_key;  // the first words of each key are the handle of a shared set

    // Otherwise a merge may report some old values as new, where that saves storing another set.
    bool needs_exact_news;

    // If set, a row keeps only the value that this prefers to all others.
    bool (*prefers)(const void *context, uint32_t value, uint32_t other);
    const void *preference;

    Store *store;
    size_t position; // among the store's tables
    TableShare *shares;
};

Table *table_create(Store *store, uint32_t width);
void table_destroy(Table *table);
void table_clear(Table *table);
void table_swap(Table *one, Table *other);

// Renumbers the rows in the order of their keys.
void table_sort(Table *table);

// Renumbers the others. The table must have no slots.
void table_drop_empty_rows(Table *table);

static inline uint32_t *table_row(const Table *table, size_t row) {
    return table->rows + row * (table->width + SET_WORDS);
}

__attribute__((always_inline)) static inline void table_prefetch_row(const Table *table,
                                                                     size_t row) {
    __builtin_prefetch(table_row(table, row));
    __builtin_prefetch(table_row(table, row + 1) - 1);
}

static inline Set row_set(const uint32_t *row, uint32_t width) {
    Set set;
    memcpy(&set, row + width, sizeof set);
    return set;
}

static inline void row_put_set(uint32_t *row, uint32_t width, Set set) {
    memcpy(row + width, &set, sizeof set);
}

static inline Set table_set(const Table *table, size_t row) {
    return row_set(table_row(table, row), table->width);
}

// Whether few rows have more than one value.
static inline bool table_is_sparse(const Table *table) {
    return table->tuples < 2 * (uint64_t)table->count;
}

// Two columns of a key at once.
static inline uint64_t key_pair(const uint32_t *key) {
    uint64_t pair;
    memcpy(&pair, key, sizeof pair);
    return pair;
}

static inline uint64_t key_mix(const uint32_t *key, uint32_t width) {
    uint64_t hash = width % 2 ? key[width - 1] * 0x9e3779b97f4a7c15U : 0;
    for (; width >= 2; width -= 2, key += 2) {
        uint64_t pair = key_pair(key);
        hash = (hash ^ hash >> 29 ^ pair ^ pair >> 32) * 0x9e3779b97f4a7c15U;
    }
    return hash ^ hash >> 32;
}

static inline uint64_t key_hash(const uint32_t *key, uint32_t width) {
    return key_mix(key, width) * 0xbf58476d1ce4e5b9U;
}

// Each table has a hash of its own. A merge leaves rows roughly in the order of their hashes, and
// those would pile up in one end of another table's slots if it went by the same.
static inline uint64_t table_hash(const Table *table, const uint32_t *key) {
    return key_mix(key, table->width) * table->multiplier;
}

// Which of some equal parts of the slots the hash leads to.
static inline size_t hash_part(uint64_t hash, size_t parts) {
    return (hash >> 32) * parts >> 32;
}

static inline bool keys_equal(const uint32_t *left, const uint32_t *right, uint32_t width) {
    for (; width >= 2; width -= 2, left += 2, right += 2) {
        if (key_pair(left) != key_pair(right)) {
            return false;
        }
    }
    return width == 0 || *left == *right;
}

// Writes a row. The key may be the row's own. A call of memmove() would cost more than the copy.
static inline void row_put(uint32_t *row, const uint32_t *key, uint32_t width, Set set) {
    if (width % 2) {
        row[width - 1] = key[width - 1];
    }
    for (uint32_t i = 0; i + 1 < width; i += 2) {
        uint64_t pair = key_pair(key + i);
        __asm__("" : "+r"(pair)); // keeps the compiler from making it a call
        memcpy(row + i, &pair, sizeof pair);
    }
    row_put_set(row, width, set);
}

// Makes all rows findable, until the table gains rows or its slots are dropped (slots.c).
void table_index(Table *table);
void table_drop_slots(Table *table);

static inline uint32_t table_find(const Table *table, const uint32_t *key) {
    uint32_t mask = table->slot_mask;
    if (table->is_direct) {
        return key[0] <= mask ? table->slots[key[0]] - 1 : TABLE_NO_ROW;
    }
    uint64_t hash = table_hash(table, key);
    uint32_t fingerprint = (uint32_t)hash & ~mask;
    for (uint32_t i = (uint32_t)(hash >> table->slot_shift); table->slots[i]; i = (i + 1) & mask) {
        uint32_t row = (table->slots[i] ^ fingerprint) - 1;
        if (row < mask && keys_equal(table_row(table, row), key, table->width)) {
            return row;
        }
    }
    return TABLE_NO_ROW;
}

static inline Set table_get(const Table *table, const uint32_t *key) {
    uint32_t row = table_find(table, key);
    return row == TABLE_NO_ROW ? SET_EMPTY : table_set(table, row);
}

// A search in three steps, each of which prefetches for the next. Taking many searches through one
// step after another lets their cache misses overlap. Each step passes a word on.
__attribute__((always_inline)) static inline uint64_t table_start_search(const Table *table,
                                                                         const uint32_t *key) {
    uint64_t hash = table->is_direct ? key[0] : table_hash(table, key);
    __builtin_prefetch(
        &table->slots[(table->is_direct ? hash : hash >> table->slot_shift) & table->slot_mask]);
    return hash;
}

// Returns the first row that may have the key, or TABLE_NO_ROW.
__attribute__((always_inline)) static inline uint32_t table_guess_row(const Table *table,
                                                                      uint64_t hash) {
    uint32_t mask = table->slot_mask;
    uint32_t row = table->is_direct && hash <= mask ? table->slots[hash] - 1 : TABLE_NO_ROW;
    if (!table->is_direct) {
        uint32_t i = (uint32_t)(hash >> table->slot_shift);
        while (table->slots[i] && (table->slots[i] ^ (uint32_t)hash) > mask) {
            i = (i + 1) & mask;
        }
        row = (table->slots[i] & mask) - 1;
    }
    if (row != TABLE_NO_ROW) {
        table_prefetch_row(table, row);
    }
    return row;
}

static inline uint32_t table_end_search(const Table *table, const uint32_t *key, uint32_t guess) {
    bool is_right = guess == TABLE_NO_ROW || table->is_direct ||
                    keys_equal(table_row(table, guess), key, table->width);
    return is_right ? guess : table_find(table, key);
}

// Finds the rows of keys that lie `stride` words apart, with their cache misses overlapping.
void table_find_all(const Table *table, const uint32_t *keys, size_t stride, size_t count,
                    uint32_t *rows);

// Adds `count` rows for the caller to fill, and returns the first.
uint32_t *table_extend(Table *table, size_t count);

// Gives back the room for more rows.
void table_trim(Table *table);

// Adds a row. The set must be inline, shared, or from the table's pools.
void table_append(Table *table, const uint32_t *key, Set set);

// The key's row, added with an empty set if there is none.
uint32_t table_find_or_add(Table *table, const uint32_t *key);

// Returns a handle for the values of `set` that a row of the table may hold, and counts them.
Set table_adopt(Table *table, Worker *worker, Set set);

// Adds a row whose set is inline or shared, and counts its values.
static inline void table_append_shared(Table *table, const uint32_t *key, Set set) {
    table_append(table, key, set);
    table->tuples += set_count(set);
    table->shares[0].holds_shared |= set_is_shared(set);
}

// Brings `tuples` up to date after threads have added values.
void table_count_tuples(Table *table);

void table_remove(Table *table, uint32_t row, Set removed);

// Returns the number of rows that it had to look at.
size_t table_mark_shared(const Table *table);

// Without the shared sets.
size_t table_bytes(const Table *table);

#endif
