#include "clang/declarations/methods.h"

#include "clang/declarations/catalog.h"
#include "clang/declarations/classes.h"
#include "clang/declarations/library_types.h"
#include "clang/declarations/names.h"

#include <inttypes.h>
#include <string.h>

static const CursorVec *methods_of(Symbols *symbols, const Type *class) {
    return catalog_methods(symbols->types.catalog, class_declaration(class));
}

static void add_slots(Symbols *symbols, CXCursor method, StringVec *slots) {
    Arena *arena = &symbols->unit->arena;
    if (method.kind == CXCursor_Destructor) {
        vec_push(slots, DESTRUCTOR_SLOT);
        return;
    }
    CXCursor *overridden = NULL;
    unsigned count = 0;
    clang_getOverriddenCursors(clang_getCanonicalCursor(method), &overridden, &count);
    for (unsigned i = 0; i < count; i++) {
        add_slots(symbols, overridden[i], slots);
    }
    clang_disposeOverriddenCursors(overridden);
    if (count == 0) {
        vec_push(slots, name_with_overload(&symbols->types, method, name_qualified(arena, method)));
    }
}

const char *method_slot(Symbols *symbols, CXCursor method) {
    const IrObject *symbol = symbols_get(symbols, method);
    if (symbol->slots.count) {
        return symbol->slots.items[0];
    }
    StringVec slots = {0};
    add_slots(symbols, method, &slots);
    const char *slot = slots.items[0];
    vec_free(&slots);
    return slot;
}

void method_describe(Symbols *symbols, IrObject *symbol, CXCursor method) {
    symbol->method_of = &type_of(&symbols->types, clang_getCursorSemanticParent(method))->ir;
    symbol->builds = method.kind == CXCursor_Constructor || method.kind == CXCursor_Destructor;
    if (clang_CXXMethod_isVirtual(method) && symbol->slots.count == 0) {
        add_slots(symbols, method, &symbol->slots);
    }
}

Special method_special(CXCursor method) {
    if (method.kind == CXCursor_Destructor) {
        return SPECIAL_DESTROY;
    }
    if (clang_CXXConstructor_isCopyConstructor(method) ||
        clang_CXXConstructor_isMoveConstructor(method)) {
        return SPECIAL_COPY;
    }
    if (clang_CXXMethod_isCopyAssignmentOperator(method) ||
        clang_CXXMethod_isMoveAssignmentOperator(method)) {
        return SPECIAL_ASSIGN;
    }
    return clang_CXXConstructor_isDefaultConstructor(method) ? SPECIAL_CONSTRUCT : SPECIAL_NONE;
}

CXCursor field_initializer(CXCursor field) {
    if (field.kind != CXCursor_FieldDecl || clang_Cursor_isBitField(field)) {
        return clang_getNullCursor();
    }
    // An array's bound, and the arguments of a template or of decltype, are children too.
    CXCursor last = cursor_last_expression(field);
    CXType type = cursor_type(field);
    CXType given = cursor_type(last);
    bool is_reference = type.kind == CXType_LValueReference || type.kind == CXType_RValueReference;
    return !clang_Cursor_isNull(last) && (is_reference || given.kind == type.kind)
               ? last
               : clang_getNullCursor();
}

// Whether the class, or its template, has a body of the program's own for the special member.
static bool is_user_provided(Symbols *symbols, const Type *class, Special special) {
    Cursors written = catalog_written_members(symbols->types.catalog, class_declaration(class));
    for (size_t i = 0; i < written.count; i++) {
        CXCursor member = written.items[i];
        if (cursor_is_function(member) && method_special(member) == special &&
            !clang_CXXMethod_isDefaulted(member) && !clang_CXXMethod_isDeleted(member)) {
            return true;
        }
    }
    return false;
}

static bool find_trivial(Symbols *symbols, const Type *type, Special special) {
    if (type->library && type->library != LIBRARY_PARTS) {
        return type->library == LIBRARY_VIEW &&
               !library_is(type, "weak_ptr future shared_future enable_shared_from_this");
    }
    if (!type->library &&
        (is_user_provided(symbols, type, special) ||
         (special == SPECIAL_DESTROY ? method_has_virtual_destructor(symbols, type)
                                     : type->is_polymorphic))) {
        return false;
    }
    for (uint32_t i = 0; i < type->ir.member_count; i++) {
        if (!method_is_trivial(symbols, type_from_ir(type->ir.members[i].type), special) ||
            (special == SPECIAL_CONSTRUCT &&
             !clang_Cursor_isNull(field_initializer(type->fields[i])))) {
            return false;
        }
    }
    return true;
}

