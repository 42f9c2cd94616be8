#include "store/merge.h"

#include "store/set_algebra.h"

enum {
    PARALLEL_WEIGHT = 4096,
    RECORDS_PER_PARTITION = 4096,
    MOST_PARTITIONS = 256,
    PREFETCH_DISTANCE = 12,
    LOOKUPS_AT_ONCE = 64,
    // Sharing a set makes its next small addition copy all of it. For a set of more than this
    // size, that has to be spread over more rows.
    CHEAP_COPY_BYTES = 4096,
    SIGHTINGS_FOR_COSTLY_COPY = 6
};

#define END_OF_GROUP UINT32_MAX

// A run of the records, and what merging it left at its start and in the batch's `changes`.
typedef struct Partition {
    size_t start;
    size_t count;
    size_t new_rows;
    size_t changes;
} Partition;

typedef struct Merge {
    Batch *batch;
    Table *target;
    Table *fresh;
    uint32_t width;
    size_t stride;
    uint32_t *records;
    size_t partition_count;
    Partition partitions[MOST_PARTITIONS];
} Merge;

Batch batch_create(const Store *store) {
    return (Batch){.lanes = mem_zalloc(store->worker_count, sizeof(Lane))};
}

void batch_free(Batch *batch, const Store *store) {
    for (unsigned i = 0; i < store->worker_count; i++) {
        vec_free(&batch->lanes[i].records);
    }
    mem_free(batch->lanes);
    vec_free(&batch->partitioned);
    vec_free(&batch->changes);
    vec_free(&batch->offsets);
}

Set merge_best(const Table *table, const Kernels *kernels, Set best, Set candidates) {
    SetReader reader;
    for (set_read(&reader, candidates); set_next_run(&reader, kernels);) {
        for (uint32_t i = 0; i < reader.count; i++) {
            if (best == SET_EMPTY ||
                table->prefers(table->preference, reader.values[i], set_single_value(best))) {
                best = set_of(reader.values[i]);
            }
        }
    }
    return best;
}

static Set merge_preferred(Table *target, Worker *worker) {
    Set *operands = worker->operands.items;
    Set best = operands[0];
    for (size_t i = 1; i < worker->operands.count; i++) {
        best = merge_best(target, worker->kernels, best, operands[i]);
    }
    Set added = best == operands[0] ? SET_EMPTY : best;
    target->shares[worker->number].added += set_count(best) - set_count(operands[0]);
    operands[0] = best;
    return added;
}

// The union of a row's set and what is new in `incoming`. Uses up the row's set.
static Set grow_set(SetPool *pool, Worker *worker, Set old, Set incoming, Set added) {
    if (set_is_shared(incoming) && set_count(incoming) == set_count(old) + set_count(added)) {
        set_pool_release(pool, old);
        return incoming;
    }
    Set grown = set_pool_extend(pool, worker->kernels, old, added);
    if (!set_is_large(grown)) {
        return grown;
    }
    bool costly = set_bytes(grown) > CHEAP_COPY_BYTES + (size_t)set_count(added) * sizeof(Block);
    if (!worker_sights(worker, grown, costly ? SIGHTINGS_FOR_COSTLY_COPY : 2)) {
        return grown;
    }
    Set shared = worker_share(worker, grown);
    set_pool_release(pool, grown);
    return shared;
}

// Whether other rows are likely to have these same operands.
static bool may_recur(const SetVec *operands) {
    if (set_has_body(operands->items[0])) {
        return set_is_shared(operands->items[0]);
    }
    for (size_t i = 1; i < operands->count; i++) {
        if (set_is_large(operands->items[i])) {
            return true;
        }
    }
    return false;
}

Set merge_operands(Table *target, Worker *worker) {
    if (target->prefers) {
        return merge_preferred(target, worker);
    }
    TableShare *share = &target->shares[worker->number];
    Set *operands = worker->operands.items;
    size_t count = worker->operands.count;
    Set old = operands[0];
    if (count == 2 && old == operands[1]) {
        return SET_EMPTY;
    }
    if (count == 2 && old == SET_EMPTY && (operands[1] & SET_TAG_BITS)) {
        share->holds_shared |= set_is_shared(operands[1]);
        share->added += set_count(operands[1]);
        return operands[0] = operands[1];
    }
    bool recurs = may_recur(&worker->operands);
    const Set *known = recurs ? memo_find(&worker->memo, operands, count) : NULL;
    Set grown = known ? known[0] : old;
    Set added = known ? known[1] : SET_EMPTY;
    if (!known) {
        for (size_t i = 1; count > 2 && i < count; i++) {
            set_union_add(&worker->sum, operands[i] == old ? SET_EMPTY : operands[i]);
        }
        Set incoming = count == 2 ? operands[1] : set_union_finish(&worker->sum);
        added = set_subtract(worker->kernels, incoming, old, &worker->difference);
        if (added != SET_EMPTY) {
            grown = grow_set(&share->pool, worker, old, incoming, added);
        }
        if (recurs && !set_is_owned(grown)) {
            added = worker_share(worker, added);
            memo_add(&worker->memo, operands, count, grown, added);
        }
    }
    operands[0] = grown;
    share->holds_shared |= set_is_shared(grown);
    share->added += set_count(added);
    return added;
}

