#include "store/table.h"

#include "base/radix.h"
#include "store/set_algebra.h"

#include <assert.h>

enum {
    FEWEST_SLOTS = 16,
    // Keys index the slots directly while that takes at most this many slots per row.
    DIRECT_SLOTS_PER_ROW = 6,
    DIRECT_FREE_SLOTS = 256,
    ROWS_PER_TASK = 1 << 12,
    PARALLEL_ROWS = 256,
    MOST_SLOT_PARTS = 4,
    PREFETCH_DISTANCE = 64,
    // A cleared table keeps its rows' memory for the next round, unless it used little of it.
    KEPT_ROWS = 1 << 12,
    MOST_ROWS = 3 << 29
};

Table *table_create(Store *store, uint32_t width) {
    Table *table = mem_zalloc(1, sizeof *table);
    table->width = width;
    table->store = store;
    table->shares = mem_zalloc(store->worker_count, sizeof *table->shares);
    table->position = store->tables.count;
    vec_push(&store->tables, table);
    return table;
}

static void release_sets(Table *table) {
    ptrdiff_t outside_bytes = 0;
    for (unsigned i = 0; i < table->store->worker_count; i++) {
        outside_bytes += table->shares[i].pool.outside_bytes;
    }
    for (size_t row = 0; outside_bytes && row < table->count; row++) {
        set_pool_release(&table->shares[0].pool, table_set(table, row));
    }
}

void table_destroy(Table *table) {
    if (!table) {
        return;
    }
    Store *store = table->store;
    release_sets(table);
    for (unsigned i = 0; i < store->worker_count; i++) {
        set_pool_free(&table->shares[i].pool);
    }
    Table *last = vec_pop(&store->tables);
    store->tables.items[table->position] = last;
    last->position = table->position;
    mem_free(table->shares);
    mem_free(table->slots);
    mem_free(table->rows);
    mem_free(table);
}

void table_clear(Table *table) {
    if (table->count == 0) {
        return;
    }
    release_sets(table);
    for (unsigned i = 0; i < table->store->worker_count; i++) {
        set_pool_clear(&table->shares[i].pool);
        table->shares[i].holds_shared = false;
    }
    if (table->capacity > KEPT_ROWS + 8UL * table->count) {
        mem_free(table->rows);
        table->rows = NULL;
        table->capacity = 0;
    }
    if (table->slots) {
        mem_free(table->slots);
        table->slots = NULL;
    }
    table->count = table->indexed = table->highest_key = 0;
    table->tuples = 0;
    table->may_repeat_keys = false;
}

void table_swap(Table *one, Table *other) {
    Table first = *one;
    Table second = *other;
    *one = second;
    *other = first;
    one->position = first.position;
    other->position = second.position;
}

void table_sort(Table *table) {
    sort_records(table->rows, table->count, table->width + SET_WORDS, table->width);
    mem_free(table->slots);
    table->slots = NULL;
    table->indexed = 0;
}

static void enter_hashed(const Table *table, uint64_t hash, size_t row, bool is_alone) {
    uint32_t mask = table->slot_mask;
    uint32_t entry = ((uint32_t)hash & ~mask) | ((uint32_t)row + 1);
    for (uint32_t i = (uint32_t)(hash >> table->slot_shift);; i = (i + 1) & mask) {
        uint32_t seen = __atomic_load_n(&table->slots[i], __ATOMIC_RELAXED);
        if (seen == 0 && is_alone) {
            table->slots[i] = entry;
            return;
        }
        if (seen == 0 && __atomic_compare_exchange_n(&table->slots[i], &seen, entry, false,
                                                     __ATOMIC_RELAXED, __ATOMIC_RELAXED)) {
            return;
        }
    }
}

// A task enters those of a run of rows that belong in one part of the slots. A thread keeps to its
// part as long as it can, so cores do not pass the slots' cache lines to and fro.
typedef struct Indexing {
    const Table *table;
    size_t runs;
    size_t parts;
} Indexing;

// The rows' keys are distinct.
static void enter_rows(void *context, size_t task, unsigned worker) {
    (void)worker;
    const Indexing *indexing = context;
    const Table *table = indexing->table;
    size_t row = table->indexed + task % indexing->runs * ROWS_PER_TASK;
    size_t end = row + ROWS_PER_TASK < table->count ? row + ROWS_PER_TASK : table->count;
    size_t part = task / indexing->runs;
    for (; table->is_direct && row < end; row++) {
        table->slots[*table_row(table, row)] = (uint32_t)row + 1;
    }
    while (row < end) {
        uint64_t hashes[PREFETCH_DISTANCE];
        size_t rows[PREFETCH_DISTANCE];
        size_t count = 0;
        for (; row < end && count < PREFETCH_DISTANCE; row++) {
            hashes[count] = key_hash(table_row(table, row), table->width);
            rows[count] = row;
            count += hash_part(hashes[count], indexing->parts) == part;
        }
        for (size_t i = 0; i < count; i++) {
            __builtin_prefetch(&table->slots[hashes[i] >> table->slot_shift], 1);
        }
        for (size_t i = 0; i < count; i++) {
            enter_hashed(table, hashes[i], rows[i], indexing->parts == 1);
        }
    }
}

