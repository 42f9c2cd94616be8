#include "store/table.h"

#include "base/radix.h"
#include "store/set_algebra.h"

enum {
    PREFETCH_DISTANCE = 64,
    // A cleared table keeps its rows' memory for the next round, unless it used little of it.
    KEPT_ROWS = 1 << 12,
    MOST_ROWS = 3 << 29
};

static uint64_t draw_multiplier(Store *store) {
    uint64_t number = ++store->tables_made;
    return key_hash((uint32_t[]){(uint32_t)number, (uint32_t)(number >> 32), 1}, 3) | 1;
}

Table *table_create(Store *store, uint32_t width) {
    Table *table = mem_zalloc(1, sizeof *table);
    table->width = width;
    table->multiplier = draw_multiplier(store);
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
        vec_free(&table->shares[i].strays);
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
    table_drop_slots(table);
    table->count = table->highest_key = 0;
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
    table_drop_slots(table);
}

void table_drop_empty_rows(Table *table) {
    size_t kept = 0;
    for (size_t i = 0; i < table->count; i++) {
        Set set = table_set(table, i);
        row_put(table_row(table, kept), table_row(table, i), table->width, set);
        kept += set != SET_EMPTY;
    }
    table->count = (uint32_t)kept;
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

void table_trim(Table *table) {
    if (table->count < table->capacity) {
        table->rows =
            mem_resize(table->rows, table->count, (table->width + SET_WORDS) * sizeof(uint32_t));
        table->capacity = table->count;
    }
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
