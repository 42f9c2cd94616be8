#include "store/grouping.h"

enum {
    MOST_SHARDS = 16,
    FEWEST_ROWS_TO_SHARD = 1 << 12,
    PARALLEL_ROWS = 256,
    // The entries for so many rows stay in a core's cache.
    ROWS_PER_SHARD_AND_PASS = 1 << 14,
    ROWS_PER_SEARCH = 256
};

typedef VEC(ShardEntry) EntryVec;

// What one task has found for each shard.
typedef struct Outbox {
    EntryVec entries[MOST_SHARDS];
    char padding[CACHE_PADDING];
} Outbox;

// One pass over some rows. It takes two steps, each with a task for each shard: a share of the rows
// is turned into entries, and then a shard takes in those that are for it.
typedef struct Enrolment {
    const Grouping *grouping;
    const Table *source;
    const Table *rows; // the source itself, or what it has gained
    size_t first;
    size_t count;
    uint32_t column_count;
    uint32_t positions[MOST_COLUMNS]; // of the columns in a row's key
    uint32_t value_rank;              // of the value column among the columns, or NO_COLUMN
    Outbox *outboxes;
    bool is_crowded;
} Enrolment;

static inline void post(const Enrolment *enrolment, Outbox *outbox, const uint32_t *values,
                        uint32_t row) {
    uint32_t digest = grouping_digest(values, enrolment->column_count);
    EntryVec *entries = &outbox->entries[grouping_shard_number(enrolment->grouping, digest)];
    vec_push(entries, (ShardEntry){digest, row});
}

static inline void enrol(const Enrolment *enrolment, Outbox *outbox, const uint32_t *row,
                         uint32_t number) {
    uint32_t values[MOST_COLUMNS];
    values[0] = 0;
    for (uint32_t i = 0; i < enrolment->column_count; i++) {
        values[i] = row[enrolment->positions[i]];
    }
    if (enrolment->value_rank == NO_COLUMN) {
        post(enrolment, outbox, values, number);
        return;
    }
    SetReader reader;
    set_read(&reader, row_set(row, enrolment->source->width));
    while (set_next_run(&reader, enrolment->source->store->kernels)) {
        for (uint32_t i = 0; i < reader.count; i++) {
            values[enrolment->value_rank] = reader.values[i];
            post(enrolment, outbox, values, number);
        }
    }
}

// Rows that are not covered yet will be entered with all their values.
static void enrol_gains(const Enrolment *enrolment, Outbox *outbox, size_t first, size_t count) {
    const Table *rows = enrolment->rows;
    uint32_t numbers[ROWS_PER_SEARCH];
    table_find_all(enrolment->source, table_row(rows, first), rows->width + SET_WORDS, count,
                   numbers);
    for (size_t i = 0; i < count; i++) {
        if (numbers[i] < enrolment->grouping->covered) {
            enrol(enrolment, outbox, table_row(rows, first + i), numbers[i]);
        }
    }
}

static void enrol_share(void *context, size_t task, unsigned worker) {
    (void)worker;
    const Enrolment *enrolment = context;
    Outbox *outbox = &enrolment->outboxes[task];
    size_t shares = enrolment->grouping->shard_count;
    size_t row = enrolment->first + enrolment->count * task / shares;
    size_t end = enrolment->first + enrolment->count * (task + 1) / shares;
    for (size_t i = 0; i < shares; i++) {
        outbox->entries[i].count = 0;
        vec_reserve(&outbox->entries[i], (end - row) / shares * 9 / 8);
    }
    for (; enrolment->rows == enrolment->source && row < end; row++) {
        enrol(enrolment, outbox, table_row(enrolment->rows, row), (uint32_t)row);
    }
    for (; row < end; row += ROWS_PER_SEARCH) {
        enrol_gains(enrolment, outbox, row,
                    end - row < ROWS_PER_SEARCH ? end - row : ROWS_PER_SEARCH);
    }
}

