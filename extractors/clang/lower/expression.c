#include "clang/lower/cxx.h"

const Type *value_type(Lowering *lowering, CXCursor expression) {
    return type_decay(lowering->types, type_of(lowering->types, expression));
}

Operand expression_value(Lowering *lowering, CXCursor expression, IrValue value) {
    return value_operand(value_type(lowering, expression), value, expression);
}

Operand lower_value(Lowering *lowering, CXCursor expression) {
    return read_operand(lowering, lower_expression(lowering, expression));
}

Operand lower_unknown(Lowering *lowering, CXCursor expression, const char *what) {
    lower_each(lowering, cursor_children(lowering->scratch, expression));
    emit_at(lowering, expression, (IrInstruction){.op = IR_UNLOWERED, .text = what});
    return expression_value(lowering, expression,
                            emit(lowering, (IrInstruction){.op = IR_UNKNOWN}));
}

static Operand lower_reference(Lowering *lowering, CXCursor reference) {
    CXCursor declaration = clang_getCursorReferenced(reference);
    if (declaration.kind == CXCursor_OverloadedDeclRef) {
        return lower_overload_set(lowering, declaration, reference);
    }
    if (declaration.kind == CXCursor_EnumConstantDecl) {
        return expression_value(lowering, reference, fold(lowering, reference, NULL));
    }
    if (!clang_isDeclaration(declaration.kind) ||
        declaration.kind == CXCursor_NonTypeTemplateParameter ||
        (in_cxx(lowering) && cursor_is_named(reference, ""))) {
        // A template's argument stands in for its parameter.
        CXCursor argument = cursor_last_expression(reference);
        return clang_Cursor_isNull(argument) ? expression_value(lowering, reference, 0)
                                             : lower_expression(lowering, argument);
    }
    return variable_operand(lowering, declaration, reference);
}

static Operand lower_member(Lowering *lowering, CXCursor access) {
    CXCursor declaration = clang_getCursorReferenced(access);
    CXCursor object = cursor_first_expression(access);
    if (declaration.kind != CXCursor_FieldDecl) {
        lower_statement(lowering, object);
        return lower_reference(lowering, access); // a static member
    }
    Operand base =
        clang_Cursor_isNull(object) ? this_object(lowering, access) : lower_value(lowering, object);
    if (base.kind == OPERAND_VALUE) {
        base = dereference(lowering, base, access);
    }
    const IrMember *member = type_member(lowering->types, declaration);
    base.source = access;
    return member ? follow_reference(lowering, select_path(lowering, base, member))
                  : expression_value(lowering, access, 0);
}

// Whether the expression is an array, and not a parameter that is written as one.
static bool is_array(Lowering *lowering, CXCursor expression) {
    return type_of(lowering->types, expression)->ir.kind == IR_TYPE_ARRAY &&
           (expression.kind == CXCursor_MemberRefExpr ||
            expression.kind == CXCursor_ArraySubscriptExpr ||
            clang_getCursorReferenced(expression).kind == CXCursor_VarDecl);
}

// The elements of an array in a union lie over the members of the union's other arms.
static bool is_union_arm(CXCursor array) {
    return array.kind == CXCursor_MemberRefExpr &&
           clang_getCursorSemanticParent(clang_getCursorReferenced(array)).kind ==
               CXCursor_UnionDecl;
}

static Operand lower_subscript(Lowering *lowering, CXCursor subscript) {
    Cursors children = cursor_children(lowering->scratch, subscript);
    Operand sides[] = {lower_value(lowering, children.items[0]),
                       lower_value(lowering, children.items[1])};
    int which = sides[1].type->ir.kind == IR_TYPE_POINTER;
    Operand pointer = sides[which];
    if (pointer.type->ir.kind != IR_TYPE_POINTER) {
        return expression_value(lowering, subscript, 0); // an element of a vector
    }
    IrValue index = sides[!which].value;
    CXCursor base = cursor_unwrap(children.items[which]);
    const IrType *element = ir_element_type(pointee_of(lowering, pointer.type));
    bool stays = element->kind == IR_TYPE_RECORD && !is_constant(lowering, index);
    if (element->kind != IR_TYPE_BYTE && is_array(lowering, base)) {
        stays = element->kind != IR_TYPE_POINTER || !is_union_arm(base);
    }
    pointer.value = stays ? element_address(lowering, pointer.value, index)
                          : shift(lowering, pointer, index, 1).value;
    return dereference(lowering, pointer, subscript);
}

