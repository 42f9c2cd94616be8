#include "store/bulk.h"

#include "base/radix.h"

enum {
    WORDS_PER_SLICE = 1 << 15,
    MOST_SLICES = 1 << 10,
    // A part is large enough to have a run of some length for each slice.
    LEAST_WORDS_PER_PART = 1 << 15,
    WORDS_PER_RUN = 256,
    // The list is shrunk this many times.
    WAVES = 4,
    // Keys that differ only in their lowest bits share a slice, if that leaves this many bits.
    SPREAD_BITS = 12,
    MOST_NEIGHBOUR_BITS = 8,
    SPREAD_SAMPLES = 64
};

typedef struct Bench {
    U32Vec records;
    U32Vec spare;
    U32Vec rows;
    size_t first_row; // their place in the table
    char padding[CACHE_PADDING];
} Bench;

// The list is a series of parts. Each is sorted by slice, and its tuples turned into records: the
// key, then the value.
typedef struct Bulk {
    Table *table;
    Layout layout;
    size_t arity;
    U32Vec *list;
    unsigned neighbour_bits[MOST_COLUMNS];
    size_t slice_count;
    size_t part_count;
    size_t *part_starts; // in words
    uint32_t *runs;      // for each part, where in it each slice starts, and where the last ends
    size_t first_slice;  // of the current wave
    Bench *benches;
} Bulk;

static uint32_t *runs_of(const Bulk *bulk, size_t part) {
    return bulk->runs + part * (bulk->slice_count + 1);
}

static void measure_spread(Bulk *bulk) {
    const uint32_t *tuples = bulk->list->items;
    size_t count = bulk->list->count / bulk->arity;
    for (size_t column = 0; column < bulk->arity; column++) {
        uint32_t differences = 0;
        for (size_t i = 0; i < SPREAD_SAMPLES; i++) {
            differences |=
                tuples[count * i / SPREAD_SAMPLES * bulk->arity + column] ^ tuples[column];
        }
        int spare_bits = __builtin_popcount(differences) - SPREAD_BITS;
        spare_bits = spare_bits < MOST_NEIGHBOUR_BITS ? spare_bits : MOST_NEIGHBOUR_BITS;
        bulk->neighbour_bits[column] = spare_bits > 0 ? (unsigned)spare_bits : 0;
    }
}

static uint32_t slice_of(const Bulk *bulk, const uint32_t *tuple) {
    uint64_t hash = 0;
    for (Columns keys = bulk->layout.keys; keys; keys &= keys - 1) {
        uint32_t column = columns_first(keys);
        hash = (hash + (tuple[column] >> bulk->neighbour_bits[column])) * 0x9e3779b97f4a7c15U;
        hash ^= hash >> 32;
    }
    return (uint32_t)hash_part(hash, bulk->slice_count);
}

static void sort_part(void *context, size_t part, unsigned worker) {
    const Bulk *bulk = context;
    Bench *bench = &bulk->benches[worker];
    size_t arity = bulk->arity;
    uint32_t *words = bulk->list->items + bulk->part_starts[part];
    size_t length = bulk->part_starts[part + 1] - bulk->part_starts[part];
    bench->records.count = 0;
    vec_append(&bench->records, words, length);
    vec_reserve(&bench->spare, length / arity);
    uint32_t *slices = bench->spare.items;
    uint32_t next[MOST_SLICES] = {0};
    for (size_t i = 0; i < length / arity; i++) {
        slices[i] = slice_of(bulk, words + i * arity);
        next[slices[i]] += (uint32_t)arity;
    }
    uint32_t *runs = runs_of(bulk, part);
    for (size_t slice = 0; slice < bulk->slice_count; slice++) {
        runs[slice + 1] = runs[slice] + next[slice];
        next[slice] = runs[slice];
    }
    for (size_t i = 0; i < length / arity; i++) {
        const uint32_t *tuple = bench->records.items + i * arity;
        uint32_t *record = words + next[slices[i]];
        next[slices[i]] += (uint32_t)arity;
        key_from_tuple(record, bulk->layout.keys, tuple);
        record[arity - 1] = tuple[bulk->layout.value];
    }
}

// The set of the ascending values of the records that have the first one's key. Moves past them.
static Set take_group(const uint32_t **next, const uint32_t *end, uint32_t width,
                      SetBuffer *buffer) {
    const uint32_t *first = *next;
    size_t stride = width + 1;
    size_t length = 1;
    while (first + length * stride < end && keys_equal(first, first + length * stride, width)) {
        length++;
    }
    *next = first + length * stride;
    if (length == 1) {
        return set_of(first[width]);
    }
    uint32_t *values = set_buffer_start(buffer, length, false)->data;
    size_t count = 1;
    values[0] = first[width];
    for (size_t i = 1; i < length; i++) {
        values[count] = first[i * stride + width];
        count += values[count] != values[count - 1];
    }
    return set_buffer_end_array(buffer, count);
}