// Chains the records that have equal keys through `next`, and lists the first of each chain in
// order. Returns the number of chains. `slots` has `mask` + 1 items.
static size_t group_records(const Merge *merge, const uint32_t *records, size_t count,
                            uint32_t *slots, size_t mask, uint32_t *next, uint32_t *firsts) {
    size_t groups = 0;
    memset(slots, 0, (mask + 1) * sizeof *slots);
    for (size_t i = 0; i < count; i++) {
        const uint32_t *key = records + i * merge->stride;
        size_t slot = key_hash(key, merge->width) >> 24 & mask;
        while (slots[slot] &&
               !keys_equal(records + (slots[slot] - 1) * merge->stride, key, merge->width)) {
            slot = (slot + 1) & mask;
        }
        if (slots[slot]) {
            uint32_t first = slots[slot] - 1;
            next[i] = next[first];
            next[first] = (uint32_t)i;
        } else {
            slots[slot] = (uint32_t)i + 1;
            next[i] = END_OF_GROUP;
            firsts[groups++] = (uint32_t)i;
        }
    }
    return groups;
}

// Looks up each group's row, with the cache misses of several lookups overlapping.
static void find_rows(const Merge *merge, const uint32_t *records, const uint32_t *firsts,
                      size_t groups, uint32_t *rows) {
    const Table *target = merge->target;
    if (target->count == 0) {
        memset(rows, 0xff, groups * sizeof *rows);
        return;
    }
    for (size_t start = 0; start < groups; start += LOOKUPS_AT_ONCE) {
        size_t end = start + LOOKUPS_AT_ONCE < groups ? start + LOOKUPS_AT_ONCE : groups;
        for (size_t i = start; i < end; i++) {
            rows[i] =
                (uint32_t)(table_home(target, records + firsts[i] * merge->stride) - target->slots);
            __builtin_prefetch(target->slots + rows[i]);
        }
        for (size_t i = start; i < end; i++) {
            __builtin_prefetch(table_guess(target, target->slots + rows[i]));
        }
        for (size_t i = start; i < end; i++) {
            rows[i] = table_find(target, records + firsts[i] * merge->stride);
        }
    }
}

static void put_record(const Merge *merge, uint32_t *record, const uint32_t *key, Set set) {
    for (uint32_t i = 0; i < merge->width; i++) {
        record[i] = key[i];
    }
    row_put_set(record, merge->width, set);
}

// A new row overwrites records that are done with, at the start of the partition.
static void merge_group(Merge *merge, Partition *partition, Worker *worker, const uint32_t *next,
                        uint32_t first, uint32_t row) {
    Table *target = merge->target;
    uint32_t *records = merge->records + partition->start * merge->stride;
    const uint32_t *key = records + first * merge->stride;
    SetVec *operands = &worker->operands;
    operands->count = 0;
    vec_push(operands, row == TABLE_NO_ROW ? SET_EMPTY : table_set(target, row));
    for (uint32_t i = first; i != END_OF_GROUP; i = next[i]) {
        Set set = row_set(records + i * merge->stride, merge->width);
        set_prefetch(set);
        if (set != vec_last(operands)) {
            vec_push(operands, set);
        }
    }
    Set added = operands->count > 1 ? merge_operands(target, worker) : SET_EMPTY;
    if (added == SET_EMPTY) {
        return;
    }
    if (merge->fresh) {
        size_t change = partition->start + partition->changes++;
        put_record(merge, merge->batch->changes.items + change * merge->stride, key,
                   table_adopt(merge->fresh, worker, added));
    }
    if (row == TABLE_NO_ROW) {
        put_record(merge, records + partition->new_rows++ * merge->stride, key, operands->items[0]);
    } else {
        row_put_set(table_row(target, row), merge->width, operands->items[0]);
    }
}

static void merge_partition(void *context, size_t task, unsigned worker_number) {
    Merge *merge = context;
    Worker *worker = &merge->target->store->workers[worker_number];
    Partition partition = merge->partitions[task];
    const uint32_t *records = merge->records + partition.start * merge->stride;
    size_t slot_count = 2;
    while (slot_count < 2 * partition.count) {
        slot_count *= 2;
    }
    vec_reserve(&worker->groups, slot_count + 2 * partition.count);
    uint32_t *rows = worker->groups.items;
    uint32_t *next = rows + slot_count;
    uint32_t *firsts = next + partition.count;
    size_t groups =
        group_records(merge, records, partition.count, rows, slot_count - 1, next, firsts);
    find_rows(merge, records, firsts, groups, rows);
    for (size_t i = 0; i < groups; i++) {
        size_t ahead = i + PREFETCH_DISTANCE;
        if (ahead < groups) {
            set_prefetch(row_set(records + firsts[ahead] * merge->stride, merge->width));
            set_prefetch(rows[ahead] == TABLE_NO_ROW ? SET_EMPTY
                                                     : table_set(merge->target, rows[ahead]));
        }
        merge_group(merge, &partition, worker, next, firsts[i], rows[i]);
    }
    merge->partitions[task] = partition;
}

