// A closure object holds nothing. What a lambda captures is a variable that its body names
// directly: the enclosing function's own if it is captured by reference, and otherwise a copy that
// belongs to the lambda expression. All calls of a function share its variables anyway, so this
// loses no precision. For lifetimes, the object adopts the pointers that a real one would hold.
#include "clang/lower/lifetime.h"

#include <xxhash.h>

typedef struct Capturing {
    Lowering *lowering;
    CXCursor closure;
    Operand object;
    Cursors fields;
    bool copies_by_default;
} Capturing;

static uint64_t capture_key(CXCursor closure, CXCursor declaration) {
    uint64_t parts[] = {cursor_identity(closure),
                        clang_Cursor_isNull(declaration) ? 0 : cursor_identity(declaration)};
    return XXH3_64bits(parts, sizeof parts) >> 1;
}

IrObject *find_capture(Lowering *lowering, CXCursor declaration) {
    CXCursor closure = clang_getCursorSemanticParent(lowering->function);
    return in_cxx(lowering) ? map_get_pointer(&lowering->types->catalog->captures,
                                              capture_key(closure, declaration))
                            : NULL;
}

// Makes a local variable a symbol, so that another function's facts can name it.
static IrObject *share(Lowering *lowering, IrObject *variable) {
    if (!variable->is_symbol) {
        variable->id = arena_format(lowering->arena, "%s::%s", lowering->symbol->id, variable->id);
        variable->is_symbol = variable->in_memory = true;
        variable->strength = IR_TENTATIVE;
        variable->owner = lowering->symbol;
        vec_push(&lowering->symbols->unit->symbols, variable);
    }
    return variable;
}

static void record_capture(Capturing *capturing, CXCursor declaration, IrObject *variable) {
    Lowering *lowering = capturing->lowering;
    map_put(&lowering->types->catalog->captures, capture_key(capturing->closure, declaration),
            (uintptr_t)share(lowering, variable));
}

static bool at_same_place(CXCursor one, CXCursor other) {
    return clang_equalLocations(clang_getCursorLocation(one), clang_getCursorLocation(other));
}

// A closure's field for a variable in the list stands where the variable does.
static bool is_copied(const Capturing *capturing, CXCursor mention) {
    for (size_t i = 0; i < capturing->fields.count; i++) {
        CXCursor field = capturing->fields.items[i];
        if (at_same_place(field, mention)) {
            return !type_of(capturing->lowering->types, field)->ir.is_reference;
        }
    }
    return mention.kind == CXCursor_DeclRefExpr && capturing->copies_by_default;
}

static IrObject *copy_variable(Capturing *capturing, CXCursor declaration, CXCursor mention) {
    Lowering *lowering = capturing->lowering;
    Operand original = variable_operand(lowering, declaration, mention);
    IrObject *copy = new_local(lowering, cursor_name(lowering->arena, declaration),
                               IR_STORAGE_STACK, original.type, mention);
    Operand object = memory_operand(original.type, ir_address(lowering->body, copy), mention);
    mark_complete(lowering, object);
    run_special(lowering, SPECIAL_COPY, object, original);
    destroy(lowering, object);
    return copy;
}

static void adopt_capture(Capturing *capturing, CXCursor declaration, CXCursor mention) {
    Lowering *lowering = capturing->lowering;
    Operand original = variable_operand(lowering, declaration, mention);
    bool copies = is_copied(capturing, mention);
    if (!copies || original.type->ir.kind == IR_TYPE_POINTER) {
        Operand pointer =
            copies ? read_operand(lowering, original) : address_of(lowering, original);
        emit_event(lowering, mention, "adopt", capturing->object, pointer.value);
    }
}

static enum CXChildVisitResult capture_mention(CXCursor cursor, CXCursor parent,
                                               CXClientData data) {
    (void)parent;
    Capturing *capturing = data;
    Lowering *lowering = capturing->lowering;
    if (cursor.kind != CXCursor_DeclRefExpr && cursor.kind != CXCursor_VariableRef) {
        return CXChildVisit_Recurse;
    }
    CXCursor declaration = clang_getCursorReferenced(cursor);
    if (!clang_isDeclaration(declaration.kind) ||
        map_find(&lowering->types->catalog->captures,
                 capture_key(capturing->closure, declaration))) {
        return CXChildVisit_Recurse;
    }
    IrObject *variable = find_variable(lowering, declaration);
    if (variable) {
        adopt_capture(capturing, declaration, cursor);
    }
    if (!variable && cursor.kind == CXCursor_VariableRef && at_same_place(cursor, declaration)) {
        lower_declaration(lowering, declaration); // [name = value]
        variable = find_variable(lowering, declaration);
    } else if (variable && is_copied(capturing, cursor)) {
        variable = copy_variable(capturing, declaration, cursor);
    }
    if (variable) {
        record_capture(capturing, declaration, variable);
    }
    return CXChildVisit_Recurse;
}

Operand lower_lambda(Lowering *lowering, CXCursor lambda) {
    const Type *type = type_of(lowering->types, lambda);
    Capturing capturing = {.lowering = lowering, .closure = class_declaration(type)};
    capturing.object = new_temporary_object(lowering, type, lambda);
    capturing.copies_by_default = starts_with(cursor_source(lambda), "[=");
    capturing.fields = cursor_fields(lowering->scratch, type->clang);
    Operand object = this_object(lowering, lambda);
    if (object.value) {
        Operand pointer = address_of(lowering, object);
        IrObject *variable = new_local(lowering, "this", IR_STORAGE_STACK, pointer.type, lambda);
        record_capture(&capturing, clang_getNullCursor(), variable);
        write_operand(lowering, object_operand(lowering, variable, lambda), pointer);
    }
    clang_visitChildren(lambda, capture_mention, &capturing);

    // The body is part of the program even if nothing is seen to call it.
    vec_each (method, catalog_methods(lowering->types->catalog, capturing.closure)) {
        if (cursor_is_named(*method, "operator()")) {
            symbols_get(lowering->symbols, *method);
        }
    }
    return capturing.object;
}