static void build_slice(void *context, size_t task, unsigned worker_number) {
    const Bulk *bulk = context;
    Table *table = bulk->table;
    Worker *worker = &table->store->workers[worker_number];
    Bench *bench = &bulk->benches[worker_number];
    U32Vec *records = &bench->records;
    records->count = 0;
    for (size_t part = 0; part < bulk->part_count; part++) {
        const uint32_t *run = runs_of(bulk, part) + bulk->first_slice + task;
        vec_append(records, bulk->list->items + bulk->part_starts[part] + run[0], run[1] - run[0]);
    }
    if (records->count == 0) {
        return;
    }
    vec_reserve(&bench->spare, records->count);
    const uint32_t *next = sort_records_with(
        records->items, bench->spare.items, records->count / bulk->arity, bulk->arity, bulk->arity);
    for (const uint32_t *end = next + records->count; next < end;) {
        const uint32_t *key = next;
        Set set =
            table_adopt(table, worker, take_group(&next, end, table->width, &worker->difference));
        vec_reserve(&bench->rows, table->width + SET_WORDS);
        row_put(bench->rows.items + bench->rows.count, key, table->width, set);
        bench->rows.count += table->width + SET_WORDS;
    }
}

static void copy_rows(void *context, size_t task, unsigned worker) {
    (void)worker;
    const Bulk *bulk = context;
    Bench *bench = &bulk->benches[task];
    if (bench->rows.count > 0) {
        memcpy(table_row(bulk->table, bench->first_row), bench->rows.items,
               bench->rows.count * sizeof(uint32_t));
    }
    bench->rows.count = 0;
}

// Keeps only the slices before the current wave.
static void shrink_list(Bulk *bulk) {
    U32Vec *list = bulk->list;
    list->count = 0;
    for (size_t part = 0; part < bulk->part_count; part++) {
        size_t kept = runs_of(bulk, part)[bulk->first_slice];
        memmove(list->items + list->count, list->items + bulk->part_starts[part],
                kept * sizeof(uint32_t));
        bulk->part_starts[part] = list->count;
        list->count += kept;
    }
    list->items = mem_resize(list->items, list->count, sizeof(uint32_t));
    list->capacity = list->count;
}

static void build_wave(Bulk *bulk, size_t slices) {
    Table *table = bulk->table;
    Store *store = table->store;
    bulk->first_slice -= slices;
    shared_sets_reserve(&store->shared, bulk->list->count / WAVES / SET_LARGE / 16);
    pool_run(store->pool, slices, build_slice, bulk);
    shrink_list(bulk);
    size_t rows = 0;
    for (unsigned i = 0; i < store->worker_count; i++) {
        bulk->benches[i].first_row = table->count + rows;
        rows += bulk->benches[i].rows.count / (table->width + SET_WORDS);
    }
    table_extend(table, rows);
    pool_run(slices > 1 ? store->pool : NULL, store->worker_count, copy_rows, bulk);
}

static void plan_parts(Bulk *bulk) {
    const Store *store = bulk->table->store;
    size_t words = bulk->list->count;
    size_t slices = words / store_threshold(store, WORDS_PER_SLICE) + 1;
    bulk->first_slice = bulk->slice_count = slices < MOST_SLICES ? slices : MOST_SLICES;
    bulk->part_count =
        words / store_threshold(store, LEAST_WORDS_PER_PART + bulk->slice_count * WORDS_PER_RUN) +
        1;
    bulk->part_starts = mem_alloc(bulk->part_count + 1, sizeof *bulk->part_starts);
    for (size_t i = 0; i <= bulk->part_count; i++) {
        bulk->part_starts[i] = words / bulk->arity * i / bulk->part_count * bulk->arity;
    }
    bulk->runs = mem_zalloc(bulk->part_count * (bulk->slice_count + 1), sizeof *bulk->runs);
}

void bulk_fill(Table *table, Layout layout, U32Vec *tuples) {
    Store *store = table->store;
    Bulk bulk = {.table = table, .layout = layout, .arity = table->width + 1, .list = tuples};
    if (tuples->count == 0) {
        vec_free(tuples);
        return;
    }
    bulk.benches = mem_zalloc(store->worker_count, sizeof(Bench));
    measure_spread(&bulk);
    plan_parts(&bulk);
    pool_run(store->pool, bulk.part_count, sort_part, &bulk);
    size_t wave = (bulk.slice_count / WAVES / store->worker_count + 1) * store->worker_count;
    while (bulk.first_slice > 0) {
        build_wave(&bulk, wave < bulk.first_slice ? wave : bulk.first_slice);
    }
    table_count_tuples(table);
    table_trim(table);
    for (unsigned i = 0; i < store->worker_count; i++) {
        vec_free(&bulk.benches[i].records);
        vec_free(&bulk.benches[i].spare);
        vec_free(&bulk.benches[i].rows);
    }
    mem_free(bulk.benches);
    mem_free(bulk.part_starts);
    mem_free(bulk.runs);
    vec_free(tuples);
}
