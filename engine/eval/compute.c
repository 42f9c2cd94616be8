// The operations on single values: terms, records and ranges.
#include "eval/operation.h"

bool run_test(const Operation *operation, Frame *frame) {
    Value holds;
    return !term_evaluate(operation->literal->term, frame->values, frame->tables, &holds) ||
           !holds || proceed(operation, frame);
}

bool run_bind(const Operation *operation, Frame *frame) {
    Value value;
    return !term_evaluate(operation->literal->term, frame->values, frame->tables, &value) ||
           !meet_value(operation->ports, frame, value) || proceed(operation, frame);
}

bool run_unpack(const Operation *operation, Frame *frame) {
    const Term *record = operation->literal->term;
    const Value *fields = values_unpack(frame->tables, record->type, frame->values[record->value]);
    for (uint32_t i = 0; fields && i < operation->literal->argument_count; i++) {
        if (!meet_value(&operation->ports[i], frame, fields[i])) {
            return true;
        }
    }
    return !fields || proceed(operation, frame);
}

bool run_repack(const Operation *operation, Frame *frame) {
    Value fields[MAX_ARITY + 1] = {0};
    load_key(operation, frame, fields);
    Value record = values_find(frame->tables, operation->literal->term->type, fields);
    frame->values[operation->port.output] = record;
    return record == VALUE_NIL || proceed(operation, frame);
}

bool run_range(const Operation *operation, Frame *frame) {
    const Term *term = operation->literal->term;
    Value bounds[3];
    for (uint32_t i = 0; i < term->operand_count; i++) {
        if (!term_evaluate(&term->operands[i], frame->values, frame->tables, &bounds[i])) {
            return true;
        }
    }
    Range range = range_start(term->type, bounds, term->operand_count);
    for (Value value; range_next(&range, &value);) {
        if (meet_value(operation->ports, frame, value) && !proceed(operation, frame)) {
            return false;
        }
    }
    return true;
}
