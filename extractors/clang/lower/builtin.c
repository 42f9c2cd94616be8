#include "clang/lower/cxx.h"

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
