// The operations that end loops: aggregates, the removal of repeats, and the head.
#include "eval/recall.h"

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
