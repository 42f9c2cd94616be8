#include "store/slots.h"

#include <assert.h>

enum {
    FEWEST_SLOTS = 16,
    // Keys index the slots directly while that takes at most this many slots per row.
    DIRECT_SLOTS_PER_ROW = 6,
    DIRECT_FREE_SLOTS = 256,
    DIRECT_ROWS_PER_TASK = 1 << 14,
    PARALLEL_ROWS = 1 << 10,
    // Each part's writer reads all the rows, so more parts would gain little.
    MOST_PARTS = 8,
    // So many rows have their cache misses overlap.
    ROWS_PER_RUN = 64
};

bool slots_have_room(const Table *table, size_t parts) {
    return table->slots && !table->is_direct && table->count <= table->slot_mask / 4 * 3 &&
           parts <= table->slot_mask;
}

static uint32_t slot_entry(const Table *table, uint64_t hash, uint32_t row) {
    return ((uint32_t)hash & ~table->slot_mask) | (row + 1);
}

static size_t part_start(const Table *table, size_t number, size_t parts) {
    return ((size_t)table->slot_mask + 1) / parts * number;
}

void slots_enter(const Table *table, SlotPart part, size_t first, size_t end, unsigned worker) {
    uint32_t *slots = table->slots;
    size_t limit = part_start(table, part.number + 1, part.count);
    for (size_t row = first; row < end;) {
        uint64_t hashes[ROWS_PER_RUN];
        uint32_t rows[ROWS_PER_RUN];
        size_t count = 0;
        for (; row < end && count < ROWS_PER_RUN; row++) {
            hashes[count] = table_hash(table, table_row(table, row));
            rows[count] = (uint32_t)row;
            count += hash_part(hashes[count], part.count) == part.number;
        }
        for (size_t i = 0; i < count; i++) {
            __builtin_prefetch(&slots[hashes[i] >> table->slot_shift], 1);
        }
        for (size_t i = 0; i < count; i++) {
            size_t slot = hashes[i] >> table->slot_shift;
            while (slot < limit && slots[slot]) {
                slot++;
            }
            if (slot < limit) {
                slots[slot] = slot_entry(table, hashes[i], rows[i]);
            } else {
                vec_push(&table->shares[worker].strays, rows[i]);
            }
        }
    }
}

void slots_finish(Table *table) {
    for (unsigned i = 0; i < table->store->worker_count; i++) {
        for (U32Vec *strays = &table->shares[i].strays; strays->count > 0;) {
            uint32_t row = vec_pop(strays);
            uint64_t hash = table_hash(table, table_row(table, row));
            size_t slot = hash >> table->slot_shift;
            while (table->slots[slot]) {
                slot = (slot + 1) & table->slot_mask;
            }
            table->slots[slot] = slot_entry(table, hash, row);
        }
    }
    table->indexed = table->count;
}

typedef struct Indexing {
    const Table *table;
    size_t parts;
    bool must_clear;
} Indexing;

// A new page that is written first takes one fault; one that is read first takes two.
static void enter_part(void *context, size_t task, unsigned worker) {
    const Indexing *indexing = context;
    const Table *table = indexing->table;
    if (indexing->must_clear) {
        memset(table->slots + part_start(table, task, indexing->parts), 0,
               part_start(table, 1, indexing->parts) * sizeof *table->slots);
    }
    slots_enter(table, (SlotPart){task, indexing->parts}, table->indexed, table->count, worker);
}

static void enter_directly(void *context, size_t task, unsigned worker) {
    (void)worker;
    const Table *table = context;
    size_t first = table->indexed + task * DIRECT_ROWS_PER_TASK;
    for (size_t row = first; row < first + DIRECT_ROWS_PER_TASK && row < table->count; row++) {
        table->slots[*table_row(table, row)] = (uint32_t)row + 1;
    }
}

static void note_highest_key(Table *table, size_t first_row) {
    uint32_t highest = table->highest_key;
    for (size_t row = first_row; table->width == 1 && row < table->count; row++) {
        uint32_t key = *table_row(table, row);
        highest = key > highest ? key : highest;
    }
    table->highest_key = highest;
}

// Hashed slots are left for their writers to clear.
static void replace_slots(Table *table) {
    // Only direct slots keep the highest key up to date.
    note_highest_key(table, table->slots && table->is_direct ? table->count : 0);
    table->is_direct =
        table->width == 1 &&
        table->highest_key < (uint64_t)table->count * DIRECT_SLOTS_PER_ROW + DIRECT_FREE_SLOTS;
    size_t needed = table->is_direct ? (size_t)table->highest_key + 1 : table->count / 3 * 4UL + 8;
    size_t count = FEWEST_SLOTS;
    while (count < needed) {
        count *= 2;
    }
    table_drop_slots(table);
    table->slots = (table->is_direct ? mem_zalloc : mem_alloc)(count, sizeof *table->slots);
    table->slot_mask = (uint32_t)(count - 1);
    table->slot_shift = 64 - (uint32_t)__builtin_ctzll(count);
}

void table_index(Table *table) {
    if (table->slots && table->indexed == table->count) {
        return;
    }
    assert(!table->may_repeat_keys);
    const Store *store = table->store;
    bool fits = slots_have_room(table, 1);
    if (table->slots && table->is_direct) {
        note_highest_key(table, table->indexed);
        fits = table->highest_key <= table->slot_mask;
    }
    if (!fits) {
        replace_slots(table);
    }
    size_t rows = table->count - table->indexed;
    if (table->is_direct) {
        pool_run(store->pool, rows / DIRECT_ROWS_PER_TASK + 1, enter_directly, table);
        table->indexed = table->count;
        return;
    }
    Indexing indexing = {table, 1, !fits};
    while (rows >= store_threshold(store, PARALLEL_ROWS) && indexing.parts < MOST_PARTS &&
           2 * indexing.parts <= store->worker_count) {
        indexing.parts *= 2;
    }
    pool_run(store->pool, indexing.parts, enter_part, &indexing);
    slots_finish(table);
}

void table_drop_slots(Table *table) {
    mem_free(table->slots);
    table->slots = NULL;
    table->indexed = 0;
}
