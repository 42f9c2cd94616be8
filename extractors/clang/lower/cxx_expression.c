#include "clang/lower/cxx.h"

#include <string.h>

Operand follow_reference(Lowering *lowering, Operand operand) {
    if (!operand.type->ir.is_reference) {
        return operand;
    }
    return dereference(lowering, read_operand(lowering, operand), operand.source);
}

Operand this_object(Lowering *lowering, CXCursor source) {
    IrObject *captured =
        lowering->this_value ? NULL : find_capture(lowering, clang_getNullCursor());
    if (captured) {
        return dereference(
            lowering, read_operand(lowering, object_operand(lowering, captured, source)), source);
    }
    const IrType *class = ir_at(lowering->body, lowering->this_value)->type;
    class = class ? ir_element_type(class)
                  : &type_pointee(lowering->types, lowering->types->any_pointer)->ir;
    return memory_operand(type_from_ir(class), lowering->this_value, source);
}

Operand bind_reference(Lowering *lowering, Operand operand, const Type *referent) {
    Types *types = lowering->types;
    bool is_scalar = referent->ir.kind < IR_TYPE_FUNCTION && referent->ir.kind != IR_TYPE_VOID;
    if (referent->ir.kind == IR_TYPE_RECORD) {
        operand = convert(lowering, operand, referent, operand.source);
    } else if (is_scalar &&
               (operand.kind == OPERAND_VALUE || !type_is_same(types, operand.type, referent))) {
        // A number needs no place to be in, since no pointer can be read from it.
        Operand value =
            read_operand(lowering, convert(lowering, operand, referent, operand.source));
        if (!ir_carries_pointer(&referent->ir) || is_constant(lowering, value.value)) {
            return value_operand(type_reference_to(types, referent), 0, operand.source);
        }
        operand = new_temporary_object(lowering, referent, operand.source);
        write_operand(lowering, operand, value);
    }
    return value_operand(type_reference_to(types, referent), address_of(lowering, operand).value,
                         operand.source);
}

static Operand lower_conditional_place(Lowering *lowering, CXCursor expression, const Type *type) {
    Cursors parts = cursor_expressions(lowering->scratch, expression);
    Operand joined = new_temporary(lowering, type_pointer_to(lowering->types, type), expression);
    IrBlockId arms[] = {new_block(lowering), new_block(lowering)};
    IrBlockId after = new_block(lowering);
    lower_condition(lowering, parts.items[0], arms[0], arms[1]);
    for (size_t i = 0; i < COUNT_OF(arms); i++) {
        lowering->block = arms[i];
        write_operand(lowering, joined,
                      bind_reference(lowering, lower_place(lowering, parts.items[i + 1]), type));
        continue_in(lowering, after);
    }
    return memory_operand(type, read_operand(lowering, joined).value, expression);
}

// libclang does not tell a place from a value, but a value's operands are converted or are
// literals.
static bool may_be_place(Lowering *lowering, CXCursor expression) {
    Cursors parts = cursor_expressions(lowering->scratch, expression);
    switch (expression.kind) {
    case CXCursor_ParenExpr:
        return may_be_place(lowering, parts.items[0]);
    case CXCursor_ConditionalOperator:
        return may_be_place(lowering, parts.items[1]) && may_be_place(lowering, parts.items[2]);
    case CXCursor_UnexposedExpr: // perhaps only adding const
        return parts.count == 1 && clang_isConstQualifiedType(cursor_type(expression)) &&
               may_be_place(lowering, parts.items[0]);
    case CXCursor_CallExpr:
        return clang_getCanonicalType(
                   clang_getCursorResultType(clang_getCursorReferenced(expression)))
                   .kind == CXType_LValueReference;
    case CXCursor_CXXThrowExpr:
        return true;
    case CXCursor_DeclRefExpr:
        return clang_getCursorReferenced(expression).kind != CXCursor_EnumConstantDecl;
    default:
        return expression.kind == CXCursor_MemberRefExpr ||
               expression.kind == CXCursor_ArraySubscriptExpr ||
               clang_getCursorUnaryOperatorKind(expression) == CXUnaryOperator_Deref ||
               is_assignment(expression);
    }
}

