// Hides the latency of lookups in large tables.
//
// A lookup misses the cache for the slot, then for the row, then for the set. So an operation puts
// each binding that reaches it in a queue, and later takes the whole queue through those misses
// together, one stage at a time, before it goes on with each binding in turn.
#include "eval/operation.h"

enum {
    QUEUE_LENGTH = 64,
    // The groups that come next have about this many rows on their way to the cache.
    ROWS_IN_FLIGHT = 48
};

// An entry has the saved sets, then the state of the search or later what it found, then the key
// and the saved values.
static size_t entry_words(const Operation *operation) {
    return operation->set_inputs.count + 1 +
           (operation->key.count + operation->value_inputs.count + 1) / 2;
}

static uint32_t *entry_key(const Operation *operation, Set *entry) {
    return (uint32_t *)(entry + operation->set_inputs.count + 1);
}

static void find_sets(const Operation *operation, Set *queue, const Set *end) {
    const Table *table = operation->table;
    size_t words = entry_words(operation);
    size_t found = operation->set_inputs.count;
    for (Set *entry = queue; entry < end; entry += words) {
        entry[found] = table_guess_row(table, entry[found]);
    }
    for (Set *entry = queue; entry < end; entry += words) {
        uint32_t row = table_end_search(table, entry_key(operation, entry), (uint32_t)entry[found]);
        entry[found] = row == TABLE_NO_ROW ? SET_EMPTY : table_set(table, row);
        set_prefetch(entry[found]);
    }
}

static void find_groups(const Operation *operation, Set *queue, const Set *end) {
    size_t words = entry_words(operation);
    for (Group *found = queue + operation->set_inputs.count; found < end; found += words) {
        *found = grouping_find(operation->groups, (uint32_t)*found);
        if (group_is_list(*found)) {
            __builtin_prefetch(group_list(*found));
            __builtin_prefetch(group_list(*found) + LIST_UNIT - 1);
        }
    }
}

// How many of its rows a group needs fetched before its loop starts.
static uint32_t leading_rows(Group group, GroupView *view) {
    group_view(group, view);
    return view->count < ROWS_AHEAD ? view->count : ROWS_AHEAD;
}

// How far the fetching of rows has run ahead of the entries that are resumed.
typedef struct Lead {
    const Group *next;
    uint32_t rows;
} Lead;

static void keep_lead(const Operation *operation, Lead *lead, Group current, const Set *end) {
    GroupView view;
    for (; lead->next < end && lead->rows < ROWS_IN_FLIGHT; lead->next += entry_words(operation)) {
        uint32_t count = leading_rows(*lead->next, &view);
        for (uint32_t i = 0; i < count; i++) {
            table_prefetch_row(operation->table, view.rows[i]);
        }
        lead->rows += count;
    }
    lead->rows -= leading_rows(current, &view);
}

// The newest binding is restored last, so the loops around the operation carry on undisturbed.
static bool drain(const Operation *operation, Frame *frame) {
    Scratch *scratch = &frame->scratch[operation->slot];
    size_t words = entry_words(operation);
    Set *end = scratch->queue.items + scratch->queue.count;
    scratch->queue.count = 0;
    (operation->groups ? find_groups : find_sets)(operation, scratch->queue.items, end);
    Lead lead = {.next = scratch->queue.items + operation->set_inputs.count};
    for (Set *entry = scratch->queue.items; entry < end; entry += words) {
        if (entry[operation->set_inputs.count] == SET_EMPTY &&
            operation->resume != resume_absence && entry + words < end) {
            continue;
        }
        if (operation->groups) {
            keep_lead(operation, &lead, entry[operation->set_inputs.count], end);
        }
        for (uint32_t i = 0; i < operation->set_inputs.count; i++) {
            frame->sets[operation->set_inputs.items[i]] = entry[i];
        }
        const uint32_t *values = entry_key(operation, entry) + operation->key.count;
        for (uint32_t i = 0; i < operation->value_inputs.count; i++) {
            frame->values[operation->value_inputs.items[i]] = values[i];
        }
        if (!operation->resume(operation, frame, entry[operation->set_inputs.count])) {
            return false;
        }
    }
    return true;
}

static uint64_t start_search(const Operation *operation, const uint32_t *key) {
    if (!operation->groups) {
        return table_start_search(operation->table, key);
    }
    uint32_t digest = grouping_digest(key, operation->key.count);
    __builtin_prefetch(shard_home(grouping_shard(operation->groups, digest), digest));
    return digest;
}

bool run_deferred(const Operation *operation, Frame *frame) {
    SetVec *queue = &frame->scratch[operation->slot].queue;
    size_t words = entry_words(operation);
    vec_reserve(queue, words);
    Set *entry = queue->items + queue->count;
    queue->count += words;
    bool can_wait = queue->count < QUEUE_LENGTH * words;
    for (uint32_t i = 0; i < operation->set_inputs.count; i++) {
        entry[i] = frame->sets[operation->set_inputs.items[i]];
        can_wait &= !set_is_scratch(entry[i]);
    }
    uint32_t *key = entry_key(operation, entry);
    load_key(operation, frame, key);
    for (uint32_t i = 0; i < operation->value_inputs.count; i++) {
        key[operation->key.count + i] = frame->values[operation->value_inputs.items[i]];
    }
    entry[operation->set_inputs.count] = start_search(operation, key);
    return can_wait || drain(operation, frame);
}

bool run_loops(const Operation *first, Frame *frame) {
    bool goes_on = first->run(first, frame);
    for (const Operation *operation = first; operation; operation = operation->next) {
        SetVec *queue = &frame->scratch[operation->slot].queue;
        if (operation->run == run_deferred && queue->count > 0) {
            goes_on = goes_on && drain(operation, frame);
            queue->count = 0;
        }
    }
    return goes_on;
}
