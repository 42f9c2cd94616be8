// The operations that read relations and loop over sets.
#include "eval/operation.h"

#include "store/set_algebra.h"

enum {
    PREFETCH_DISTANCE = 6,
    // A smaller table stays in the cache by itself.
    FEWEST_ROWS_TO_PREFETCH = 1 << 13
};

typedef Set SetOperator(const Kernels *kernels, Set left, Set right, SetBuffer *out);

static Set any_common(const Kernels *kernels, Set left, Set right, SetBuffer *out) {
    (void)out;
    return set_overlaps(kernels, left, right) ? left : SET_EMPTY;
}

// Many rows hold the same shared set, so what becomes of one is remembered, and shared in turn.
static inline Set combine(const Operation *operation, Frame *frame, SetOperator *apply, Set right) {
    Worker *worker = frame->worker;
    Scratch *scratch = &frame->scratch[operation->slot];
    Set left = frame->sets[operation->port.input];
    if (!set_is_shared(left) || !set_is_large(right) || !memo_is_awake(scratch)) {
        return apply(worker->kernels, left, right, &scratch->buffer);
    }
    uint64_t words[] = {(uintptr_t)operation, left, right};
    const Set *known = memo_find(&worker->memo, words, COUNT_OF(words));
    memo_account(scratch, known);
    if (known) {
        return known[0];
    }
    Set result = worker_share(worker, apply(worker->kernels, left, right, &scratch->buffer));
    memo_add(&worker->memo, words, COUNT_OF(words), result, SET_EMPTY);
    return result;
}

static inline bool pass_set(const Operation *operation, Frame *frame, Set set) {
    frame->sets[operation->slot] = set;
    return set == SET_EMPTY || proceed(operation, frame);
}

static bool narrow(const Operation *operation, Frame *frame, Set set) {
    return pass_set(operation, frame,
                    operation->port.meeting == MEET_NARROW
                        ? combine(operation, frame, set_intersect, set)
                        : combine(operation, frame, any_common, set));
}

static inline bool meet_set(const Operation *operation, Frame *frame, Set set) {
    if (operation->port.meeting <= MEET_BIND) {
        return pass_set(operation, frame, set);
    }
    if (operation->port.meeting == MEET_TEST) {
        return !set_contains(set, frame->values[operation->port.input]) ||
               proceed(operation, frame);
    }
    return set == SET_EMPTY || narrow(operation, frame, set);
}

static inline bool visit_row(const Operation *operation, Frame *frame, const uint32_t *row,
                             uint32_t width) {
    for (uint32_t i = 0; i < operation->bind_count; i++) {
        frame->values[operation->binds[i].value] = row[operation->binds[i].position];
    }
    for (uint32_t i = 0; i < operation->check_count; i++) {
        if (frame->values[operation->checks[i].value] != row[operation->checks[i].position]) {
            return true;
        }
    }
    return meet_set(operation, frame, row_set(row, width));
}

// The table that the operation will search for the single key in this register, if it is large.
static const Table *searched_table(const Operation *operation, uint32_t value) {
    const Table *table = operation->run == run_group    ? operation->groups
                         : operation->run == run_lookup ? operation->table
                                                        : NULL;
    return table && table->count >= FEWEST_ROWS_TO_PREFETCH && operation->key.count == 1 &&
                   operation->key.items[0] == value
               ? table
               : NULL;
}

// A lookup misses the cache three times: for the slot, the row and the set. Each of three coming
// keys is taken one miss further.
static inline void prefetch_lookups(const Table *table, const uint32_t *near, size_t distance) {
    __builtin_prefetch(table_home(table, near + 2 * distance));
    __builtin_prefetch(table_guess(table, table_home(table, near + distance)));
    const uint32_t *slot = table_home(table, near);
    if (*slot) {
        set_prefetch(row_set(table_guess(table, slot), 1));
    }
}

bool run_morsel(const Operation *operation, Frame *frame) {
    Morsel morsel = frame->morsel;
    const Table *searched = NULL;
    uint32_t position = 0;
    for (uint32_t i = 0; !morsel.rows && !searched && i < operation->bind_count; i++) {
        searched = searched_table(operation->next, operation->binds[i].value);
        position = operation->binds[i].position;
    }
    uint32_t width = morsel.table->width;
    for (size_t i = morsel.first; i < morsel.end; i++) {
        if (!morsel.rows && i + 3UL * PREFETCH_DISTANCE < morsel.end) {
            const uint32_t *ahead = table_row(morsel.table, i + PREFETCH_DISTANCE);
            set_prefetch(row_set(ahead, width));
            if (searched) {
                prefetch_lookups(searched, ahead + position,
                                 (size_t)PREFETCH_DISTANCE * (width + SET_WORDS));
            }
        }
        visit_row(operation, frame, table_row(morsel.table, morsel.rows ? morsel.rows[i] : i),
                  width);
    }
    return true;
}

