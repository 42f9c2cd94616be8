#include "store/batch.h"

#include "store/merge.h"
#include "store/sieve.h"
#include "store/slots.h"

enum {
    PARALLEL_WEIGHT = 512,
    PARALLEL_RECORDS = 384,
    RECORDS_PER_PARTITION = 2048,
    PARTITIONS_PER_WORKER = 8,
    MOST_PARTITIONS = 256,
    PREFETCH_DISTANCE = 12,
    RECORDS_PER_STINT = 256,
    STINTS_PER_WORKER = 4,
    KEPT_WORDS = 1 << 17
};

// A run of the records, and what merging it left at its start and in the batch's `changes`.
typedef struct Partition {
    size_t start;
    size_t count;
    size_t new_rows;
    size_t changes;
    size_t first_new_row;
    size_t first_change;
} Partition;

// A run of one lane's records, which one task counts and scatters.
typedef struct Stint {
    uint32_t *records;
    size_t count;
    size_t places[MOST_PARTITIONS]; // how many go to each partition, and then where they go
} Stint;

typedef struct Merge {
    Batch *batch;
    Table *target;
    Table *fresh;
    bool has_known_keys;
    bool has_bodies;
    bool is_hashed;   // a partition is a part of the target's slots
    bool fills_slots; // with its new rows, while its part is in the cache
    uint32_t width;
    size_t stride;
    uint32_t *records;
    size_t partition_count;
    Partition partitions[MOST_PARTITIONS];
} Merge;

Batch batch_create(const Store *store) {
    return (Batch){.lanes = mem_zalloc(store->worker_count, sizeof(Lane))};
}

static void free_buffers(Batch *batch, const Store *store) {
    for (unsigned i = 0; i < store->worker_count; i++) {
        vec_free(&batch->lanes[i].records);
    }
    vec_free(&batch->partitioned);
    vec_free(&batch->changes);
    vec_free(&batch->stints);
}

void batch_free(Batch *batch, const Store *store) {
    free_buffers(batch, store);
    mem_free(batch->lanes);
}

void batch_shed(Batch *batch, const Store *store) {
    if (batch->partitioned.capacity > store_threshold(store, KEPT_WORDS) + 4 * batch->most_words) {
        free_buffers(batch, store);
    }
    batch->most_words = 0;
}

// The contents are of no more use, and batches are of about one size, so it does not double.
static void make_room(U32Vec *buffer, size_t words) {
    if (buffer->capacity < words) {
        vec_free(buffer);
        vec_reserve(buffer, words + words / 4);
    }
}

// A partition's records by key. Group i has the key of record i, and the sets up to ends[i].
typedef struct Groups {
    size_t count;
    uint32_t *ends;
    uint32_t *rows;
    Set *sets;
} Groups;

// Numbers the distinct keys in order of appearance, and moves each to the record of its number.
// `slots` has `mask` + 1 items.
static size_t number_keys(const Merge *merge, uint32_t *records, size_t count, uint32_t *slots,
                          size_t mask, uint32_t *numbers) {
    uint32_t width = merge->width;
    size_t stride = merge->stride;
    uint32_t distinct = 0;
    memset(slots, 0, (mask + 1) * sizeof *slots);
    for (size_t i = 0; i < count; i++) {
        const uint32_t *key = records + i * stride;
        size_t slot = key_hash(key, width) >> 32 & mask;
        while (slots[slot] && !keys_equal(records + (slots[slot] - 1) * stride, key, width)) {
            slot = (slot + 1) & mask;
        }
        if (!slots[slot]) {
            uint32_t *record = records + distinct * stride;
            row_put(record, key, width, row_set(record, width));
            slots[slot] = ++distinct;
        }
        numbers[i] = slots[slot] - 1;
    }
    return distinct;
}

static Groups group_records(const Merge *merge, Worker *worker, uint32_t *records, size_t count) {
    size_t slot_count = 2;
    while (slot_count < 3 * count) {
        slot_count *= 2;
    }
    vec_reserve(&worker->groups, slot_count + count);
    vec_reserve(&worker->grouped_sets, count);
    uint32_t *numbers = worker->groups.items + slot_count;
    Groups groups = {
        .ends = worker->groups.items, .rows = numbers, .sets = worker->grouped_sets.items};
    groups.count = number_keys(merge, records, count, groups.ends, slot_count - 1, numbers);
    memset(groups.ends, 0, (groups.count + 1) * sizeof *groups.ends);
    for (size_t i = 0; i < count; i++) {
        groups.ends[numbers[i] + 1]++;
    }
    for (size_t i = 1; i < groups.count; i++) {
        groups.ends[i] += groups.ends[i - 1];
    }
    for (size_t i = 0; i < count; i++) {
        groups.sets[groups.ends[numbers[i]]++] = row_set(records + i * merge->stride, merge->width);
    }
    if (merge->has_known_keys) {
        table_find_all(merge->target, records, merge->stride, groups.count, groups.rows);
    } else {
        memset(groups.rows, 0xff, groups.count * sizeof *groups.rows);
    }
    return groups;
}