void assign_alternative(Lowering *lowering, Operand joined, Operand alternative) {
    IrValue value = assigned_value(lowering, joined.type, alternative.value, alternative.source);
    emit(lowering, (IrInstruction){.op = IR_SET, .a = value, .object = joined.variable});
}

static Operand new_join(Lowering *lowering, CXCursor expression) {
    const Type *type = value_type(lowering, expression);
    bool by_address = type->ir.kind == IR_TYPE_RECORD;
    return new_temporary(lowering, by_address ? type_pointer_to(lowering->types, type) : type,
                         expression);
}

static Operand read_join(Lowering *lowering, Operand joined) {
    return expression_value(lowering, joined.source, read_operand(lowering, joined).value);
}

static Operand lower_short_circuit(Lowering *lowering, CXCursor expression) {
    Operand joined = new_join(lowering, expression);
    IrBlockId outcomes[] = {new_block(lowering), new_block(lowering)};
    IrBlockId after = new_block(lowering);
    lower_condition(lowering, expression, outcomes[1], outcomes[0]);
    for (int truth = 0; truth < 2; truth++) {
        lowering->block = outcomes[truth];
        assign_alternative(
            lowering, joined,
            expression_value(lowering, expression, ir_constant(lowering->body, truth)));
        continue_in(lowering, after);
    }
    return read_join(lowering, joined);
}

Operand lower_conditional(Lowering *lowering, CXCursor expression, CXCursor condition,
                          CXCursor then, CXCursor otherwise) {
    Operand joined = new_join(lowering, expression);
    IrBlockId when_true = new_block(lowering);
    IrBlockId when_false = new_block(lowering);
    IrBlockId after = new_block(lowering);
    Operand first;
    if (clang_Cursor_isNull(then)) {
        first = lower_value(lowering, condition);
        branch(lowering, first.value, when_true, when_false);
        lowering->block = when_true;
    } else {
        lower_condition(lowering, condition, when_true, when_false);
        lowering->block = when_true;
        first = lower_value(lowering, then);
    }
    assign_alternative(lowering, joined, first);
    continue_in(lowering, after);
    lowering->block = when_false;
    assign_alternative(lowering, joined, lower_value(lowering, otherwise));
    continue_in(lowering, after);
    return read_join(lowering, joined);
}

static Operand lower_binary(Lowering *lowering, CXCursor expression) {
    // In the order of CXBinaryOperatorKind, from CXBinaryOperator_Mul.
    static const char *const spellings[] = {"*", "/",  "%",  "+",  "-",  "<<", ">>", "<=>", "<",
                                            ">", "<=", ">=", "==", "!=", "&",  "^",  "|"};
    enum CXBinaryOperatorKind kind = clang_getCursorBinaryOperatorKind(expression);
    if (kind == CXBinaryOperator_LAnd || kind == CXBinaryOperator_LOr) {
        return lower_short_circuit(lowering, expression);
    }
    Cursors sides = cursor_children(lowering->scratch, expression);
    Operand left = lower_value(lowering, sides.items[0]);
    Operand right = lower_value(lowering, sides.items[1]);
    if (kind < CXBinaryOperator_Mul || kind > CXBinaryOperator_Or) {
        return right; // the comma
    }
    const char *spelling = spellings[kind - CXBinaryOperator_Mul];
    if (kind < CXBinaryOperator_LT || kind > CXBinaryOperator_NE) {
        return lower_arithmetic(lowering, expression, spelling[0], left, right);
    }
    bool constant = is_constant(lowering, left.value) && is_constant(lowering, right.value);
    return expression_value(lowering, expression,
                            constant ? fold(lowering, expression, NULL)
                                     : compare(lowering, left.value, spelling, right.value));
}

static Operand lower_unary(Lowering *lowering, CXCursor expression) {
    enum CXUnaryOperatorKind kind = clang_getCursorUnaryOperatorKind(expression);
    if (kind == CXUnaryOperator_Coawait) {
        return lower_unknown(lowering, expression, "co_await");
    }
    Operand operand = lower_expression(lowering, cursor_last_expression(expression));
    if (kind == CXUnaryOperator_Extension) {
        return operand;
    }
    if (kind == CXUnaryOperator_AddrOf) {
        return address_of(lowering, operand);
    }
    operand = read_operand(lowering, operand);
    if (kind == CXUnaryOperator_Deref) {
        return dereference(lowering, operand, expression);
    }
    if (is_constant(lowering, operand.value)) {
        return expression_value(lowering, expression, fold(lowering, expression, NULL));
    }
    if (kind == CXUnaryOperator_LNot) {
        return expression_value(
            lowering, expression,
            compare(lowering, operand.value, "==", ir_constant(lowering->body, 0)));
    }
    IrOp op = operand.type->ir.kind == IR_TYPE_WORD ? IR_BLEND : IR_ARITHMETIC;
    return expression_value(lowering, expression,
                            emit(lowering, (IrInstruction){.op = op, .a = operand.value}));
}

