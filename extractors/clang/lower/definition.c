#include "ir/naming.h"
#include "clang/declarations/names.h"
#include "clang/lower/cxx.h"

IrValue emit(Lowering *lowering, IrInstruction instruction) {
    instruction.block = lowering->block;
    instruction.is_implied = lowering->is_implied > 0;
    return ir_add(lowering->body, instruction);
}

IrValue emit_at(Lowering *lowering, CXCursor source, IrInstruction instruction) {
    instruction.place = symbols_place(lowering->symbols, source);
    return emit(lowering, instruction);
}

IrValue receive_argument(Lowering *lowering, int index, const Type *type) {
    return emit(lowering, (IrInstruction){.op = IR_PARAMETER,
                                          .number = index,
                                          .type = pointee_of(lowering, type),
                                          .from = &type->ir});
}

static void receive_hidden_arguments(Lowering *lowering, CXCursor function) {
    Types *types = lowering->types;
    const IrType *class = lowering->symbol->method_of;
    if (class && !name_is_closure(clang_getCursorSemanticParent(function))) {
        lowering->this_value = receive_argument(lowering, IR_THIS_ARGUMENT,
                                                type_pointer_to(types, type_from_ir(class)));
    }
    lowering->result_type =
        type_from_clang(types, clang_getResultType(clang_getCursorType(function)));
    if (is_built_in_place(lowering->result_type)) {
        lowering->result_address = receive_argument(lowering, IR_RESULT_ARGUMENT,
                                                    type_pointer_to(types, lowering->result_type));
    }
}

static void receive_parameters(Lowering *lowering, CXCursor function) {
    int count = clang_Cursor_getNumArguments(function);
    for (int i = 0; i < count; i++) {
        CXCursor declaration = clang_Cursor_getArgument(function, (unsigned)i);
        const Type *type = type_decay(lowering->types, type_of(lowering->types, declaration));
        declare_alias(lowering, declaration,
                      value_operand(type, receive_argument(lowering, i, type), declaration));
    }
    CXType type = clang_getCursorType(function);
    if (clang_getCanonicalType(type).kind == CXType_FunctionProto &&
        clang_isFunctionTypeVariadic(type)) {
        IrObject *area =
            new_local(lowering, "...", IR_STORAGE_STACK, lowering->types->word, function);
        area->in_memory = true;
        lowering->body->variadic_area = area;
    }
    lowering->body->parameter_count = (uint32_t)count;
}

static void lower_body(Lowering *lowering, CXCursor function) {
    Cursors children = cursor_children(lowering->scratch, function);
    for (size_t i = 0; i < children.count; i++) {
        if (clang_isStatement(children.items[i].kind)) {
            lower_statement(lowering, children.items[i]);
        }
    }
}

static void lower_function(Lowering *lowering, CXCursor function) {
    receive_hidden_arguments(lowering, function);
    receive_parameters(lowering, function);
    const Type *class = type_from_ir(lowering->symbol->method_of);
    Special special = class ? method_special(function) : SPECIAL_NONE;
    if ((special == SPECIAL_COPY || special == SPECIAL_ASSIGN) &&
        clang_CXXMethod_isDefaulted(function)) {
        copy_parts(
            lowering, class, special,
            variable_operand(lowering, clang_Cursor_getArgument(function, 0), function).value);
    } else {
        if (function.kind == CXCursor_Constructor) {
            construct_parts(lowering, class, function);
        }
        lower_body(lowering, function);
    }
    if (special == SPECIAL_DESTROY) {
        destroy_parts(lowering, class);
    }
    emit_at(lowering, function, (IrInstruction){.op = IR_RETURN});
    resolve_gotos(lowering);

    // longjmp can come back with a variable as it was at any point, which SSA form cannot say.
    vec_each (object, &lowering->body->objects) {
        (*object)->in_memory |= lowering->calls_setjmp;
    }
}

// C++ may run code to initialize a variable. That code is a function of its own.
static void lower_variable(Lowering *lowering, CXCursor declaration) {
    IrObject *variable = lowering->symbol;
    CXCursor initializer = clang_Cursor_getVarDeclInitializer(declaration);
    variable->is_volatile = is_volatile_variable(declaration);
    if (clang_Cursor_isNull(initializer)) {
        if (clang_getCursorLinkage(declaration) == CXLinkage_Internal) {
            lower_missing_initializer(lowering, variable);
        }
        return;
    }
    lower_initializer(lowering, variable, initializer);
    close_scope(lowering, NULL);
    destroy_at_exit(lowering, variable, declaration);
    bool calls = false;
    vec_each (instruction, &lowering->body->instructions) {
        calls |= instruction->op == IR_CALL || instruction->op == IR_VIRTUAL_CALL;
    }
    if (calls) {
        const char *id = arena_format(lowering->arena, "%s (initializer)", variable->id);
        lowering->symbol = symbols_named(lowering->symbols, id, IR_STORAGE_FUNCTION,
                                         lowering->types->any_function, variable->place);
        lowering->symbol->name = "(static initializer)";
        lowering->symbol->strength = variable->strength;
    }
}

void lower_definition(Symbols *symbols, Definition definition) {
    Arena scratch = {0};
    Lowering lowering = {.symbols = symbols,
                         .types = &symbols->types,
                         .arena = &symbols->unit->arena,
                         .scratch = &scratch,
                         .symbol = definition.symbol,
                         .body = ir_new_body(symbols->unit)};
    lowering.function = definition.cursor;
    lowering.statement = clang_getNullCursor();
    if (definition.special) {
        lower_special_member(&lowering, definition);
    } else if (definition.symbol->storage == IR_STORAGE_FUNCTION) {
        lower_function(&lowering, definition.cursor);
    } else {
        lower_variable(&lowering, definition.cursor);
    }
    ir_name_statements(symbols->unit, lowering.body);
    ir_build_ssa(symbols->unit, lowering.body);
    ir_mark_used(lowering.body);
    ir_name_values(lowering.body);
    lowering.symbol->body = lowering.body;

    map_free(&lowering.variables);
    map_free(&lowering.labels);
    interner_free(&lowering.ids);
    interner_free(&lowering.literal_texts);
    arena_free(&scratch);
}