// Neighbouring single keys stay together, and so do their rows.
static size_t partition_of(const Merge *merge, const uint32_t *key) {
    uint64_t hash =
        merge->width == 1 ? (key[0] >> 4) * 0x9e3779b97f4a7c15U : key_hash(key, merge->width);
    return hash >> 56 & (merge->partition_count - 1);
}

static void count_lane(void *context, size_t lane, unsigned worker) {
    (void)worker;
    const Merge *merge = context;
    const U32Vec *records = &merge->batch->lanes[lane].records;
    size_t counts[MOST_PARTITIONS] = {0};
    for (size_t i = 0; i < records->count; i += merge->stride) {
        counts[partition_of(merge, records->items + i)]++;
    }
    memcpy(merge->batch->offsets.items + lane * MOST_PARTITIONS, counts, sizeof counts);
}

static void scatter_lane(void *context, size_t lane, unsigned worker) {
    (void)worker;
    const Merge *merge = context;
    const U32Vec *records = &merge->batch->lanes[lane].records;
    size_t *offsets = merge->batch->offsets.items + lane * MOST_PARTITIONS;
    for (size_t i = 0; i < records->count; i += merge->stride) {
        const uint32_t *record = records->items + i;
        put_record(merge, merge->records + offsets[partition_of(merge, record)]++ * merge->stride,
                   record, row_set(record, merge->width));
    }
}

static void partition_records(Merge *merge, size_t count) {
    Batch *batch = merge->batch;
    const Store *store = merge->target->store;
    merge->partition_count = 1;
    while (merge->partition_count < MOST_PARTITIONS &&
           (merge->partition_count < 8UL * store->worker_count ||
            merge->partition_count * RECORDS_PER_PARTITION < count)) {
        merge->partition_count *= 2;
    }
    vec_reserve(&batch->offsets, (size_t)store->worker_count * MOST_PARTITIONS);
    vec_reserve(&batch->partitioned, count * merge->stride);
    merge->records = batch->partitioned.items;
    Pool *pool = count >= PARALLEL_WEIGHT ? store->pool : NULL;
    pool_run(pool, store->worker_count, count_lane, merge);
    for (size_t i = 0, start = 0; i < merge->partition_count; i++) {
        Partition *partition = &merge->partitions[i];
        *partition = (Partition){.start = start};
        for (size_t lane = 0; lane < store->worker_count; lane++) {
            size_t *offset = &batch->offsets.items[lane * MOST_PARTITIONS + i];
            size_t here = *offset;
            *offset = start;
            start += here;
        }
        partition->count = start - partition->start;
    }
    pool_run(pool, store->worker_count, scatter_lane, merge);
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

static void append_rows(Table *table, const uint32_t *rows, size_t count) {
    if (count > 0) {
        memcpy(table_extend(table, count), rows, count * (table->width + SET_WORDS) * sizeof *rows);
    }
}

// Task 0 appends the new rows to the target, and task 1 the changes to `fresh`.
static void append_results(void *context, size_t task, unsigned worker) {
    (void)worker;
    const Merge *merge = context;
    Table *table = task == 0 ? merge->target : merge->fresh;
    const uint32_t *rows = task == 0 ? merge->records : merge->batch->changes.items;
    size_t before = table->count;
    for (size_t i = 0; i < merge->partition_count; i++) {
        const Partition *partition = &merge->partitions[i];
        append_rows(table, rows + partition->start * merge->stride,
                    task == 0 ? partition->new_rows : partition->changes);
    }
    table->may_repeat_keys |= task == 1 && before > 0 && table->count > before;
    table_count_tuples(table);
}

void merge_batch(Batch *batch, Table *target, Table *fresh) {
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
    Merge merge; // too large to zero for each of many tiny rounds
    merge.batch = batch;
    merge.target = target;
    merge.fresh = fresh;
    merge.width = target->width;
    merge.stride = target->width + SET_WORDS;
    size_t count = words / merge.stride;
    if (weight >= store_threshold(store, PARALLEL_WEIGHT) + SET_LARGE && merge.width > 0) {
        partition_records(&merge, count);
    } else {
        concatenate_records(&merge, count);
    }
    vec_reserve(&batch->changes, fresh ? words : 0);
    if (target->count > 0) {
        table_index(target);
    }
    shared_sets_reserve(&store->shared, count / SET_LARGE);
    store_forget(store);
    pool_run(store->pool, merge.partition_count, merge_partition, &merge);
    store_forget(store);
    pool_run(count >= PARALLEL_WEIGHT ? store->pool : NULL, fresh ? 2 : 1, append_results, &merge);
    for (unsigned i = 0; i < store->worker_count; i++) {
        batch->lanes[i].records.count = batch->lanes[i].weight = 0;
    }
}
