#include "value/term.h"

#include "base/memory.h"
#include "value/number.h"
#include "value/pattern.h"

#include <math.h>

static bool is_less(const Values *values, const Type *type, Value low, Value high) {
    switch (type->kind) {
    case TYPE_NUMBER:
        return (int32_t)low < (int32_t)high;
    case TYPE_UNSIGNED:
        return low < high;
    case TYPE_FLOAT:
        return float_of(low) < float_of(high);
    default:
        return value_compare(values, type, low, high) < 0;
    }
}

static bool is_at_most(const Values *values, const Type *type, Value low, Value high) {
    return type->kind == TYPE_FLOAT ? float_of(low) <= float_of(high)
                                    : !is_less(values, type, high, low);
}

static float float_arithmetic(Operator op, float left, float right) {
    switch (op) {
    case OP_NEGATE:
        return -left;
    case OP_ADD:
        return left + right;
    case OP_SUBTRACT:
        return left - right;
    case OP_MULTIPLY:
        return left * right;
    case OP_DIVIDE:
        return left / right;
    default:
        return powf(left, right);
    }
}

static bool power(bool is_signed, Value base, Value exponent, Value *result) {
    if (is_signed && (int32_t)exponent < 0 && base != 1 && (int32_t)base != -1) {
        *result = 0;
        return base != 0;
    }
    for (*result = 1; exponent; exponent >>= 1, base *= base) {
        *result *= exponent & 1 ? base : 1;
    }
    return true;
}

// The operators that have a value for any integers.
static Value total_arithmetic(Operator op, bool is_signed, Value left, Value right) {
    switch (op) {
    case OP_NEGATE:
        return -left;
    case OP_ADD:
        return left + right;
    case OP_SUBTRACT:
        return left - right;
    case OP_MULTIPLY:
        return left * right;
    case OP_BIT_NOT:
        return ~left;
    case OP_BIT_AND:
        return left & right;
    case OP_BIT_OR:
        return left | right;
    case OP_BIT_XOR:
        return left ^ right;
    case OP_SHIFT_LEFT:
        return left << (right & 31);
    case OP_SHIFT_RIGHT:
        return is_signed ? (Value)((int32_t)left >> (right & 31)) : left >> (right & 31);
    case OP_SHIFT_RIGHT_UNSIGNED:
        return left >> (right & 31);
    case OP_LOGICAL_NOT:
        return !left;
    case OP_LOGICAL_AND:
        return left && right;
    case OP_LOGICAL_OR:
        return left || right;
    default:
        return !left != !right;
    }
}

static bool arithmetic(Operator op, TypeKind kind, Value left, Value right, Value *result) {
    bool is_signed = kind == TYPE_NUMBER;
    if (kind == TYPE_FLOAT) {
        *result = float_bits(float_arithmetic(op, float_of(left), float_of(right)));
    } else if (op == OP_POWER) {
        return power(is_signed, left, right, result);
    } else if (op == OP_DIVIDE || op == OP_REMAINDER) {
        if (right == 0) {
            return false;
        }
        int64_t dividend = is_signed ? (int64_t)(int32_t)left : (int64_t)left;
        int64_t divisor = is_signed ? (int64_t)(int32_t)right : (int64_t)right;
        *result = (Value)(op == OP_DIVIDE ? dividend / divisor : dividend % divisor);
    } else {
        *result = total_arithmetic(op, is_signed, left, right);
    }
    return true;
}

static Value concatenate(Values *values, const Value *symbols, uint32_t count) {
    const char *parts[MAX_ARITY];
    size_t lengths[MAX_ARITY];
    size_t total = 0;
    for (uint32_t i = 0; i < count; i++) {
        parts[i] = values_symbol_text(values, symbols[i], &lengths[i]);
        total += lengths[i];
    }
    char small[512];
    small[0] = '\0';
    char *bytes = total <= sizeof small ? small : mem_alloc(total, 1);
    char *end = bytes;
    for (uint32_t i = 0; i < count; i++) {
        end = mempcpy(end, parts[i], lengths[i]);
    }
    Value symbol = values_symbol(values, bytes, total);
    if (bytes != small) {
        mem_free(bytes);
    }
    return symbol;
}

