// Terms in the language's syntax.
#include "value/term.h"

const char *operator_name(Operator op) {
    static const char *const names[] = {
        [OP_EQUAL] = "=",
        [OP_NOT_EQUAL] = "!=",
        [OP_LESS] = "<",
        [OP_LESS_EQUAL] = "<=",
        [OP_GREATER] = ">",
        [OP_GREATER_EQUAL] = ">=",
        [OP_MATCH] = "match",
        [OP_CONTAINS] = "contains",
        [OP_NEGATE] = "-",
        [OP_ADD] = "+",
        [OP_SUBTRACT] = "-",
        [OP_MULTIPLY] = "*",
        [OP_DIVIDE] = "/",
        [OP_REMAINDER] = "%",
        [OP_POWER] = "^",
        [OP_MIN] = "min",
        [OP_MAX] = "max",
        [OP_BIT_NOT] = "bnot",
        [OP_BIT_AND] = "band",
        [OP_BIT_OR] = "bor",
        [OP_BIT_XOR] = "bxor",
        [OP_SHIFT_LEFT] = "bshl",
        [OP_SHIFT_RIGHT] = "bshr",
        [OP_SHIFT_RIGHT_UNSIGNED] = "bshru",
        [OP_LOGICAL_NOT] = "lnot",
        [OP_LOGICAL_AND] = "land",
        [OP_LOGICAL_OR] = "lor",
        [OP_LOGICAL_XOR] = "lxor",
        [OP_CAT] = "cat",
        [OP_STRLEN] = "strlen",
        [OP_SUBSTR] = "substr",
        [OP_ORD] = "ord",
        [OP_CONVERT] = "a conversion",
    };
    return names[op];
}

const char *aggregate_name(Aggregate aggregate) {
    static const char *const names[] = {"", "min", "max", "count", "sum", "mean"};
    return names[aggregate];
}

static bool is_infix(const Term *term) {
    Operator op = term->op;
    return term->operand_count == 2 && op != OP_PACK && op != OP_MATCH && op != OP_CONTAINS &&
           op != OP_MIN && op != OP_MAX && op != OP_CAT;
}

static void write_operands(const Term *term, uint32_t first, uint32_t end, const char *const *names,
                           const Values *values, Text *out) {
    for (uint32_t i = first; i < end; i++) {
        if (i > first && is_infix(term)) {
            text_format(out, " %s ", operator_name(term->op));
        } else if (i > first) {
            text_add(out, ", ");
        }
        bool wrap = is_infix(term) && is_infix(&term->operands[i]);
        text_add(out, wrap ? "(" : "");
        term_write(&term->operands[i], names, values, out);
        text_add(out, wrap ? ")" : "");
    }
}

void term_write(const Term *term, const char *const *names, const Values *values, Text *out) {
    TypeKind kind = term->type->kind;
    if (term->op == OP_CONSTANT) {
        constant_write(values, term->type, term->value, out);
    } else if (term->op == OP_VARIABLE) {
        text_add(out, names[term->value]);
    } else if (is_infix(term)) {
        write_operands(term, 0, 2, names, values, out);
    } else if (term->op == OP_PACK && kind == TYPE_VARIANT) {
        const Branch *branch = &term->type->branches[term->operands[0].value];
        text_format(out, "$%s(", branch->name);
        write_operands(term, 1, 1 + branch->field_count, names, values, out);
        text_add_char(out, ')');
    } else {
        if (term->op == OP_CONVERT) {
            text_format(out, "to_%s(", kind == TYPE_SYMBOL ? "string" : type_kind_name(kind));
        } else if (term->op == OP_PACK) {
            text_add_char(out, '[');
        } else {
            text_format(out, "%s(", operator_name(term->op));
        }
        write_operands(term, 0, term->operand_count, names, values, out);
        text_add_char(out, term->op == OP_PACK ? ']' : ')');
    }
}