bool method_is_trivial(Symbols *symbols, const Type *type, Special special) {
    type = type_element(type);
    if (type->is_plain) {
        return true;
    }
    // A class that holds a container of itself is asked about again before it has an answer. It
    // may then be taken for not trivial, which costs only a call of a function that does nothing.
    Map *known = &symbols->types.catalog->trivial;
    uint64_t key = (uintptr_t)type | special;
    if (map_add(known, key)) {
        bool trivial = find_trivial(symbols, type, special);
        map_put(known, key, trivial);
    }
    return map_get(known, key, false);
}

bool method_has_virtual_destructor(Symbols *symbols, const Type *class) {
    if (!class->is_polymorphic) {
        return false;
    }
    Cursors written = catalog_written_members(symbols->types.catalog, class_declaration(class));
    for (size_t i = 0; i < written.count; i++) {
        if (written.items[i].kind == CXCursor_Destructor &&
            clang_CXXMethod_isVirtual(written.items[i])) {
            return true;
        }
    }
    for (uint32_t i = 0; i < class->ir.member_count; i++) {
        const IrMember *member = &class->ir.members[i];
        if (member->is_base && method_has_virtual_destructor(symbols, type_from_ir(member->type))) {
            return true;
        }
    }
    return false;
}

// A destructor gets the id that its declaration would give it, so that if another unit has the
// body of a template's destructor, the linker finds it.
static IrObject *synthesize(Symbols *symbols, const Type *class, Special special) {
    static const char *const marks[SPECIAL_KINDS] = {"", "#default", "#copy", "#assign", ""};
    Arena *arena = &symbols->unit->arena;
    CXCursor declaration = class_declaration(class);
    const char *scope = name_qualified(arena, declaration);
    const char *last = strrchr(scope, ':') ? strrchr(scope, ':') + 1 : scope;
    const char *name = arena_format(arena, "%s::%s%s", scope, special == SPECIAL_DESTROY ? "~" : "",
                                    special == SPECIAL_ASSIGN ? "operator=" : last);
    const char *id =
        arena_format(arena, "%s~%06" PRIx64 "%s", name, class->shape >> 40, marks[special]);
    IrObject *symbol = symbols_named(symbols, id, IR_STORAGE_FUNCTION, symbols->types.any_function,
                                     symbols_place(symbols, declaration));
    if (symbol->name) {
        return symbol;
    }
    symbol->name = name;
    symbol->method_of = &class->ir;
    symbol->builds = special != SPECIAL_ASSIGN;
    if (special == SPECIAL_DESTROY && method_has_virtual_destructor(symbols, class)) {
        vec_push(&symbol->slots, DESTRUCTOR_SLOT);
    }
    if (special != SPECIAL_DESTROY || !is_user_provided(symbols, class, special)) {
        symbol->strength = class->lacks_base ? IR_INLINE : IR_WEAK; // the fuller one is linked
        vec_push(&symbols->pending, (Definition){symbol, declaration, special});
    }
    return symbol;
}

Callee method_find_special(Symbols *symbols, const Type *class, Special special, int index) {
    int count = 0;
    vec_each (method, methods_of(symbols, class)) {
        if (method_special(*method) == special && !clang_CXXMethod_isDeleted(*method) &&
            !clang_CXXMethod_isDefaulted(*method) && count++ == index) {
            return callee_of(symbols, *method);
        }
    }
    return (Callee){index == 0 ? synthesize(symbols, class, special) : NULL, clang_getNullCursor()};
}

void method_require_virtuals(Symbols *symbols, const Type *class) {
    if (class->library || !map_add(&symbols->types.catalog->known_vtables, (uintptr_t)class)) {
        return;
    }
    vec_each (method, methods_of(symbols, class)) {
        if (clang_CXXMethod_isVirtual(*method) && method->kind != CXCursor_Destructor) {
            symbols_get(symbols, *method);
        }
    }
    if (method_has_virtual_destructor(symbols, class)) {
        method_find_special(symbols, class, SPECIAL_DESTROY, 0);
    }
    for (uint32_t i = 0; i < class->ir.member_count; i++) {
        if (class->ir.members[i].is_base) {
            method_require_virtuals(symbols, type_from_ir(class->ir.members[i].type));
        }
    }
}

CXCursor method_find(Symbols *symbols, const Type *class, const char *name, int parameters) {
    if (class->ir.kind != IR_TYPE_RECORD) {
        return clang_getNullCursor();
    }
    vec_each (method, methods_of(symbols, class)) {
        if (cursor_is_named(*method, name) && !clang_CXXMethod_isDeleted(*method) &&
            (parameters < 0 || clang_Cursor_getNumArguments(*method) == parameters)) {
            return *method;
        }
    }
    CXCursor found = clang_getNullCursor();
    for (uint32_t i = 0; i < class->ir.member_count && clang_Cursor_isNull(found); i++) {
        if (class->ir.members[i].is_base) {
            found = method_find(symbols, type_from_ir(class->ir.members[i].type), name, parameters);
        }
    }
    return found;
}