static void fill_shard(void *context, size_t task, unsigned worker) {
    (void)worker;
    const Enrolment *enrolment = context;
    Shard *shard = &enrolment->grouping->shards[task];
    if (enrolment->is_crowded) {
        shard_spread_out(shard, 0);
    }
    for (size_t i = 0; i < enrolment->grouping->shard_count; i++) {
        const EntryVec *entries = &enrolment->outboxes[i].entries[task];
        shard_add(shard, entries->items, entries->count);
    }
}

static void locate_columns(Enrolment *enrolment, Layout layout) {
    enrolment->value_rank = NO_COLUMN;
    for (Columns rest = enrolment->grouping->columns; rest; rest &= rest - 1) {
        uint32_t column = columns_first(rest);
        if (column == layout.value) {
            enrolment->value_rank = enrolment->column_count;
        }
        enrolment->positions[enrolment->column_count++] =
            columns_count(layout.keys & columns_below(column));
    }
}

static void enrol_rows(const Grouping *grouping, const Table *source, Layout layout,
                       const Table *rows, size_t first) {
    if (first == rows->count) {
        return;
    }
    size_t shards = grouping->shard_count;
    Enrolment enrolment = {grouping, source, rows, first,
                           .outboxes = mem_zalloc(shards, sizeof(Outbox))};
    locate_columns(&enrolment, layout);
    const Store *store = source->store;
    size_t most = shards * store_threshold(store, ROWS_PER_SHARD_AND_PASS);
    for (; enrolment.first < rows->count; enrolment.first += enrolment.count) {
        size_t left = rows->count - enrolment.first;
        enrolment.count = left < most ? left : most;
        Pool *pool = left >= store_threshold(store, PARALLEL_ROWS) ? store->pool : NULL;
        enrolment.is_crowded = shard_is_crowded(grouping->shards);
        pool_run(pool, shards, enrol_share, &enrolment);
        pool_run(pool, shards, fill_shard, &enrolment);
    }
    for (size_t i = 0; i < shards * shards; i++) {
        vec_free(&enrolment.outboxes[i / shards].entries[i % shards]);
    }
    mem_free(enrolment.outboxes);
}

typedef struct Opening {
    const Grouping *grouping;
    size_t expected_groups;
} Opening;

static void open_shard(void *context, size_t task, unsigned worker) {
    (void)worker;
    const Opening *opening = context;
    uint32_t count = opening->grouping->shard_count;
    shard_open(&opening->grouping->shards[task], count, opening->expected_groups / count);
}

void grouping_extend(Grouping *grouping, const Table *source, Layout layout,
                     size_t expected_groups) {
    const Store *store = source->store;
    uint32_t shards = store->worker_count < MOST_SHARDS ? store->worker_count : MOST_SHARDS;
    shards = source->count < store_threshold(store, FEWEST_ROWS_TO_SHARD) ? 1 : shards;
    if (grouping->shard_count < shards) {
        grouping_clear(grouping);
        grouping->shards = mem_zalloc(shards, sizeof(Shard));
        grouping->shard_count = shards;
        pool_run(store->pool, shards, open_shard, &(Opening){grouping, expected_groups});
    }
    enrol_rows(grouping, source, layout, source, grouping->covered);
    grouping->covered = source->count;
}

void grouping_absorb(Grouping *grouping, Table *source, Layout layout, const Table *added) {
    table_index(source);
    enrol_rows(grouping, source, layout, added, 0);
}

void grouping_clear(Grouping *grouping) {
    for (uint32_t i = 0; i < grouping->shard_count; i++) {
        shard_close(&grouping->shards[i]);
    }
    mem_free(grouping->shards);
    grouping->shards = NULL;
    grouping->shard_count = grouping->covered = 0;
}

size_t grouping_bytes(const Grouping *grouping) {
    size_t bytes = 0;
    for (uint32_t i = 0; i < grouping->shard_count; i++) {
        bytes += shard_bytes(&grouping->shards[i]);
    }
    return bytes;
}
