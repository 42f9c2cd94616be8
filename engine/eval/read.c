// The operations that read relations and loop over sets.
#include "eval/operation.h"

#include "store/set_algebra.h"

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
    if (!set_is_shared(left) || !set_is_large(right) || !trial_is_awake(&scratch->memo)) {
        return apply(worker->kernels, left, right, &scratch->buffer);
    }
    uint64_t words[] = {(uintptr_t)operation, left, right};
    const Set *known = memo_find(&worker->memo, words, COUNT_OF(words));
    trial_account(&scratch->memo, known);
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

bool run_morsel(const Operation *operation, Frame *frame) {
    Morsel morsel = frame->morsel;
    const Table *table = morsel.table;
    const Operation *lookup = scout_find_lookup(operation);
    size_t scouted = lookup ? morsel.first : morsel.end;
    for (size_t i = morsel.first; i < morsel.end; i++) {
        if (i == scouted) {
            scouted = scout_rows(lookup->table, &morsel, i);
        }
        size_t ahead = i + ROWS_AHEAD;
        if (ahead < morsel.end && morsel.rows) {
            __builtin_prefetch(table_row(table, morsel.rows[ahead]));
        } else if (ahead < morsel.end) {
            set_prefetch(table_set(table, ahead));
        }
        frame->morsel.first = i;
        if (!visit_row(operation, frame, table_row(table, morsel.rows ? morsel.rows[i] : i),
                       table->width)) {
            return false;
        }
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
    return frame_spend(frame, table->count);
}

bool resume_group(const Operation *operation, Frame *frame, Group found) {
    const Table *table = operation->table;
    GroupView group;
    group_view(found, &group);
    bool is_fetched = operation->run == run_deferred;
    for (uint32_t i = 1; !is_fetched && i < group.count && i < ROWS_AHEAD; i++) {
        table_prefetch_row(table, group.rows[i]);
    }
    for (uint32_t i = 0; i < group.count; i++) {
        if (i + ROWS_AHEAD < group.count) {
            table_prefetch_row(table, group.rows[i + ROWS_AHEAD]);
            set_prefetch(table_set(table, group.rows[i + ROWS_AHEAD / 2]));
        }
        if (!visit_row(operation, frame, table_row(table, group.rows[i]), table->width)) {
            return false;
        }
    }
    return frame_spend(frame, group.count);
}

bool resume_lookup(const Operation *operation, Frame *frame, Set found) {
    return meet_set(operation, frame, found);
}

bool resume_absence(const Operation *operation, Frame *frame, Set found) {
    switch (operation->port.meeting) {
    case MEET_IGNORE:
        return found != SET_EMPTY || proceed(operation, frame);
    case MEET_TEST:
        return set_contains(found, frame->values[operation->port.input]) ||
               proceed(operation, frame);
    default:
        return pass_set(operation, frame, combine(operation, frame, set_subtract, found));
    }
}

bool run_search(const Operation *operation, Frame *frame) {
    const uint32_t *key = frame->key;
    if (operation->key.count == 1) {
        key = &frame->values[operation->key.items[0]];
    } else {
        load_key(operation, frame, frame->key);
    }
    if (operation->groups) {
        uint32_t digest = grouping_digest(key, operation->key.count);
        return resume_group(operation, frame, grouping_find(operation->groups, digest));
    }
    return operation->resume(operation, frame, table_get(operation->table, key));
}

bool run_presence(const Operation *operation, Frame *frame) {
    return !operation->passes || proceed(operation, frame);
}

static bool expand_body(const Operation *operation, Frame *frame, Set set) {
    Value *variable = &frame->values[operation->port.output];
    SetReader reader;
    for (set_read(&reader, set); set_next_run(&reader, frame->worker->kernels);) {
        for (uint32_t i = 0; i < reader.count; i++) {
            *variable = reader.values[i];
            if (!proceed(operation, frame)) {
                return false;
            }
        }
    }
    return frame_spend(frame, reader.view.count);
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