static Operand lower_compound_literal(Lowering *lowering, CXCursor literal, CXCursor list) {
    bool in_function = cursor_is_function(lowering->function) || lowering->this_value;
    if (type_of(lowering->types, literal)->ir.kind == IR_TYPE_VOID) {
        // Braces inside braces, whose type libclang does not show.
        Cursors items = cursor_expressions(lowering->scratch, list);
        Operand first = expression_value(lowering, literal, 0);
        for (size_t i = items.count; i-- > 0;) {
            first = lower_expression(lowering, items.items[i]);
        }
        return first;
    }
    IrObject *object = new_local(lowering, "(compound literal)",
                                 in_function ? IR_STORAGE_STACK : IR_STORAGE_STATIC,
                                 type_of(lowering->types, literal), literal);
    if (in_function && in_cxx(lowering)) {
        start_life(lowering, object);
    }
    lower_initializer(lowering, object, list);
    if (in_function && in_cxx(lowering)) {
        enter_scope(lowering, object, NULL, literal);
    }
    return object_operand(lowering, object, literal);
}

Operand lower_expression(Lowering *lowering, CXCursor expression) {
    Operand lowered;
    if (in_cxx(lowering) && lower_cxx_expression(lowering, expression, &lowered)) {
        return lowered;
    }
    if (is_assignment(expression)) {
        return lower_assignment(lowering, expression).value;
    }
    switch (expression.kind) {
    case CXCursor_DeclRefExpr:
        return lower_reference(lowering, expression);
    case CXCursor_UnexposedExpr:
        return lower_unexposed(lowering, expression);
    case CXCursor_ParenExpr:
        return lower_expression(lowering, cursor_last_expression(expression));
    case CXCursor_CStyleCastExpr:
        return convert(lowering, lower_expression(lowering, cursor_last_expression(expression)),
                       type_of(lowering->types, expression), expression);
    case CXCursor_MemberRefExpr:
        return lower_member(lowering, expression);
    case CXCursor_ArraySubscriptExpr:
        return lower_subscript(lowering, expression);
    case CXCursor_CallExpr:
        return lower_call(lowering, expression);
    case CXCursor_UnaryOperator:
        return lower_unary(lowering, expression);
    case CXCursor_BinaryOperator:
        return lower_binary(lowering, expression);

    case CXCursor_ConditionalOperator: {
        CXCursor *parts = cursor_children(lowering->scratch, expression).items;
        return lower_conditional(lowering, expression, parts[0], parts[1], parts[2]);
    }
    case CXCursor_IntegerLiteral:
        // A line number counts as unknown, so that moving code changes none of its facts.
        return expression_value(
            lowering, expression,
            cursor_is_line_number(expression) ? 0 : fold(lowering, expression, NULL));
    case CXCursor_CharacterLiteral:
    case CXCursor_CXXBoolLiteralExpr:
        return expression_value(lowering, expression, fold(lowering, expression, NULL));
    case CXCursor_CXXNullPtrLiteralExpr:
    case CXCursor_GNUNullExpr:
        return expression_value(lowering, expression, ir_constant(lowering->body, 0));
    case CXCursor_FloatingLiteral:
    case CXCursor_ImaginaryLiteral:
    case CXCursor_FixedPointLiteral:
        return expression_value(lowering, expression, 0);
    case CXCursor_StringLiteral:
        return lower_string_literal(lowering, expression);
    case CXCursor_UnaryExpr:
        return lower_size(lowering, expression);
    case CXCursor_GenericSelectionExpr:
        return lower_generic(lowering, expression);
    case CXCursor_StmtExpr:
        return lower_statement_expression(lowering, expression);
    case CXCursor_CompoundLiteralExpr:
        return lower_compound_literal(lowering, expression, cursor_last_expression(expression));
    case CXCursor_InitListExpr:
    case CXCursor_CXXParenListInitExpr:
        return lower_compound_literal(lowering, expression, expression);
    case CXCursor_AddrLabelExpr:
        find_label(lowering, cursor_children(lowering->scratch, expression).items[0])
            ->address_taken = true;
        return expression_value(lowering, expression, 0);
    default:
        return lower_unknown(
            lowering, expression,
            take_string(lowering->arena, clang_getCursorKindSpelling(expression.kind)));
    }
}