Operand lower_place(Lowering *lowering, CXCursor expression) {
    CXCursor bare = in_cxx(lowering) ? cursor_unwrap(expression) : expression;
    const Type *type = type_of(lowering->types, bare);
    if (!in_cxx(lowering) ||
        !type_is_same(lowering->types, type, type_of(lowering->types, expression))) {
        return lower_expression(lowering, expression);
    }
    if (is_assignment(bare)) {
        return lower_assignment(lowering, bare).place;
    }
    if (bare.kind == CXCursor_BinaryOperator &&
        clang_getCursorBinaryOperatorKind(bare) == CXBinaryOperator_Comma) {
        lower_value(lowering, cursor_first_expression(bare));
        return lower_place(lowering, cursor_last_expression(bare));
    }
    bool carries_pointer = ir_carries_pointer(&type->ir);
    if (bare.kind == CXCursor_ConditionalOperator &&
        (carries_pointer || (type_is_number(type) && may_be_place(lowering, bare)))) {
        return lower_conditional_place(lowering, bare, type);
    }
    if ((bare.kind == CXCursor_CXXReinterpretCastExpr || bare.kind == CXCursor_CStyleCastExpr) &&
        (carries_pointer || type_is_number(type))) {
        // Only a cast to a reference has an operand that is not converted to a value first.
        CXCursor operand = cursor_last_expression(bare);
        Operand place = lower_expression(lowering, operand);
        return place.kind == OPERAND_VALUE || operand.kind == CXCursor_UnexposedExpr
                   ? convert(lowering, place, type, bare)
                   : memory_operand(type, address_of(lowering, place).value, bare);
    }
    return lower_expression(lowering, expression);
}

static IrValue add_candidate(Lowering *lowering, IrValue others, CXCursor function) {
    IrValue address = ir_address(lowering->body, symbols_get(lowering->symbols, function));
    return emit(lowering, (IrInstruction){.op = IR_BLEND, .a = others, .b = address});
}

Operand lower_overload_set(Lowering *lowering, CXCursor set, CXCursor source) {
    IrValue value = 0;
    for (unsigned i = 0; i < clang_getNumOverloadedDecls(set); i++) {
        CXCursor candidate = clang_getOverloadedDecl(set, i);
        if (cursor_is_function(candidate)) {
            value = add_candidate(lowering, value, candidate);
            continue;
        }
        const char *name = cursor_name(lowering->scratch, candidate);
        vec_each (declaration, &lowering->symbols->declarations) {
            if (cursor_is_function(*declaration) &&
                !clang_Cursor_isNull(clang_getSpecializedCursorTemplate(*declaration)) &&
                cursor_is_named(*declaration, name)) {
                value = add_candidate(lowering, value, *declaration);
            }
        }
    }
    return value_operand(lowering->types->any_pointer, value, source);
}

// The class's own operator new or delete, the program's global one, or else the library's.
static Callee find_operator(Lowering *lowering, const Type *type, const char *name, int parameters,
                            CXCursor source) {
    CXCursor found = type->library ? clang_getNullCursor()
                                   : method_find(lowering->symbols, type, name, parameters);
    vec_each (function, &lowering->types->catalog->operators) {
        if (clang_Cursor_isNull(found) && parameters > 1 && cursor_is_named(*function, name) &&
            clang_Cursor_getNumArguments(*function) == parameters) {
            found = *function;
        }
    }
    if (!clang_Cursor_isNull(found)) {
        return callee_of(lowering->symbols, found);
    }
    IrObject *symbol =
        symbols_named(lowering->symbols, name, IR_STORAGE_FUNCTION, lowering->types->any_function,
                      symbols_place(lowering->symbols, source));
    symbol->name = name;
    return (Callee){symbol, found};
}

// The children are the placement arguments, the length of an array, and the initializer, each only
// if it is there. Their types and the source tell which is which.
static Operand lower_new(Lowering *lowering, CXCursor expression) {
    Types *types = lowering->types;
    const Type *pointer = type_of(types, expression);
    const Type *type = type_pointee(types, pointer);
    Cursors parts = cursor_expressions(lowering->scratch, expression);
    const char *text = cursor_source(expression);
    text += strspn(text, ": \t");
    text += starts_with(text, "new") ? strlen("new") : 0;
    size_t least = text[strspn(text, " \t")] == '(' && parts.count &&
                   type_of(types, parts.items[0])->ir.kind >= IR_TYPE_POINTER;

    CXCursor initializer =
        parts.count > least ? parts.items[parts.count - 1] : clang_getNullCursor();
    const Type *given = type_of(types, initializer);
    bool initializes = !clang_Cursor_isNull(initializer) &&
                       type_is_same(types, type_element(given), type_element(type));
    parts.count -= initializes;
    Operand *arguments = arena_array(lowering->scratch, Operand, parts.count + 1);
    arguments[0] =
        value_operand(types->word, ir_constant(lowering->body, type->ir.size), expression);
    for (size_t i = 0; i < parts.count; i++) {
        arguments[i + 1] = lower_expression(lowering, parts.items[i]);
    }
    bool is_array = parts.count > least && arguments[parts.count].type->ir.kind < IR_TYPE_POINTER;
    size_t count = parts.count + 1 - is_array;

    IrValue address;
    if (count == 2 && type_is_same(types, arguments[1].type, types->any_pointer)) {
        address =
            read_operand(lowering, convert(lowering, arguments[1], pointer, expression)).value;
    } else {
        Callee callee = find_operator(lowering, type, is_array ? "operator new[]" : "operator new",
                                      (int)count, expression);
        address = call_with(lowering, callee, (Call){.source = expression}, arguments, count).value;
        ir_at(lowering->body, address)->type = &type->ir;
    }
    if (initializes) {
        initialize(lowering, memory_operand(given, address, expression), initializer);
    }
    return value_operand(pointer, address, expression);
}

