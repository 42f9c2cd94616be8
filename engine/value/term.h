// Expressions over a rule's variables, and their evaluation.
#ifndef FLOWLOG_VALUE_TERM_H
#define FLOWLOG_VALUE_TERM_H

#include "value/values.h"

typedef enum Operator {
    OP_CONSTANT,
    OP_VARIABLE,
    OP_PACK, // makes the record of its operands

    // These yield 0 or 1. Equality is that of the 32 bits.
    OP_EQUAL,
    OP_NOT_EQUAL,
    OP_LESS,
    OP_LESS_EQUAL,
    OP_GREATER,
    OP_GREATER_EQUAL,
    OP_MATCH,
    OP_CONTAINS,

    OP_NEGATE,
    OP_ADD,
    OP_SUBTRACT,
    OP_MULTIPLY,
    OP_DIVIDE,
    OP_REMAINDER,
    OP_POWER,
    OP_MIN,
    OP_MAX,

    OP_BIT_NOT,
    OP_BIT_AND,
    OP_BIT_OR,
    OP_BIT_XOR,
    OP_SHIFT_LEFT,
    OP_SHIFT_RIGHT,
    OP_SHIFT_RIGHT_UNSIGNED,
    OP_LOGICAL_NOT,
    OP_LOGICAL_AND,
    OP_LOGICAL_OR,
    OP_LOGICAL_XOR,

    OP_CAT,
    OP_STRLEN,
    OP_SUBSTR,
    OP_ORD,    // the same bits under another type
    OP_CONVERT // from its operand's type to its own
} Operator;

typedef struct Term Term;
struct Term {
    Operator op;
    Value value; // of a constant, or the index of a variable
    const Type *type;
    const Term *operands;
    uint32_t operand_count;
};

// Computes the term, with `variables` indexed by variable. Any thread may call it. Returns false
// where the term has no value, as for a division by zero: that assignment then derives nothing.
// It has no effect but new symbols and records, so it may run early, late or twice.
bool term_evaluate(const Term *term, const Value *variables, Values *values, Value *result);

// How the language spells an operator that has operands, other than OP_PACK and OP_CONVERT.
const char *operator_name(Operator op);

// Adds the term in the language's syntax. `names` is indexed by variable.
void term_write(const Term *term, const char *const *names, const Values *values, Text *out);

// The values of range(from, to, step). A zeroed Range is empty.
typedef struct Range {
    TypeKind kind;
    double next;
    double end;
    double step;
} Range;

// `bounds` holds two values, or three with the step.
Range range_start(const Type *type, const Value *bounds, uint32_t bound_count);
bool range_next(Range *range, Value *value);

typedef enum Aggregate {
    AGGREGATE_NONE,
    AGGREGATE_MIN,
    AGGREGATE_MAX,
    AGGREGATE_COUNT,
    AGGREGATE_SUM,
    AGGREGATE_MEAN
} Aggregate;

const char *aggregate_name(Aggregate aggregate);

// An aggregate in the making. Set the first two fields, and zero the rest.
typedef struct Accumulator {
    Aggregate aggregate;
    const Type *type; // of the values added
    uint64_t count;
    Value value;
    double total;
} Accumulator;

void accumulator_add(Accumulator *accumulator, const Values *values, Value value);

// Returns false for the min, max or mean of nothing. The count and the sum of nothing are zero.
bool accumulator_result(const Accumulator *accumulator, Value *result);

#endif
