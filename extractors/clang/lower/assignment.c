#include "clang/lower/cxx.h"

bool is_assignment(CXCursor expression) {
    enum CXUnaryOperatorKind unary = clang_getCursorUnaryOperatorKind(expression);
    return expression.kind == CXCursor_CompoundAssignOperator ||
           (expression.kind == CXCursor_BinaryOperator &&
            clang_getCursorBinaryOperatorKind(expression) == CXBinaryOperator_Assign) ||
           (unary >= CXUnaryOperator_PostInc && unary <= CXUnaryOperator_PreDec);
}

// Applies the operator to `target` in place.
static Assignment update(Lowering *lowering, CXCursor source, Operand target, char symbol,
                         Operand amount, bool yields_old) {
    Operand old = read_operand(lowering, target);
    Operand updated = lower_arithmetic(lowering, source, symbol, old, amount);
    write_operand(lowering, target, updated);
    return yields_old ? (Assignment){old, old} : (Assignment){updated, target};
}

static Assignment lower_step(Lowering *lowering, CXCursor expression) {
    enum CXUnaryOperatorKind kind = clang_getCursorUnaryOperatorKind(expression);
    Operand target = lower_expression(lowering, cursor_last_expression(expression));
    bool up = kind == CXUnaryOperator_PostInc || kind == CXUnaryOperator_PreInc;
    Operand one = value_operand(lowering->types->word, ir_constant(lowering->body, 1), expression);
    return update(lowering, expression, target, up ? '+' : '-', one,
                  kind <= CXUnaryOperator_PostDec);
}

Assignment lower_assignment(Lowering *lowering, CXCursor expression) {
    // In the order of CXBinaryOperatorKind, from CXBinaryOperator_MulAssign.
    static const char symbols[] = "*/%+-<>&^|";
    if (expression.kind == CXCursor_UnaryOperator) {
        return lower_step(lowering, expression);
    }
    Cursors sides = cursor_children(lowering->scratch, expression);
    Operand value = lower_value(lowering, sides.items[1]);
    Operand target = lower_place(lowering, sides.items[0]);
    if (expression.kind == CXCursor_BinaryOperator) {
        write_operand(lowering, target, value);
        return (Assignment){value, target};
    }
    size_t which = clang_getCursorBinaryOperatorKind(expression) - CXBinaryOperator_MulAssign;
    return update(lowering, expression, target, symbols[which], value, false);
}
