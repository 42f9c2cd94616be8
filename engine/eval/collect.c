// The operations that end loops: gathers, aggregates, the removal of repeats, and the head.
#include "eval/operation.h"

enum {
    MOST_MEMO_WORDS = 16
};

// The inputs of one run of an operation, as a key for the memo. No words means: do not remember.
typedef struct Inputs {
    size_t count;
    uint64_t words[MOST_MEMO_WORDS];
} Inputs;

// Returns the remembered result, or NULL. Small sets are quicker to work on than to remember,
// unless the caller `insists`.
static const Set *recall(const Operation *operation, Frame *frame, bool insists, Inputs *inputs) {
    Scratch *scratch = &frame->scratch[operation->slot];
    const Registers *sets = &operation->set_inputs;
    const Registers *values = &operation->value_inputs;
    inputs->count = 0;
    if (sets->count + values->count >= MOST_MEMO_WORDS) {
        return NULL;
    }
    size_t count = 0;
    bool is_costly = insists || sets->count == 0;
    inputs->words[count++] = (uintptr_t)operation;
    for (uint32_t i = 0; i < sets->count; i++) {
        Set set = frame->sets[sets->items[i]];
        if (set_is_scratch(set)) {
            return NULL;
        }
        is_costly |= set_is_large(set);
        inputs->words[count++] = set;
    }
    if (!is_costly || !memo_is_awake(scratch)) {
        return NULL;
    }
    for (uint32_t i = 0; i < values->count; i++) {
        inputs->words[count++] = frame->values[values->items[i]];
    }
    inputs->count = count;
    const Set *known = memo_find(&frame->worker->memo, inputs->words, count);
    memo_account(scratch, known);
    return known;
}

static Set remember(Frame *frame, const Inputs *inputs, Set result) {
    if (inputs->count > 0 && !frame->is_stopped) {
        result = set_is_scratch(result) ? worker_share(frame->worker, result) : result;
        memo_add(&frame->worker->memo, inputs->words, inputs->count, result, SET_EMPTY);
    }
    return result;
}

static Set gather(const Operation *operation, Frame *frame) {
    const Operation *inner = operation->inner;
    if (operation->port.meeting == MEET_IGNORE) {
        return run_loops(inner, frame) ? SET_EMPTY : set_of(0);
    }
    Scratch *scratch = &frame->scratch[operation->slot];
    if (!scratch->sum) {
        scratch->sum = mem_zalloc(1, sizeof *scratch->sum);
        scratch->sum->kernels = frame->worker->kernels;
    }
    SetUnion *outer = frame->sum;
    frame->sum = scratch->sum;
    run_loops(inner, frame);
    frame->sum = outer;
    return set_union_finish(scratch->sum);
}

bool run_gather(const Operation *operation, Frame *frame) {
    Inputs inputs;
    const Set *known = recall(operation, frame, false, &inputs);
    Set result = known ? known[0] : remember(frame, &inputs, gather(operation, frame));
    frame->sets[operation->slot] = result;
    return !frame->is_stopped && (result == SET_EMPTY || proceed(operation, frame));
}

static Set port_set(const Port *port, const Frame *frame) {
    return port->meeting == MEET_TEST ? set_of(frame->values[port->input])
                                      : frame->sets[port->input];
}

bool run_yield(const Operation *operation, Frame *frame) {
    set_union_add(frame->sum, port_set(&operation->port, frame));
    return true;
}

bool run_stop(const Operation *operation, Frame *frame) {
    (void)operation;
    (void)frame;
    return false;
}

static Set aggregate(const Operation *operation, Frame *frame) {
    const Literal *literal = operation->literal;
    Accumulator accumulator = {.aggregate = literal->aggregate, .type = literal->term->type};
    Accumulator *outer = frame->accumulator;
    frame->accumulator = &accumulator;
    run_loops(operation->inner, frame);
    frame->accumulator = outer;
    Value result;
    return accumulator_result(&accumulator, &result) ? set_of(result) : SET_EMPTY;
}

bool run_aggregate(const Operation *operation, Frame *frame) {
    Inputs inputs;
    const Set *known = recall(operation, frame, true, &inputs);
    Set result = known ? known[0] : remember(frame, &inputs, aggregate(operation, frame));
    if (frame->is_stopped) {
        return false;
    }
    return result == SET_EMPTY || !meet_value(operation->ports, frame, set_single_value(result)) ||
           proceed(operation, frame);
}

bool run_accumulate(const Operation *operation, Frame *frame) {
    Value value;
    if (operation->literal->aggregate == AGGREGATE_COUNT) {
        uint64_t solutions = 1;
        for (uint32_t i = 0; i < operation->set_inputs.count; i++) {
            solutions *= set_count(frame->sets[operation->set_inputs.items[i]]);
        }
        frame->accumulator->count += solutions;
    } else if (term_evaluate(operation->literal->term, frame->values, frame->tables, &value)) {
        accumulator_add(frame->accumulator, frame->tables, value);
    }
    return true;
}

bool run_distinct(const Operation *operation, Frame *frame) {
    Inputs inputs;
    if (recall(operation, frame, true, &inputs)) {
        return true;
    }
    remember(frame, &inputs, SET_EMPTY);
    return proceed(operation, frame);
}

bool run_emit(const Operation *operation, Frame *frame) {
    uint32_t *key = frame->key;
    load_key(operation, frame, key);
    Set set = port_set(&operation->port, frame);
    if (operation->product == NO_VARIABLE) {
        sink_add(frame->sink, frame->worker, key, set);
    } else {
        sink_add_product(frame->sink, frame->worker, key, frame->sets[operation->product], set);
    }
    return true;
}