// A start outside the text gives the empty symbol, and a negative length the rest of the text.
static Value substring(Values *values, Value symbol, Value start, Value wanted) {
    size_t length;
    const char *bytes = values_symbol_text(values, symbol, &length);
    size_t first = start < length ? start : length;
    return values_symbol(values, bytes + first, wanted < length - first ? wanted : length - first);
}

static bool search(Values *values, Operator op, Value sought, Value symbol, Value *result) {
    size_t length;
    const char *text = values_symbol_text(values, symbol, &length);
    if (op == OP_CONTAINS) {
        size_t part_length;
        const char *part = values_symbol_text(values, sought, &part_length);
        *result = memmem(text, length, part, part_length) != NULL;
        return true;
    }
    const Pattern *pattern = values_pattern(values, sought);
    *result = pattern->is_valid && pattern_matches(pattern, text, length);
    return pattern->is_valid;
}

static bool convert(Values *values, TypeKind from, TypeKind to, Value value, Value *result) {
    if (from == to) {
        *result = value;
        return true;
    }
    if (from == TYPE_SYMBOL) {
        size_t length;
        const char *bytes = values_symbol_text(values, value, &length);
        return number_parse_start(to, bytes, length, result);
    }
    if (to != TYPE_SYMBOL) {
        return number_from_double(to, number_to_double(from, value), result);
    }
    char digits[NUMBER_BYTES];
    *result = values_symbol(values, digits, number_spell(from, value, digits));
    return true;
}

static bool apply_to_two(const Term *term, Value left, Value right, Values *values, Value *result) {
    const Type *type = term->operands[0].type;
    switch (term->op) {
    case OP_EQUAL:
    case OP_NOT_EQUAL:
        *result = (left == right) == (term->op == OP_EQUAL);
        return true;
    case OP_LESS:
        *result = is_less(values, type, left, right);
        return true;
    case OP_LESS_EQUAL:
        *result = is_at_most(values, type, left, right);
        return true;
    case OP_GREATER:
        *result = is_less(values, type, right, left);
        return true;
    case OP_GREATER_EQUAL:
        *result = is_at_most(values, type, right, left);
        return true;
    case OP_MIN:
        *result = is_less(values, type, right, left) ? right : left;
        return true;
    case OP_MAX:
        *result = is_less(values, type, left, right) ? right : left;
        return true;
    case OP_MATCH:
    case OP_CONTAINS:
        return search(values, term->op, left, right, result);
    case OP_STRLEN: {
        size_t length;
        values_symbol_text(values, left, &length);
        *result = (Value)length;
        return true;
    }
    case OP_ORD:
        *result = left;
        return true;
    case OP_CONVERT:
        return convert(values, type->kind, term->type->kind, left, result);
    default:
        return arithmetic(term->op, type->kind, left, right, result);
    }
}

static bool apply_to_many(const Term *term, const Value *variables, Values *values, Value *result) {
    Value operands[MAX_ARITY + 1] = {0};
    for (uint32_t i = 0; i < term->operand_count; i++) {
        if (!term_evaluate(&term->operands[i], variables, values, &operands[i])) {
            return false;
        }
    }
    if (term->op == OP_PACK) {
        *result = values_pack(values, term->type, operands);
    } else if (term->op == OP_CAT) {
        *result = concatenate(values, operands, term->operand_count);
    } else {
        *result = substring(values, operands[0], operands[1], operands[2]);
    }
    return true;
}

bool term_evaluate(const Term *term, const Value *variables, Values *values, Value *result) {
    if (term->op == OP_CONSTANT || term->op == OP_VARIABLE) {
        *result = term->op == OP_CONSTANT ? term->value : variables[term->value];
        return true;
    }
    if (term->op == OP_PACK || term->op == OP_CAT || term->op == OP_SUBSTR) {
        return apply_to_many(term, variables, values, result);
    }
    Value left;
    Value right = 0;
    return term_evaluate(&term->operands[0], variables, values, &left) &&
           (term->operand_count < 2 ||
            term_evaluate(&term->operands[1], variables, values, &right)) &&
           apply_to_two(term, left, right, values, result);
}