static Operand lower_delete(Lowering *lowering, CXCursor expression) {
    Operand pointer = lower_value(lowering, cursor_last_expression(expression));
    Operand object = dereference(lowering, pointer, expression);
    const char *text = cursor_source(expression);
    bool is_array = text[strspn(text, ":delt \t")] == '[';
    (is_array ? destroy : destroy_dynamically)(lowering, object);
    Callee callee = find_operator(
        lowering, object.type, is_array ? "operator delete[]" : "operator delete", -1, expression);
    call_with(lowering, callee, (Call){.source = expression}, &pointer, 1);
    return value_operand(type_of(lowering->types, expression), 0, expression);
}

static Operand lower_dynamic_cast(Lowering *lowering, CXCursor cast) {
    const Type *type = type_of(lowering->types, cast);
    Operand operand = lower_value(lowering, cursor_last_expression(cast));
    const Type *class =
        type->ir.kind == IR_TYPE_RECORD ? type : type_pointee(lowering->types, type);
    const Type *from = type->ir.kind == IR_TYPE_RECORD
                           ? operand.type
                           : type_pointee(lowering->types, operand.type);
    if (class->ir.kind != IR_TYPE_RECORD || class_is_a(class, from) || class_is_a(from, class)) {
        return convert(lowering, operand, type, cast);
    }
    return value_operand(type, find_class(lowering, operand, class).value, cast);
}

// object.*offset and pointer->*offset
static Operand lower_member_pointer(Lowering *lowering, CXCursor expression) {
    Operand object = lower_value(lowering, cursor_first_expression(expression));
    IrValue offset = lower_value(lowering, cursor_last_expression(expression)).value;
    object =
        shift(lowering, value_operand(lowering->types->word, object.value, expression), offset, 1);
    return memory_operand(type_of(lowering->types, expression), object.value, expression);
}

// &Class::member, which is the member's offset or the method's address.
static Operand lower_member_address(Lowering *lowering, CXCursor expression) {
    CXCursor declaration =
        clang_getCursorReferenced(cursor_unwrap(cursor_last_expression(expression)));
    const IrMember *member = type_member(lowering->types, declaration);
    IrValue value = 0;
    if (member) {
        emit(lowering, (IrInstruction){.op = IR_OFFSET_TAKEN, .member = member});
        value = ir_constant(lowering->body, member->offset);
    } else if (cursor_is_function(declaration)) {
        value = ir_address(lowering->body, symbols_get(lowering->symbols, declaration));
    }
    return value_operand(type_of(lowering->types, expression), value, expression);
}

static bool lower_operator(Lowering *lowering, CXCursor expression, Operand *result) {
    enum CXBinaryOperatorKind binary = clang_getCursorBinaryOperatorKind(expression);
    if (binary == CXBinaryOperator_PtrMemD || binary == CXBinaryOperator_PtrMemI) {
        *result = lower_member_pointer(lowering, expression);
        return true;
    }
    if (clang_getCursorUnaryOperatorKind(expression) == CXUnaryOperator_AddrOf &&
        cursor_type(expression).kind == CXType_MemberPointer) {
        *result = lower_member_address(lowering, expression);
        return true;
    }
    return false;
}

bool lower_cxx_expression(Lowering *lowering, CXCursor expression, Operand *result) {
    switch (expression.kind) {
    case CXCursor_CallExpr:
        *result = lower_cxx_call(lowering, expression, NULL);
        return true;
    case CXCursor_CXXThisExpr:
        *result = address_of(lowering, this_object(lowering, expression));
        return true;
    case CXCursor_CXXStaticCastExpr:
    case CXCursor_CXXConstCastExpr:
    case CXCursor_CXXReinterpretCastExpr:
    case CXCursor_CXXFunctionalCastExpr:
    case CXCursor_BuiltinBitCastExpr:
        *result = convert(lowering, lower_expression(lowering, cursor_last_expression(expression)),
                          type_of(lowering->types, expression), expression);
        return true;
    case CXCursor_CXXDynamicCastExpr:
        *result = lower_dynamic_cast(lowering, expression);
        return true;
    case CXCursor_CXXNewExpr:
        *result = lower_new(lowering, expression);
        return true;
    case CXCursor_CXXDeleteExpr:
        *result = lower_delete(lowering, expression);
        return true;
    case CXCursor_CXXThrowExpr:
        *result = lower_throw(lowering, expression);
        return true;
    case CXCursor_LambdaExpr:
        *result = lower_lambda(lowering, expression);
        return true;
    case CXCursor_CXXTypeidExpr:
    case CXCursor_SizeOfPackExpr:
    case CXCursor_ConceptSpecializationExpr:
    case CXCursor_RequiresExpr:
        *result = value_operand(type_of(lowering->types, expression),
                                fold(lowering, expression, NULL), expression);
        return true;
    default:
        return lower_operator(lowering, expression, result);
    }
}
