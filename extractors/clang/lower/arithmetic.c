#include "clang/lower/lower.h"

#include <string.h>

// The distance from a record to its member is an offset, like offsetof's.
static void note_distance(Lowering *lowering, IrValue to) {
    const IrInstruction *end = ir_at(lowering->body, to);
    while (end->op == IR_CONVERT || end->op == IR_ELEMENT) {
        end = ir_at(lowering->body, end->a);
    }
    if (end->op == IR_MEMBER) {
        emit(lowering, (IrInstruction){.op = IR_OFFSET_TAKEN, .member = end->member});
    }
}

static const char *operator_text(Lowering *lowering, char symbol) {
    return arena_format(lowering->arena, "%c", symbol);
}

// A word that holds a pointer still does after it is moved, masked, tagged or rounded.
static IrValue word_arithmetic(Lowering *lowering, char symbol, Operand left, Operand right) {
    bool commutes = strchr("+&|^*", symbol) != NULL;
    if (commutes && is_constant(lowering, left.value)) {
        return word_arithmetic(lowering, symbol, right, left);
    }
    bool by_constant = is_constant(lowering, right.value);
    if (symbol == '-') {
        note_distance(lowering, left.value);
        if (ir_at(lowering->body, right.value)->type && !by_constant &&
            ir_at(lowering->body, right.value)->op != IR_SHIFT) {
            return 0; // a distance between two pointers
        }
    }
    if (by_constant && (symbol == '+' || symbol == '-')) {
        return shift(lowering, left, right.value, symbol == '+' ? 1 : -1).value;
    }
    if (symbol == '%' || (!by_constant && strchr("*/<>", symbol))) {
        return 0;
    }
    IrInstruction blend = {.op = IR_BLEND, .a = left.value, .b = right.value};
    blend.number = symbol == '+' || symbol == '-';
    if (symbol == '-') {
        blend.b = emit(lowering, (IrInstruction){.op = IR_ARITHMETIC, .a = right.value});
    } else {
        blend.text = operator_text(lowering, symbol);
    }
    return emit(lowering, blend);
}

Operand lower_arithmetic(Lowering *lowering, CXCursor source, char symbol, Operand left,
                         Operand right) {
    bool left_points = left.type->ir.kind == IR_TYPE_POINTER;
    bool right_points = right.type->ir.kind == IR_TYPE_POINTER;
    if (left_points != right_points) {
        return left_points ? shift(lowering, left, right.value, symbol == '+' ? 1 : -1)
                           : shift(lowering, right, left.value, 1);
    }
    Operand number = expression_value(lowering, source, 0);
    if (left_points) {
        note_distance(lowering, left.value);
    } else if (is_constant(lowering, left.value) && is_constant(lowering, right.value)) {
        const IrType *measured = ir_at(lowering->body, left.value)->type;
        number.value =
            fold(lowering, source, measured ? measured : ir_at(lowering->body, right.value)->type);
    } else if (number.type->ir.kind == IR_TYPE_WORD) {
        number.value = word_arithmetic(lowering, symbol, left, right);
    }
    if (!number.value) {
        number.value = emit(lowering, (IrInstruction){.op = IR_ARITHMETIC,
                                                      .a = left.value,
                                                      .b = right.value,
                                                      .text = operator_text(lowering, symbol)});
    }
    return number;
}
