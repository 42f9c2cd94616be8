#include "clang/cxx/cxx.h"

#include <string.h>

// The first word of a va_list, which the IR takes to point at the function's variadic area. A
// va_list is an array on some targets, and then the expression is its address already.
static Operand list_head(Lowering *lowering, CXCursor list) {
    Operand operand = lower_expression(lowering, list);
    IrValue address =
        operand.kind == OPERAND_VALUE ? operand.value : address_of(lowering, operand).value;
    return memory_operand(lowering->types->word, address, list);
}

Operand lower_va_arg(Lowering *lowering, CXCursor source, CXCursor list) {
    IrValue area = read_operand(lowering, list_head(lowering, list)).value;
    Operand argument = expression_value(lowering, source, 0);
    if (argument.kind == OPERAND_VALUE && !ir_carries_pointer(&argument.type->ir)) {
        return argument;
    }
    Operand slot = memory_operand(lowering->types->word, area, source);
    Operand passed = read_operand(lowering, slot);
    if (argument.kind == OPERAND_VALUE) {
        return convert(lowering, passed, argument.type, source);
    }
    argument.value = passed.value;
    return argument;
}

// The builtins differ in the order of their operands, and their types are enough to tell them: the
// first points to the atomic object, and each other is a value for it, a pointer to such a value,
// or of no interest.
Operand lower_atomic(Lowering *lowering, CXCursor source, const char *name, Cursors arguments) {
    Operand pointer = lower_value(lowering, arguments.items[0]);
    if (pointer.type->ir.kind != IR_TYPE_POINTER) {
        return expression_value(lowering, source, 0); // a fence
    }
    Operand atomic = dereference(lowering, pointer, arguments.items[0]);
    atomic.source = source;
    bool only_reads = strstr(name, "_load") != NULL;
    bool only_writes = strstr(name, "_store") || strstr(name, "_init");
    Operand old =
        only_writes ? expression_value(lowering, source, 0) : read_operand(lowering, atomic);
    for (size_t i = 1; i < arguments.count; i++) {
        Operand operand = lower_value(lowering, arguments.items[i]);
        if (type_pointee(lowering->types, operand.type) == atomic.type) {
            Operand place = dereference(lowering, operand, source);
            operand = read_operand(lowering, place);
            if (!only_writes) {
                write_operand(lowering, place, old);
            }
        }
        if (!only_reads && operand.type->ir.kind == atomic.type->ir.kind) {
            write_operand(lowering, atomic, operand);
        }
    }
    Operand result = expression_value(lowering, source, 0);
    result.value = result.type->ir.kind == old.type->ir.kind ? old.value : 0;
    return result;
}

// Whether "goto" comes before the statement's parenthesis. Macros may hide either.
static bool is_asm_goto(CXCursor statement) {
    CXFile file = NULL;
    unsigned offset = 0;
    clang_getExpansionLocation(clang_getCursorLocation(statement), &file, NULL, NULL, &offset);
    const char *contents =
        file ? clang_getFileContents(clang_Cursor_getTranslationUnit(statement), file, NULL) : NULL;
    const char *texts[] = {cursor_source(statement), contents ? contents + offset : ""};
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        if (memmem(texts[i], strcspn(texts[i], "("), "goto", strlen("goto"))) {
            return true;
        }
    }
    return false;
}

// Any pointer that goes into the assembly may come out of it in any operand that can be written.
void lower_asm(Lowering *lowering, CXCursor statement) {
    Cursors children = cursor_children(lowering->scratch, statement);
    Operand *operands = arena_array(lowering->scratch, Operand, children.count);
    IrValue inputs = 0;
    for (size_t i = 0; i < children.count; i++) {
        operands[i] = lower_expression(lowering, children.items[i]);
        if (ir_carries_pointer(&operands[i].type->ir)) {
            IrValue input = read_operand(lowering, operands[i]).value;
            inputs = emit(lowering, (IrInstruction){.op = IR_BLEND, .a = inputs, .b = input});
        }
    }
    for (size_t i = 0; i < children.count; i++) {
        const IrType *type = &operands[i].type->ir;
        if (operands[i].kind == OPERAND_VALUE || type->kind >= IR_TYPE_FUNCTION) {
            continue;
        }
        IrInstruction output = {.op = ir_carries_pointer(type) ? IR_BLEND : IR_ARITHMETIC,
                                .a = inputs};
        if (type->kind == IR_TYPE_POINTER) {
            output.b = emit(lowering, (IrInstruction){.op = IR_UNKNOWN});
        }
        write_operand(lowering, operands[i],
                      value_operand(operands[i].type, emit(lowering, output), statement));
    }
    if (is_asm_goto(statement)) {
        add_goto(lowering, NULL, true);
        continue_in(lowering, new_block(lowering));
    }
}

bool lower_builtin(Lowering *lowering, CXCursor call, CXCursor function, Operand *result) {
    static const char transparent[] = "expect* assume_aligned unpredictable launder";
    static const char unevaluated[] = "object_size dynamic_object_size classify_type assume va_end";
    const char *name = cursor_name(lowering->scratch, function);
    if (!word_in(name, "__sync_* __builtin_*")) {
        return false;
    }
    Cursors arguments = cursor_expressions(lowering->scratch, call);
    arguments = (Cursors){arguments.items + 1, arguments.count - 1};
    if (arguments.count == 0) {
        return false;
    }
    if (starts_with(name, "__sync_")) {
        *result = lower_atomic(lowering, call, name, arguments);
        return true;
    }
    name += strlen("__builtin_");
    *result = expression_value(lowering, call, 0);
    if (word_in(name, transparent)) {
        result->value = lower_value(lowering, arguments.items[0]).value;
    } else if (strcmp(name, "constant_p") == 0) {
        result->value = fold(lowering, call, NULL);
    } else if (strcmp(name, "addressof") == 0) {
        *result = address_of(lowering, lower_place(lowering, arguments.items[0]));
    } else if (ends_with(name, "va_start") && lowering->body->variadic_area) {
        Operand area = object_operand(lowering, lowering->body->variadic_area, call);
        write_operand(lowering, list_head(lowering, arguments.items[0]),
                      address_of(lowering, area));
    } else if (ends_with(name, "va_copy")) {
        Operand area = read_operand(lowering, list_head(lowering, arguments.items[1]));
        write_operand(lowering, list_head(lowering, arguments.items[0]), area);
    } else {
        return word_in(name, unevaluated);
    }
    return true;
}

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
        if ((int)i >= fixed && pointee && pointee->ir.kind >= IR_TYPE_BYTE &&
            pointee->ir.kind <= IR_TYPE_WORD && source.kind != CXCursor_StringLiteral &&
            arguments[i].kind == OPERAND_VALUE) {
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
