// Ranges, which make many values, and aggregates, which make one of many.
#include "value/number.h"
#include "value/term.h"

Range range_start(const Type *type, const Value *bounds, uint32_t bound_count) {
    Range range = {type->kind, number_to_double(type->kind, bounds[0]),
                   number_to_double(type->kind, bounds[1]), 0};
    if (bound_count > 2) {
        range.step = number_to_double(type->kind, bounds[2]);
    } else {
        range.step = range.next <= range.end ? 1 : -1;
    }
    return range;
}

bool range_next(Range *range, Value *value) {
    double current = range->next;
    bool has_more = range->step > 0   ? current < range->end
                    : range->step < 0 ? current > range->end
                                      : current < range->end || current > range->end;
    if (!has_more) {
        return false;
    }
    double next = current + range->step;
    next = range->kind == TYPE_FLOAT ? (float)next : next;
    // A step that is zero, or too small for a float to take, ends the range.
    range->next = next == current ? range->end : next;
    return number_from_double(range->kind, current, value);
}

void accumulator_add(Accumulator *accumulator, const Values *values, Value value) {
    Aggregate aggregate = accumulator->aggregate;
    bool is_first = accumulator->count++ == 0;
    if (aggregate == AGGREGATE_MIN || aggregate == AGGREGATE_MAX) {
        int order =
            is_first ? 0 : value_compare(values, accumulator->type, value, accumulator->value);
        if (is_first || (aggregate == AGGREGATE_MIN ? order < 0 : order > 0)) {
            accumulator->value = value;
        }
    } else if (aggregate != AGGREGATE_COUNT) {
        accumulator->value += value;
        accumulator->total += number_to_double(accumulator->type->kind, value);
    }
}

bool accumulator_result(const Accumulator *accumulator, Value *result) {
    switch (accumulator->aggregate) {
    case AGGREGATE_COUNT:
        *result = (Value)accumulator->count;
        return true;
    case AGGREGATE_SUM:
        *result = accumulator->type->kind == TYPE_FLOAT ? float_bits((float)accumulator->total)
                                                        : accumulator->value;
        return true;
    case AGGREGATE_MEAN:
        return accumulator->count > 0 &&
               number_from_double(TYPE_FLOAT, accumulator->total / (double)accumulator->count,
                                  result);
    default:
        *result = accumulator->value;
        return accumulator->count > 0;
    }
}