static void replace_slots(Table *table) {
    table->is_direct =
        table->width == 1 &&
        table->highest_key < (uint64_t)table->count * DIRECT_SLOTS_PER_ROW + DIRECT_FREE_SLOTS;
    size_t needed = table->is_direct ? (size_t)table->highest_key + 1 : table->count / 3 * 4UL + 4;
    size_t count = FEWEST_SLOTS;
    while (count < needed) {
        count *= 2;
    }
    mem_free(table->slots);
    table->slots = NULL;
    table->slots = mem_zalloc(count, sizeof *table->slots);
    table->slot_mask = (uint32_t)(count - 1);
    table->slot_shift = 64 - (uint32_t)__builtin_ctzll(count);
    table->indexed = 0;
}

void table_index(Table *table) {
    if (table->slots && table->indexed == table->count) {
        return;
    }
    assert(!table->may_repeat_keys);
    for (size_t row = table->indexed; table->width == 1 && row < table->count; row++) {
        uint32_t key = *table_row(table, row);
        table->highest_key = key > table->highest_key ? key : table->highest_key;
    }
    if (!table->slots || (table->is_direct ? table->highest_key > table->slot_mask
                                           : table->count > table->slot_mask / 4 * 3)) {
        replace_slots(table);
    }
    size_t rows = table->count - table->indexed;
    unsigned workers = table->store->worker_count;
    Indexing indexing = {table, (rows + ROWS_PER_TASK - 1) / ROWS_PER_TASK, 1};
    if (!table->is_direct && rows >= PARALLEL_ROWS) {
        indexing.parts = workers < MOST_SLOT_PARTS ? workers : MOST_SLOT_PARTS;
    }
    pool_run(table->store->pool, indexing.runs * indexing.parts, enter_rows, &indexing);
    table->indexed = table->count;
}

void table_find_all(const Table *table, const uint32_t *keys, size_t stride, size_t count,
                    uint32_t *rows) {
    for (size_t start = 0; start < count; start += PREFETCH_DISTANCE) {
        size_t end = start + PREFETCH_DISTANCE < count ? start + PREFETCH_DISTANCE : count;
        uint64_t hashes[PREFETCH_DISTANCE];
        for (size_t i = start; i < end; i++) {
            hashes[i - start] = table_start_search(table, keys + i * stride);
        }
        for (size_t i = start; i < end; i++) {
            rows[i] = table_guess_row(table, hashes[i - start]);
        }
        for (size_t i = start; i < end; i++) {
            rows[i] = table_end_search(table, keys + i * stride, rows[i]);
        }
    }
}

uint32_t *table_extend(Table *table, size_t count) {
    size_t needed = table->count + count;
    if (needed > MOST_ROWS) {
        heap_fail();
    }
    if (needed > table->capacity || !table->rows) {
        size_t capacity = needed + table->count + 4;
        table->rows =
            mem_resize(table->rows, capacity, (table->width + SET_WORDS) * sizeof(uint32_t));
        table->capacity = (uint32_t)capacity;
    }
    table->count = (uint32_t)needed;
    return table_row(table, needed - count);
}

void table_append(Table *table, const uint32_t *key, Set set) {
    row_put(table_extend(table, 1), key, table->width, set);
}

uint32_t table_find_or_add(Table *table, const uint32_t *key) {
    table_index(table);
    uint32_t row = table_find(table, key);
    if (row != TABLE_NO_ROW) {
        return row;
    }
    table_append(table, key, SET_EMPTY);
    return table->count - 1;
}

Set table_adopt(Table *table, Worker *worker, Set set) {
    TableShare *share = &table->shares[worker->number];
    Set kept = worker_keep(worker, &share->pool, set);
    share->holds_shared |= set_is_shared(kept);
    share->added += set_count(kept);
    return kept;
}

void table_count_tuples(Table *table) {
    for (unsigned i = 0; i < table->store->worker_count; i++) {
        table->tuples += table->shares[i].added;
        table->shares[i].added = 0;
    }
}

void table_remove(Table *table, uint32_t row, Set removed) {
    Worker *worker = table->store->workers;
    Set old = table_set(table, row);
    Set rest = set_subtract(worker->kernels, old, removed, &worker->difference);
    if (rest != old) {
        table->tuples -= set_count(old) - set_count(rest);
        rest = set_pool_copy(&table->shares[0].pool, worker->kernels, rest);
        set_pool_release(&table->shares[0].pool, old);
        row_put_set(table_row(table, row), table->width, rest);
    }
}

size_t table_mark_shared(const Table *table) {
    bool holds_shared = table->has_set_in_key;
    for (unsigned i = 0; i < table->store->worker_count; i++) {
        holds_shared |= table->shares[i].holds_shared;
    }
    for (size_t row = 0; holds_shared && row < table->count; row++) {
        shared_sets_mark(table_set(table, row));
        if (table->has_set_in_key) {
            shared_sets_mark(row_set(table_row(table, row), 0));
        }
    }
    return holds_shared ? table->count : 1;
}

size_t table_bytes(const Table *table) {
    size_t words = (size_t)table->count * (table->width + SET_WORDS);
    words += table->slots ? (size_t)table->slot_mask + 1 : 0;
    size_t bytes = words * sizeof(uint32_t);
    for (unsigned i = 0; i < table->store->worker_count; i++) {
        const SetPool *pool = &table->shares[i].pool;
        bytes += pool->slab_bytes - pool->room + (size_t)pool->outside_bytes;
    }
    return bytes;
}