bool run_scan(const Operation *operation, Frame *frame) {
    const Table *table = operation->table;
    for (size_t row = 0; row < table->count; row++) {
        if (!visit_row(operation, frame, table_row(table, row), table->width)) {
            return false;
        }
    }
    return true;
}

bool run_group(const Operation *operation, Frame *frame) {
    const Table *table = operation->table;
    uint32_t key[MOST_COLUMNS];
    load_key(operation, frame, key);
    SetReader rows;
    set_read(&rows, table_get(operation->groups, key));
    while (set_next_run(&rows, frame->worker->kernels)) {
        for (uint32_t i = 1; i < rows.count && i < PREFETCH_DISTANCE; i++) {
            __builtin_prefetch(table_row(table, rows.values[i]));
        }
        for (uint32_t i = 0; i < rows.count; i++) {
            if (i + PREFETCH_DISTANCE < rows.count) {
                __builtin_prefetch(table_row(table, rows.values[i + PREFETCH_DISTANCE]));
            }
            if (!visit_row(operation, frame, table_row(table, rows.values[i]), table->width)) {
                return false;
            }
        }
    }
    return true;
}

static inline Set look_up(const Operation *operation, const Frame *frame) {
    if (operation->key.count == 1) {
        return table_get(operation->table, &frame->values[operation->key.items[0]]);
    }
    uint32_t key[MOST_COLUMNS];
    key[0] = 0;
    load_key(operation, frame, key);
    return table_get(operation->table, key);
}

bool run_lookup(const Operation *operation, Frame *frame) {
    return meet_set(operation, frame, look_up(operation, frame));
}

bool run_absence(const Operation *operation, Frame *frame) {
    Set set = look_up(operation, frame);
    switch (operation->port.meeting) {
    case MEET_IGNORE:
        return set != SET_EMPTY || proceed(operation, frame);
    case MEET_TEST:
        return set_contains(set, frame->values[operation->port.input]) || proceed(operation, frame);
    default:
        return pass_set(operation, frame, combine(operation, frame, set_subtract, set));
    }
}

bool run_presence(const Operation *operation, Frame *frame) {
    return !operation->passes || proceed(operation, frame);
}

static bool expand_body(const Operation *operation, Frame *frame, Set set) {
    Value *variable = &frame->values[operation->port.output];
    const Table *searched = searched_table(operation->next, operation->port.output);
    SetReader reader;
    for (set_read(&reader, set); set_next_run(&reader, frame->worker->kernels);) {
        for (uint32_t i = 0; searched && i < reader.count && i < 3 * PREFETCH_DISTANCE; i++) {
            __builtin_prefetch(table_home(searched, &reader.values[i]));
        }
        for (uint32_t i = 0; i < reader.count; i++) {
            if (searched && i + 3 * PREFETCH_DISTANCE < reader.count) {
                prefetch_lookups(searched, &reader.values[i + PREFETCH_DISTANCE],
                                 PREFETCH_DISTANCE);
            }
            *variable = reader.values[i];
            if (!proceed(operation, frame)) {
                return false;
            }
        }
    }
    return true;
}

bool run_expand(const Operation *operation, Frame *frame) {
    Set set = frame->sets[operation->port.input];
    if (!set_is_single(set)) {
        return expand_body(operation, frame, set);
    }
    frame->values[operation->port.output] = set_single_value(set);
    return proceed(operation, frame);
}

// The values that stand in the comparison to `bound`, as a range that may wrap around.
static bool range_of(Operator op, bool is_signed, Value bound, Value *low, Value *high) {
    Value least = is_signed ? UINT32_C(1) << 31 : 0;
    Value greatest = least - 1;
    *low = op == OP_LESS || op == OP_LESS_EQUAL     ? least
           : op == OP_GREATER || op == OP_NOT_EQUAL ? bound + 1
                                                    : bound;
    *high = op == OP_GREATER || op == OP_GREATER_EQUAL ? greatest
            : op == OP_LESS || op == OP_NOT_EQUAL      ? bound - 1
                                                       : bound;
    return !(op == OP_LESS && bound == least) && !(op == OP_GREATER && bound == greatest);
}

bool run_compare(const Operation *operation, Frame *frame) {
    Set set = frame->sets[operation->port.input];
    Value bound = frame->values[operation->key.items[0]];
    if (operation->comparison == OP_NOT_EQUAL && !set_contains(set, bound)) {
        return pass_set(operation, frame, set);
    }
    bool is_signed = operation->literal->term->operands[0].type->kind == TYPE_NUMBER;
    Value low;
    Value high;
    return !range_of(operation->comparison, is_signed, bound, &low, &high) ||
           pass_set(operation, frame,
                    set_between(frame->worker->kernels, set, low, high,
                                &frame->scratch[operation->slot].buffer));
}
