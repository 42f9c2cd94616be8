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
    Cursors fields;   // of the closure
    bool shares_rest; // the statics and constants, which need no capture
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

// The object holds the address of what it captures by reference, and the pointers that it copies.
static void adopt(Capturing *capturing, CXCursor declaration, CXCursor mention, bool copies) {
    Lowering *lowering = capturing->lowering;
    Operand original = variable_operand(lowering, declaration, mention);
    if (!copies || original.type->ir.kind == IR_TYPE_POINTER) {
        Operand pointer =
            copies ? read_operand(lowering, original) : address_of(lowering, original);
        emit_event(lowering, mention, "adopt", capturing->object, pointer.value);
    }
}

// A capture's field stands where the list names the variable, or else where the body first uses it.
static const Type *field_type_at(const Capturing *capturing, CXCursor mention) {
    for (size_t i = 0; i < capturing->fields.count; i++) {
        if (at_same_place(capturing->fields.items[i], mention)) {
            return type_of(capturing->lowering->types, capturing->fields.items[i]);
        }
    }
    return NULL;
}

static void capture(Capturing *capturing, CXCursor declaration, CXCursor mention, bool copies) {
    Lowering *lowering = capturing->lowering;
    bool is_declared_here =
        mention.kind == CXCursor_VariableRef && at_same_place(mention, declaration);
    if (is_declared_here) {
        lower_declaration(lowering, declaration); // [name = value]
    }
    IrObject *variable = find_variable(lowering, declaration);
    if (variable) {
        adopt(capturing, declaration, mention, copies);
        bool needs_copy = copies && !is_declared_here;
        record_capture(capturing, declaration,
                       needs_copy ? copy_variable(capturing, declaration, mention) : variable);
    }
}

static enum CXChildVisitResult visit_mention(CXCursor cursor, CXCursor parent, CXClientData data) {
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
    const Type *field = field_type_at(capturing, cursor);
    if (field) {
        capture(capturing, declaration, cursor, !field->ir.is_reference);
    } else if (capturing->shares_rest && find_variable(lowering, declaration)) {
        record_capture(capturing, declaration, find_variable(lowering, declaration));
    }
    return CXChildVisit_Recurse;
}

// Between the names in the list and the body, libclang shows pieces of the captures' initializers.
static void capture_variables(Capturing *capturing, CXCursor lambda) {
    Arena *scratch = capturing->lowering->scratch;
    Cursors parts = cursor_children(scratch, lambda);
    capturing->fields = cursor_fields(scratch, capturing->object.type->clang);
    for (size_t i = 0; i < parts.count && parts.items[i].kind == CXCursor_VariableRef; i++) {
        visit_mention(parts.items[i], lambda, capturing);
    }
    CXCursor body = parts.items[parts.count - 1];
    clang_visitChildren(body, visit_mention, capturing);
    capturing->shares_rest = true;
    clang_visitChildren(body, visit_mention, capturing);
}

Operand lower_lambda(Lowering *lowering, CXCursor lambda) {
    const Type *type = type_of(lowering->types, lambda);
    Capturing capturing = {.lowering = lowering, .closure = class_declaration(type)};
    capturing.object = new_temporary_object(lowering, type, lambda);
    Operand object = this_object(lowering, lambda);
    if (object.value) {
        Operand pointer = address_of(lowering, object);
        IrObject *variable = new_local(lowering, "this", IR_STORAGE_STACK, pointer.type, lambda);
        record_capture(&capturing, clang_getNullCursor(), variable);
        write_operand(lowering, object_operand(lowering, variable, lambda), pointer);
    }
    capture_variables(&capturing, lambda);

    // The body is part of the program even if nothing is seen to call it.
    vec_each (method, catalog_methods(lowering->types->catalog, capturing.closure)) {
        if (cursor_is_named(*method, "operator()")) {
            symbols_get(lowering->symbols, *method);
        }
    }
    return capturing.object;
}
