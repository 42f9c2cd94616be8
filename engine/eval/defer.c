// Hides the latency of lookups in large tables.
//
// A lookup misses the cache for the slot, then for the row, then for the set. So an operation puts
// each binding that reaches it in a queue, and later takes the whole queue through those misses
// together, one stage at a time, before it goes on with each binding in turn.
#include "eval/operation.h"

enum {
    QUEUE_LENGTH = 64,
    GROUP_ROWS_AHEAD = 4
};

// An entry has the saved sets, then the state of the search or later the set found, then the key
// and the saved values.
static size_t entry_words(const Operation *operation) {
    return operation->set_inputs.count + 1 +
           (operation->key.count + operation->value_inputs.count + 1) / 2;
}

static uint32_t *entry_key(const Operation *operation, Set *entry) {
    return (uint32_t *)(entry + operation->set_inputs.count + 1);
}

static const Table *searched_table(const Operation *operation) {
    return operation->groups ? operation->groups : operation->table;
}

__attribute__((always_inline)) static inline void prefetch_group(const Table *table, Set rows) {
    SetView view;
    set_view(rows, &view);
    for (uint32_t i = 0; !view.block_count && i < view.count && i < GROUP_ROWS_AHEAD; i++) {
        __builtin_prefetch(table_row(table, view.values[i]));
    }
}

static void find_sets(const Operation *operation, Set *queue, const Set *end) {
    const Table *table = searched_table(operation);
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
    for (Set *entry = queue; operation->groups && entry < end; entry += words) {
        prefetch_group(operation->table, entry[found]);
    }
}

// The newest binding is restored last, so the loops around the operation carry on undisturbed.
static bool drain(const Operation *operation, Frame *frame) {
    Scratch *scratch = &frame->scratch[operation->slot];
    size_t words = entry_words(operation);
    Set *end = scratch->queue.items + scratch->queue.count;
    scratch->queue.count = 0;
    find_sets(operation, scratch->queue.items, end);
    for (Set *entry = scratch->queue.items; entry < end; entry += words) {
        if (entry[operation->set_inputs.count] == SET_EMPTY &&
            operation->resume != resume_absence && entry + words < end) {
            continue;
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
    load_search_key(operation, frame, key);
    for (uint32_t i = 0; i < operation->value_inputs.count; i++) {
        key[operation->key.count + i] = frame->values[operation->value_inputs.items[i]];
    }
    entry[operation->set_inputs.count] = table_start_search(searched_table(operation), key);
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
