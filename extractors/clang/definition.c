#include "clang/lower.h"

#include <string.h>

// How much of a string literal goes into its name.
enum {
    LITERAL_NAME_LENGTH = 32
};

IrValue emit(Lowering *lowering, IrInstruction instruction) {
    instruction.block = lowering->block;
    return ir_add(lowering->body, instruction);
}

IrValue emit_at(Lowering *lowering, CXCursor source, IrInstruction instruction) {
    instruction.place = symbols_place(lowering->symbols, source);
    return emit(lowering, instruction);
}

IrObject *new_local(Lowering *lowering, const char *id, IrStorage storage, const Type *type,
                    CXCursor source) {
    Symbols *symbols = lowering->symbols;
    IrObject *object = symbols_new_object(symbols, storage, type, symbols_place(symbols, source));
    uint32_t index = interner_add_string(&lowering->ids, id);
    vec_resize(&lowering->id_uses, interner_count(&lowering->ids));
    uint32_t uses = ++lowering->id_uses.items[index];
    object->id = uses == 1 ? id : arena_format(lowering->arena, "%s#%u", id, uses);
    vec_push(&lowering->body->objects, object);
    return object;
}

Operand new_temporary(Lowering *lowering, const Type *type, CXCursor source) {
    IrObject *variable = symbols_new_object(lowering->symbols, IR_STORAGE_STACK, type, (Place){0});
    return (Operand){OPERAND_VARIABLE, type, 0, variable, source};
}

// Equal literals in one definition are one object, as they may be at run time.
Operand lower_string_literal(Lowering *lowering, CXCursor literal) {
    const char *text = cursor_name(lowering->arena, literal);
    uint32_t index = interner_add_string(&lowering->literal_texts, text);
    if (index == lowering->literals.count) {
        if (strlen(text) > LITERAL_NAME_LENGTH + strlen("...\"")) {
            text = arena_format(lowering->arena, "%.*s...\"", LITERAL_NAME_LENGTH, text);
        }
        IrObject *object = new_local(lowering, text, IR_STORAGE_LITERAL,
                                     type_of(lowering->types, literal), literal);
        object->name = text;
        object->read_only = true;
        vec_push(&lowering->literals, object);
    }
    return object_operand(lowering, lowering->literals.items[index], literal);
}

static IrObject *declare_variable(Lowering *lowering, CXCursor declaration, IrStorage storage,
                                  const Type *type) {
    const char *name = cursor_name(lowering->arena, declaration);
    IrObject *variable =
        new_local(lowering, *name ? name : "(unnamed)", storage, type, declaration);
    variable->name = *name ? name : NULL;
    map_put(&lowering->variables, cursor_identity(declaration), (uintptr_t)variable);
    return variable;
}

static void lower_array_bounds(Lowering *lowering, CXCursor declaration) {
    Cursors children = cursor_children(lowering->scratch, declaration);
    for (size_t i = 0; i < children.count; i++) {
        lower_statement(lowering, children.items[i]);
    }
}

void lower_declaration(Lowering *lowering, CXCursor declaration) {
    if (clang_Cursor_hasVarDeclExternalStorage(declaration)) {
        return;
    }
    bool is_static = clang_Cursor_hasVarDeclGlobalStorage(declaration);
    const Type *type = type_of(lowering->types, declaration);
    IrObject *variable = declare_variable(lowering, declaration,
                                          is_static ? IR_STORAGE_STATIC : IR_STORAGE_STACK, type);
    variable->in_memory = is_static;
    variable->read_only = is_static && is_constant_variable(declaration);
    CXCursor initializer = clang_Cursor_getVarDeclInitializer(declaration);
    if (!clang_Cursor_isNull(initializer)) {
        lower_initializer(lowering, variable, initializer);
    } else if (type->ir.kind == IR_TYPE_ARRAY && type->ir.size == 0) {
        lower_array_bounds(lowering, declaration);
    }
    if (!is_static) {
        const char *cleanup = cursor_attribute_argument(lowering->scratch, declaration, "cleanup");
        enter_scope(lowering, variable, cleanup ? symbols_find(lowering->symbols, cleanup) : NULL);
    }
}

static void receive_parameters(Lowering *lowering, CXCursor function) {
    int count = clang_Cursor_getNumArguments(function);
    for (int i = 0; i < count; i++) {
        CXCursor declaration = clang_Cursor_getArgument(function, (unsigned)i);
        const Type *type = type_decay(lowering->types, type_of(lowering->types, declaration));
        IrObject *variable = declare_variable(lowering, declaration, IR_STORAGE_STACK, type);
        IrInstruction parameter = {
            .op = IR_PARAMETER, .number = i, .type = pointee_of(lowering, type), .from = &type->ir};
        Operand argument = value_operand(type, emit(lowering, parameter), declaration);
        write_operand(lowering, object_operand(lowering, variable, declaration), argument);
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

static void lower_function(Lowering *lowering, CXCursor function) {
    receive_parameters(lowering, function);
    Cursors children = cursor_children(lowering->scratch, function);
    for (size_t i = 0; i < children.count; i++) {
        if (children.items[i].kind == CXCursor_CompoundStmt) {
            lower_statement(lowering, children.items[i]);
        }
    }
    emit_at(lowering, function, (IrInstruction){.op = IR_RETURN});
    resolve_gotos(lowering);

    // longjmp can come back with a variable as it was at any point, which SSA form cannot say.
    vec_each (object, &lowering->body->objects) {
        (*object)->in_memory |= lowering->calls_setjmp;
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
    if (definition.symbol->storage == IR_STORAGE_FUNCTION) {
        lower_function(&lowering, definition.cursor);
    } else {
        CXCursor initializer = clang_Cursor_getVarDeclInitializer(definition.cursor);
        if (!clang_Cursor_isNull(initializer)) {
            lower_initializer(&lowering, definition.symbol, initializer);
        }
    }
    ir_build_ssa(symbols->unit, lowering.body);
    ir_mark_used(lowering.body);
    definition.symbol->body = lowering.body;

    map_free(&lowering.variables);
    map_free(&lowering.labels);
    interner_free(&lowering.ids);
    interner_free(&lowering.literal_texts);
    arena_free(&scratch);
}
