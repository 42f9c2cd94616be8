#include "clang/lower/cxx.h"

#include <string.h>

// sizeof and _Alignof. The record that is measured tells what an allocation is for.
Operand lower_size(Lowering *lowering, CXCursor expression) {
    Cursors children = cursor_children(lowering->scratch, expression);
    const IrType *measured = NULL;
    if (children.count) {
        measured = ir_element_type(&type_of(lowering->types, children.items[0])->ir);
    }
    int64_t size;
    if (!cursor_integer(expression, &size)) {
        lower_each(lowering, children); // the bounds of a variable-length array
        return expression_value(lowering, expression, 0);
    }
    // A type's name is also a child of sizeof(T *).
    bool whole = measured && measured->kind == IR_TYPE_RECORD && measured->size &&
                 size % measured->size == 0;
    return expression_value(lowering, expression,
                            fold(lowering, expression, whole ? measured : NULL));
}

static Operand lower_offsetof(Lowering *lowering, CXCursor expression, Cursors parts) {
    const IrType *measured = NULL;
    for (size_t i = 0; i < parts.count; i++) {
        const IrMember *member =
            parts.items[i].kind == CXCursor_MemberRef
                ? type_member(lowering->types, clang_getCursorReferenced(parts.items[i]))
                : NULL;
        if (member) {
            emit(lowering, (IrInstruction){.op = IR_OFFSET_TAKEN, .member = member});
            measured = measured ? measured : member->record;
        } else {
            lower_statement(lowering, parts.items[i]);
        }
    }
    IrValue offset = fold(lowering, expression, measured);
    return expression_value(lowering, expression, offset);
}

// libclang shows every arm, and not which one was chosen. The arms that have the type of the whole
// are the candidates; any of them may be the one.
Operand lower_generic(Lowering *lowering, CXCursor selection) {
    Cursors arms = cursor_children(lowering->scratch, selection);
    CXType type = clang_getCursorType(selection);
    size_t count = 0;
    for (size_t i = 1; i < arms.count; i++) {
        if (clang_isExpression(arms.items[i].kind) &&
            clang_equalTypes(clang_getCursorType(arms.items[i]), type)) {
            arms.items[count++] = arms.items[i];
        }
    }
    if (count <= 1) {
        return count ? lower_expression(lowering, arms.items[0])
                     : lower_unknown(lowering, selection, "_Generic");
    }
    const Type *chosen = type_of(lowering->types, selection);
    Operand joined = new_temporary(lowering, type_pointer_to(lowering->types, chosen), selection);
    IrBlockId before = lowering->block;
    IrBlockId after = new_block(lowering);
    Operand arms_yield = expression_value(lowering, selection, 0);
    for (size_t i = 0; i < count; i++) {
        lowering->block = before;
        continue_in(lowering, new_block(lowering));
        Operand arm = lower_expression(lowering, arms.items[i]);
        // All arms are taken as the first is: as places, or as values.
        arms_yield.kind = i == 0 && arm.kind != OPERAND_VALUE ? OPERAND_MEMORY : arms_yield.kind;
        assign_alternative(lowering, joined,
                           arms_yield.kind == OPERAND_MEMORY ? address_of(lowering, arm)
                                                             : read_operand(lowering, arm));
        continue_in(lowering, after);
    }
    arms_yield.type = arms_yield.kind == OPERAND_MEMORY ? chosen : arms_yield.type;
    arms_yield.value = read_operand(lowering, joined).value;
    return arms_yield;
}

Operand lower_unexposed(Lowering *lowering, CXCursor expression) {
    Cursors children = cursor_expressions(lowering->scratch, expression);
    CXCursor *child = children.items;
    if (children.count == 1 && cursor_is_implicit(expression, child[0])) {
        Operand operand = lower_expression(lowering, child[0]);
        // __func__ is a wrapper around a literal, and still an array.
        const Type *type = type_of(lowering->types, expression);
        return type == operand.type && type->ir.kind == IR_TYPE_ARRAY
                   ? operand
                   : convert(lowering, operand, type, expression);
    }
    // `a ?: b` shows a, a again as the condition and as the first arm, and b.
    if (children.count == 4 &&
        clang_equalRanges(clang_getCursorExtent(child[0]), clang_getCursorExtent(child[1]))) {
        return lower_conditional(lowering, expression, child[0], clang_getNullCursor(), child[3]);
    }
    const char *name = cursor_token(lowering->arena, expression);
    int64_t number = 0;
    if (strcmp(name, "__builtin_va_arg") == 0) {
        return lower_va_arg(lowering, expression, child[children.count - 1]);
    }
    if (strcmp(name, "__builtin_offsetof") == 0) {
        return lower_offsetof(lowering, expression, cursor_children(lowering->scratch, expression));
    }
    if (strcmp(name, "__builtin_choose_expr") == 0 && cursor_integer(child[0], &number)) {
        return lower_expression(lowering, child[number ? 1 : 2]);
    }
    if (strstr(name, "_atomic_") && children.count > 0) {
        return lower_atomic(lowering, expression, name, children);
    }
    if ((!in_cxx(lowering) || children.count != 1) && cursor_integer(expression, &number)) {
        return expression_value(lowering, expression, ir_constant(lowering->body, number));
    }
    // What wraps a temporary, T(), and an argument that a library function defaults.
    if (in_cxx(lowering) && children.count <= 1 && !starts_with(name, "co_")) {
        return children.count ? convert(lowering, lower_expression(lowering, child[0]),
                                        type_of(lowering->types, expression), expression)
                              : expression_value(lowering, expression, 0);
    }
    if (in_cxx(lowering) && type_of(lowering->types, expression)->ir.kind == IR_TYPE_ARRAY) {
        return lower_expression(lowering, child[0]); // the copy of an array, element by element
    }
    if (value_type(lowering, expression)->is_floating) {
        lower_each(lowering, children); // a shuffle or a conversion of vectors
        return expression_value(lowering, expression, 0);
    }
    return lower_unknown(lowering, expression, name);
}