// A new row overwrites a record that is done with, at the start of the partition.
static void merge_group(const Merge *merge, Partition *partition, Worker *worker,
                        const Groups *groups, size_t group) {
    Table *target = merge->target;
    uint32_t *records = merge->records + partition->start * merge->stride;
    const uint32_t *key = records + group * merge->stride;
    uint32_t row = groups->rows[group];
    size_t first = group ? groups->ends[group - 1] : 0;
    worker->operands.count = 0;
    vec_reserve(&worker->operands, 1 + groups->ends[group] - first);
    Set *operands = worker->operands.items;
    size_t count = 1;
    operands[0] = row == TABLE_NO_ROW ? SET_EMPTY : table_set(target, row);
    for (size_t i = first; i < groups->ends[group]; i++) {
        operands[count] = groups->sets[i];
        count += groups->sets[i] != operands[count - 1];
    }
    worker->operands.count = count;
    Set added = count > 1 ? merge_operands(target, worker) : SET_EMPTY;
    if (added == SET_EMPTY) {
        return;
    }
    if (merge->fresh) {
        size_t change = partition->start + partition->changes++;
        row_put(merge->batch->changes.items + change * merge->stride, key, merge->width,
                table_adopt(merge->fresh, worker, added));
    }
    if (row == TABLE_NO_ROW) {
        row_put(records + partition->new_rows++ * merge->stride, key, merge->width, operands[0]);
    } else {
        row_put_set(table_row(target, row), merge->width, operands[0]);
    }
}

static void merge_partition(void *context, size_t task, unsigned worker_number) {
    Merge *merge = context;
    Worker *worker = &merge->target->store->workers[worker_number];
    Partition partition = merge->partitions[task];
    if (partition.count == 0) {
        return;
    }
    uint32_t *records = merge->records + partition.start * merge->stride;
    Groups groups = group_records(merge, worker, records, partition.count);
    for (size_t i = 0, fetched = 0; i < groups.count; i++) {
        size_t ahead = i + PREFETCH_DISTANCE;
        if (ahead < groups.count && groups.rows[ahead] != TABLE_NO_ROW) {
            set_prefetch(table_set(merge->target, groups.rows[ahead]));
        }
        for (; merge->has_bodies && fetched < groups.ends[i] + PREFETCH_DISTANCE &&
               fetched < partition.count;
             fetched++) {
            set_prefetch(groups.sets[fetched]);
        }
        merge_group(merge, &partition, worker, &groups, i);
    }
    merge->partitions[task] = partition;
}

// Otherwise neighbouring single keys stay together, and so do their rows.
static size_t partition_of(const Merge *merge, const uint32_t *key) {
    uint64_t hash =
        merge->is_hashed ? table_hash(merge->target, key) : (key[0] >> 6) * 0x9e3779b97f4a7c15U;
    return hash_part(hash, merge->partition_count);
}

static void count_stint(void *context, size_t task, unsigned worker) {
    (void)worker;
    const Merge *merge = context;
    Stint *stint = &merge->batch->stints.items[task];
    if (merge->has_known_keys) {
        stint->count = sieve_records(merge->target, stint->records, stint->count);
    }
    memset(stint->places, 0, merge->partition_count * sizeof *stint->places);
    for (size_t i = 0, count = stint->count; i < count; i++) {
        stint->places[partition_of(merge, stint->records + i * merge->stride)]++;
    }
}

static void scatter_stint(void *context, size_t task, unsigned worker) {
    (void)worker;
    const Merge *merge = context;
    Stint *stint = &merge->batch->stints.items[task];
    for (size_t i = 0, count = stint->count; i < count; i++) {
        const uint32_t *record = stint->records + i * merge->stride;
        row_put(merge->records + stint->places[partition_of(merge, record)]++ * merge->stride,
                record, merge->width, row_set(record, merge->width));
    }
}

// Lanes differ in length, and a thread that is done with its own helps with the others.
static void cut_lanes(const Merge *merge, size_t count) {
    Batch *batch = merge->batch;
    size_t workers = merge->target->store->worker_count;
    size_t most = workers > 1 ? count / (workers * STINTS_PER_WORKER) + RECORDS_PER_STINT : count;
    batch->stints.count = 0;
    for (size_t lane = 0; lane < workers; lane++) {
        const U32Vec *records = &batch->lanes[lane].records;
        size_t length = records->count / merge->stride;
        for (size_t start = 0; start < length; start += most) {
            vec_reserve(&batch->stints, 1);
            Stint *stint = &batch->stints.items[batch->stints.count++];
            stint->records = records->items + start * merge->stride;
            stint->count = length - start < most ? length - start : most;
        }
    }
}

