#include "clang/api/description.h"
#include "clang/lower/cxx.h"

#include <string.h>

CXCursor named_callee(CXCursor callee) {
    callee = cursor_unwrap(callee);
    enum CXUnaryOperatorKind unary = clang_getCursorUnaryOperatorKind(callee);
    if (unary == CXUnaryOperator_Deref || unary == CXUnaryOperator_AddrOf) {
        return named_callee(cursor_last_expression(callee));
    }
    CXCursor declaration = clang_getCursorReferenced(callee);
    return callee.kind == CXCursor_DeclRefExpr && cursor_is_function(declaration)
               ? declaration
               : clang_getNullCursor();
}

// A transparent union is passed as the pointer that it holds.
static Operand lower_argument(Lowering *lowering, CXCursor argument) {
    if (argument.kind == CXCursor_CompoundLiteralExpr) {
        CXCursor list = cursor_last_expression(argument);
        CXCursor only = cursor_first_expression(list);
        if (!clang_Cursor_isNull(only) &&
            clang_equalLocations(clang_getRangeStart(clang_getCursorExtent(argument)),
                                 clang_getRangeStart(clang_getCursorExtent(only))) &&
            clang_Location_isInSystemHeader(
                clang_getCursorLocation(clang_getTypeDeclaration(clang_getCursorType(argument))))) {
            argument = only;
        }
    }
    return lower_value(lowering, argument);
}

// A variable argument that points to characters or numbers is there to be read or written, unless
// the format may print it as an address.
void touch_variable_arguments(Lowering *lowering, CXCursor call, CXType function,
                              const Operand *arguments, size_t count) {
    function = clang_getCanonicalType(function);
    int fixed = clang_getNumArgTypes(function);
    if (function.kind != CXType_FunctionProto || (int)count <= fixed) {
        return;
    }
    for (size_t i = 0; i < count; i++) {
        CXCursor source = cursor_unwrap(arguments[i].source);
        if (source.kind == CXCursor_StringLiteral &&
            strstr(cursor_name(lowering->scratch, source), "%p")) {
            return;
        }
        const Type *pointee = type_pointee(lowering->types, arguments[i].type);
        if ((int)i >= fixed && pointee && type_is_number(pointee) &&
            source.kind != CXCursor_StringLiteral && arguments[i].kind == OPERAND_VALUE) {
            emit_at(lowering, call,
                    (IrInstruction){.op = IR_EVENT,
                                    .event = "touch",
                                    .a = arguments[i].value,
                                    .from = &pointee->ir});
        }
    }
}

static IrValue add_call_instruction(Lowering *lowering, const Call *call, IrValue result_address) {
    IrInstruction instruction = {.op = call->slot ? IR_VIRTUAL_CALL : IR_CALL,
                                 .a = call->pointer,
                                 .object = call->function,
                                 .from = call->signature ? &call->signature->ir : NULL,
                                 .text = call->slot ? call->slot : call->text,
                                 .is_callback = lowering->calls_back > 0,
                                 .operand_count = (uint32_t)call->count + IR_HIDDEN_ARGUMENTS};
    if (call->result && !result_address) {
        bool is_record = call->result->ir.kind == IR_TYPE_RECORD;
        instruction.type = is_record ? &call->result->ir : pointee_of(lowering, call->result);
    }
    instruction.operands = arena_array(lowering->arena, IrValue, instruction.operand_count);
    IrValue *arguments = instruction.operands + IR_HIDDEN_ARGUMENTS;
    arguments[IR_RESULT_ARGUMENT] = result_address;
    arguments[IR_THIS_ARGUMENT] = call->this;
    for (size_t i = 0; i < call->count; i++) {
        arguments[i] = call->arguments[i];
    }
    IrValue site = emit_at(lowering, call->source, instruction);
    for (size_t i = 0; call->addresses && i < call->count; i++) {
        emit(lowering, (IrInstruction){.op = IR_ARGUMENT_ADDRESS,
                                       .a = site,
                                       .b = call->addresses[i],
                                       .number = (int64_t)i});
    }
    return site;
}

Operand emit_call(Lowering *lowering, Call call) {
    Operand result =
        value_operand(call.result ? call.result : lowering->types->word, 0, call.source);
    if (is_built_in_place(result.type)) {
        result = call.destination ? *call.destination
                                  : new_temporary_object(lowering, result.type, call.source);
        add_call_instruction(lowering, &call, result.value);
    } else {
        result.value = add_call_instruction(lowering, &call, 0);
    }
    may_throw(lowering);
    if (call.function && !call.slot) {
        lowering->calls_setjmp |= ends_with(call.function->name, "setjmp") ||
                                  strcmp(call.function->name, "getcontext") == 0;
        if (call.function->attributes & IR_NORETURN && !lowering->calls_back) {
            start_dead_code(lowering);
        }
    }
    return follow_reference(lowering, result);
}

Operand lower_call(Lowering *lowering, CXCursor source) {
    Cursors children = cursor_children(lowering->scratch, source);
    CXCursor declaration = named_callee(children.items[0]);
    Operand result = expression_value(lowering, source, 0);
    Call call = {.source = source, .count = children.count - 1, .result = result.type};
    if (clang_Cursor_isNull(declaration)) {
        Operand callee = lower_value(lowering, children.items[0]);
        call.pointer = callee.value;
        call.signature = type_pointee(lowering->types, callee.type);
        call.text = cursor_describe(lowering->arena, children.items[0]);
    } else if (lower_builtin(lowering, source, declaration, &result)) {
        return result;
    } else {
        call.function = symbols_get(lowering->symbols, declaration);
    }
    call.arguments = arena_array(lowering->scratch, IrValue, call.count);
    Operand *arguments = arena_array(lowering->scratch, Operand, call.count);
    for (size_t i = 0; i < call.count; i++) {
        arguments[i] = lower_argument(lowering, children.items[i + 1]);
        call.arguments[i] = arguments[i].value;
    }
    touch_variable_arguments(
        lowering, source, call.signature ? call.signature->clang : clang_getCursorType(declaration),
        arguments, call.count);
    return emit_call(lowering, call);
}
