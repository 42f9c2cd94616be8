#include "clang/api/attributes.h"
#include "clang/lower/cxx.h"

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
    return (Operand){OPERAND_VARIABLE, type, 0, variable, source, NULL};
}

static IrObject *declare_variable(Lowering *lowering, CXCursor declaration, IrStorage storage,
                                  const Type *type) {
    const char *name = cursor_name(lowering->arena, declaration);
    IrObject *variable =
        new_local(lowering, *name ? name : "(unnamed)", storage, type, declaration);
    variable->name = *name && !word_in(name, "__range* __begin*") ? name : NULL;
    map_put(&lowering->variables, cursor_identity(declaration), (uintptr_t)variable);
    return variable;
}

bool is_volatile_variable(CXCursor declaration) {
    return clang_isVolatileQualifiedType(cursor_type(declaration));
}

// The library runs the destructor of a static object when the program ends.
void destroy_at_exit(Lowering *lowering, IrObject *variable, CXCursor declaration) {
    if (!type_from_ir(variable->type)->is_plain) {
        lowering->calls_back++;
        destroy(lowering, object_operand(lowering, variable, declaration));
        lowering->calls_back--;
    }
}

// A reference keeps the temporary that it is bound to alive, also as a member in braces, but not
// one that a call has handed back. The variable has just been initialized.
static bool keeps_temporaries(const Lowering *lowering, const Type *type, CXCursor initializer) {
    const IrBody *body = lowering->body;
    if (!type->ir.is_reference) {
        bool has_reference = false;
        for (uint32_t i = 0; i < type->ir.member_count; i++) {
            has_reference |= type->ir.members[i].type->is_reference;
        }
        return has_reference && cursor_unwrap(initializer).kind == CXCursor_InitListExpr;
    }
    IrValue last = (IrValue)body->instructions.count - 1;
    while (last && ir_at(body, last)->op != IR_SET) {
        last--;
    }
    const IrInstruction *bound = ir_at(body, ir_base_pointer(body, ir_at(body, last)->a));
    bool is_call = bound->op == IR_CALL || bound->op == IR_VIRTUAL_CALL;
    return bound->op != IR_EVENT &&
           !(is_call &&
             clang_getCursorResultType(clang_getCursorReferenced(cursor_unwrap(initializer)))
                     .kind == CXType_LValueReference);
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
    variable->section =
        is_static ? cursor_attribute_argument(lowering->arena, declaration, "section") : NULL;
    variable->read_only = is_static && type->is_plain && is_constant_variable(declaration);
    CXCursor initializer = clang_Cursor_getVarDeclInitializer(declaration);
    const Scope *outer = lowering->scope;
    if (!is_static) {
        start_life(lowering, variable);
    }
    variable->is_volatile = is_volatile_variable(declaration);
    if (!clang_Cursor_isNull(initializer)) {
        lower_initializer(lowering, variable, initializer);
    } else if (is_static) {
        lower_missing_initializer(lowering, variable);
    } else if (type->ir.kind == IR_TYPE_ARRAY && type->ir.size == 0) {
        lower_each(lowering, cursor_children(lowering->scratch, declaration)); // its bounds
    }
    if (!keeps_temporaries(lowering, type, initializer)) {
        close_scope(lowering, outer);
    }
    if (is_static) {
        destroy_at_exit(lowering, variable, declaration);
    } else {
        const char *cleanup = cursor_attribute_argument(lowering->scratch, declaration, "cleanup");
        enter_scope(lowering, variable, cleanup ? symbols_find(lowering->symbols, cleanup) : NULL,
                    declaration);
    }
}

void declare_alias(Lowering *lowering, CXCursor declaration, Operand operand) {
    bool is_c_struct = operand.type->ir.kind == IR_TYPE_RECORD && operand.type->is_plain &&
                       declaration.kind == CXCursor_ParmDecl;
    if (operand.kind != OPERAND_VALUE && !is_c_struct) {
        operand = bind_reference(lowering, operand, operand.type);
    }
    IrObject *variable = declare_variable(lowering, declaration, IR_STORAGE_STACK, operand.type);
    write_operand(lowering, object_operand(lowering, variable, declaration), operand);
}

IrObject *find_variable(Lowering *lowering, CXCursor declaration) {
    IrObject *variable = map_get_pointer(&lowering->variables, cursor_identity(declaration));
    return variable ? variable : find_capture(lowering, declaration);
}

Operand variable_operand(Lowering *lowering, CXCursor declaration, CXCursor source) {
    IrObject *variable = find_variable(lowering, declaration);
    bool is_local = declaration.kind == CXCursor_ParmDecl ||
                    (declaration.kind == CXCursor_VarDecl &&
                     clang_getCursorLinkage(declaration) == CXLinkage_NoLinkage);
    if (!variable && is_local) {
        // libclang does not show some of C++'s declarations where they stand.
        lower_declaration(lowering, declaration);
        variable = find_variable(lowering, declaration);
    }
    variable = variable ? variable : symbols_get(lowering->symbols, declaration);
    return follow_reference(lowering, object_operand(lowering, variable, source));
}