// Returns how many records are left.
static size_t partition_records(Merge *merge, size_t count) {
    Batch *batch = merge->batch;
    const Store *store = merge->target->store;
    merge->partition_count = 1;
    while (merge->partition_count < MOST_PARTITIONS &&
           (merge->partition_count < (size_t)PARTITIONS_PER_WORKER * store->worker_count ||
            merge->partition_count * RECORDS_PER_PARTITION < count)) {
        merge->partition_count *= 2;
    }
    cut_lanes(merge, count);
    Pool *pool = count >= PARALLEL_RECORDS ? store->pool : NULL;
    pool_run(pool, batch->stints.count, count_stint, merge);
    size_t start = 0;
    for (size_t i = 0; i < merge->partition_count; i++) {
        Partition *partition = &merge->partitions[i];
        *partition = (Partition){.start = start};
        vec_each (stint, &batch->stints) {
            size_t here = stint->places[i];
            stint->places[i] = start;
            start += here;
        }
        partition->count = start - partition->start;
    }
    make_room(&batch->partitioned, (start + 1) * merge->stride);
    merge->records = batch->partitioned.items;
    pool_run(pool, batch->stints.count, scatter_stint, merge);
    return start;
}

static void concatenate_records(Merge *merge, size_t count) {
    Lane *lanes = merge->batch->lanes;
    for (unsigned i = 1; i < merge->target->store->worker_count; i++) {
        if (lanes[i].records.count) {
            vec_append(&lanes[0].records, lanes[i].records.items, lanes[i].records.count);
        }
    }
    merge->records = lanes[0].records.items;
    merge->partition_count = 1;
    merge->partitions[0] = (Partition){.count = count};
}

static void copy_results(void *context, size_t task, unsigned worker) {
    const Merge *merge = context;
    const Partition *partition = &merge->partitions[task];
    size_t start = partition->start * merge->stride;
    size_t row_bytes = merge->stride * sizeof(uint32_t);
    if (partition->new_rows > 0) {
        memcpy(table_row(merge->target, partition->first_new_row), merge->records + start,
               partition->new_rows * row_bytes);
    }
    if (merge->fills_slots) {
        slots_enter(merge->target, (SlotPart){task, merge->partition_count},
                    partition->first_new_row, partition->first_new_row + partition->new_rows,
                    worker);
    }
    if (partition->changes > 0) {
        memcpy(table_row(merge->fresh, partition->first_change),
               merge->batch->changes.items + start, partition->changes * row_bytes);
    }
}

// Appends the new rows to the target, and the changes to `fresh`.
static void append_results(Merge *merge) {
    Table *fresh = merge->fresh;
    size_t new_rows = 0;
    size_t changes = 0;
    for (size_t i = 0; i < merge->partition_count; i++) {
        Partition *partition = &merge->partitions[i];
        partition->first_new_row = merge->target->count + new_rows;
        partition->first_change = fresh ? fresh->count + changes : 0;
        new_rows += partition->new_rows;
        changes += partition->changes;
    }
    table_extend(merge->target, new_rows);
    table_count_tuples(merge->target);
    if (fresh) {
        fresh->may_repeat_keys |= fresh->count > 0 && changes > 0;
        table_extend(fresh, changes);
        table_count_tuples(fresh);
    }
    merge->fills_slots = merge->is_hashed && merge->has_known_keys &&
                         slots_have_room(merge->target, merge->partition_count);
    pool_run(new_rows + changes >= PARALLEL_RECORDS ? merge->target->store->pool : NULL,
             merge->partition_count, copy_results, merge);
    if (merge->fills_slots) {
        slots_finish(merge->target);
    }
}

void batch_merge(Batch *batch, Table *target, Table *fresh) {
    Store *store = target->store;
    size_t words = 0;
    size_t weight = 0;
    for (unsigned i = 0; i < store->worker_count; i++) {
        words += batch->lanes[i].records.count;
        weight += batch->lanes[i].weight;
    }
    if (words == 0) {
        return;
    }
    batch->most_words = words > batch->most_words ? words : batch->most_words;
    Merge merge; // too large to zero for each of many tiny rounds
    merge.batch = batch;
    merge.target = target;
    merge.fresh = fresh;
    merge.width = target->width;
    merge.stride = target->width + SET_WORDS;
    size_t count = words / merge.stride;
    merge.has_known_keys = target->count > 0;
    merge.has_bodies = weight > count;
    if (merge.has_known_keys) {
        table_index(target);
    }
    merge.is_hashed = merge.width > 1 || (merge.has_known_keys && !target->is_direct);
    size_t least_weight = store->worker_count > 1 ? PARALLEL_WEIGHT : RECORDS_PER_PARTITION;
    if (weight >= store_threshold(store, least_weight) + SET_LARGE && merge.width > 0) {
        count = partition_records(&merge, count);
    } else {
        concatenate_records(&merge, count);
    }
    make_room(&batch->changes, fresh ? count * merge.stride : 0);

    shared_sets_reserve(&store->shared, count / SET_LARGE / 4);
    store_forget(store);
    pool_run(store->pool, merge.partition_count, merge_partition, &merge);
    store_forget(store);
    append_results(&merge);
    for (unsigned i = 0; i < store->worker_count; i++) {
        batch->lanes[i].records.count = batch->lanes[i].weight = 0;
    }
}
