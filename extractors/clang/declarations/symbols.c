#include "clang/declarations/symbols.h"

#include "base/path.h"
#include "clang/api/attributes.h"
#include "clang/declarations/methods.h"
#include "clang/declarations/names.h"

#include <string.h>

static Place find_place(Symbols *symbols, CXSourceLocation location) {
    CXFile file = NULL;
    Place place = {.file = symbols->main_file};
    clang_getExpansionLocation(location, &file, &place.line, &place.column, NULL);
    if (!file) {
        return place;
    }
    place.file = map_get_pointer(&symbols->files, (uintptr_t)file);
    if (!place.file) {
        Arena *arena = &symbols->unit->arena;
        const char *path = path_resolve(arena, take_string(arena, clang_getFileName(file)));
        place.file = path_relative(path, symbols->root);
        map_put(&symbols->files, (uintptr_t)file, (uintptr_t)place.file);
    }
    return place;
}

Place symbols_place(Symbols *symbols, CXCursor cursor) {
    return find_place(symbols, clang_getCursorLocation(cursor));
}

Place symbols_end_place(Symbols *symbols, CXCursor cursor) {
    Place place = find_place(symbols, clang_getRangeEnd(clang_getCursorExtent(cursor)));
    place.column -= place.column > 1;
    return place;
}

IrObject *symbols_new_object(Symbols *symbols, IrStorage storage, const Type *type, Place place) {
    IrObject *object = arena_new(&symbols->unit->arena, IrObject);
    object->storage = storage;
    object->type = &type->ir;
    object->place = place;
    object->number = ++symbols->object_count;
    return object;
}

bool is_constant_variable(CXCursor declaration) {
    return clang_isConstQualifiedType(cursor_type(declaration));
}

// The declaration that says the most: the definition, or else the latest.
static CXCursor best_declaration(Symbols *symbols, CXCursor declaration, uint64_t identity) {
    CXCursor definition = clang_getCursorDefinition(declaration);
    if (!clang_Cursor_isNull(definition)) {
        return definition;
    }
    const uint64_t *latest = map_find(&symbols->latest, identity);
    return latest ? symbols->declarations.items[*latest] : declaration;
}

static IrStrength strength_of(Symbols *symbols, CXCursor best) {
    bool in_cxx = symbols->types.catalog != NULL;
    if (!clang_isCursorDefinition(best)) {
        bool tentative = !in_cxx && best.kind == CXCursor_VarDecl &&
                         !clang_Cursor_hasVarDeclExternalStorage(best);
        return tentative ? IR_TENTATIVE : IR_DECLARED;
    }
    if (in_cxx && name_is_standard(best)) {
        return IR_DECLARED;
    }
    if (in_cxx && name_is_instantiated(best)) {
        return IR_INLINE;
    }
    if (clang_Cursor_isFunctionInlined(best) && !cursor_is_internal(best)) {
        // The C library's inline versions of its functions say less than the models do.
        return cursor_in_system_header(best) && name_is_global(best) ? IR_DECLARED : IR_INLINE;
    }
    return cursor_has_attribute(&symbols->unit->arena, best, "weak") ? IR_WEAK : IR_STRONG;
}

// __builtin_memcpy and __builtin___memcpy_chk are both memcpy.
static const char *library_name(Arena *arena, const char *name) {
    if (!starts_with(name, "__builtin_")) {
        return name;
    }
    name += strlen("__builtin_");
    if (starts_with(name, "__") && ends_with(name, "_chk") && strlen(name) > strlen("___chk")) {
        return arena_substring(arena, name + 2, strlen(name) - strlen("___chk"));
    }
    return name;
}

static const char *linkage_name(Arena *arena, CXCursor declaration, const char *name) {
    if (clang_Cursor_hasAttrs(declaration)) {
        Cursors children = cursor_children(arena, declaration);
        for (size_t i = 0; i < children.count; i++) {
            if (children.items[i].kind == CXCursor_AsmLabelAttr) {
                return cursor_name(arena, children.items[i]);
            }
        }
    }
    return name;
}

// What a static function or constant in a header does is the same for all who include it, so the
// header names it. A static variable there is another variable in each unit.
static const char *symbol_id(Symbols *symbols, const IrObject *symbol, CXCursor best) {
    Arena *arena = &symbols->unit->arena;
    const char *id =
        cursor_is_internal(best) ? symbol->name : linkage_name(arena, best, symbol->name);
    if (symbols->types.catalog && id == symbol->name) {
        id = name_with_overload(&symbols->types, best, id);
    }
    const char *file = symbol->read_only ? symbol->place.file : symbols->main_file;
    return cursor_is_internal(best) ? arena_format(arena, "%s:%s", file, id) : id;
}

static IrParameter describe_parameter(Types *types, CXType written) {
    const Type *pointee = type_pointee(types, type_decay(types, type_from_clang(types, written)));
    CXType canonical = clang_getCanonicalType(written);
    CXType target = clang_getPointeeType(canonical);
    target = target.kind == CXType_Invalid ? canonical : target;
    return (IrParameter){pointee ? &pointee->ir : NULL, clang_isConstQualifiedType(target)};
}

static bool never_returns(Arena *arena, CXCursor function) {
    // GNU's attribute belongs to the type, where only the spelling shows it.
    CXType type = cursor_type(function);
    const char *spelling = take_string(arena, clang_getTypeSpelling(type));
    return (ends_with(spelling, "__attribute__((noreturn))") &&
            clang_getResultType(type).kind != CXType_Pointer) ||
           cursor_has_attribute(arena, function, "noreturn");
}

static void describe_function(Symbols *symbols, IrObject *symbol, CXCursor best) {
    Arena *arena = &symbols->unit->arena;
    Types *types = &symbols->types;
    CXType type = clang_getCursorType(best);
    const Type *result = type_pointee(types, type_from_clang(types, clang_getResultType(type)));
    symbol->result_pointee = result ? &result->ir : NULL;
    symbol->attributes |= cursor_has_attribute(arena, best, "malloc") ? IR_MALLOC : 0;
    symbol->attributes |= cursor_has_attribute(arena, best, "alloc_size") ? IR_ALLOC_SIZE : 0;
    symbol->attributes |= never_returns(arena, best) ? IR_NORETURN : 0;
    symbol->attributes |= cursor_in_system_header(best) ? IR_SYSTEM : 0;
    for (int i = 0; symbol->strength == IR_DECLARED && i < clang_getNumArgTypes(type); i++) {
        vec_push(&symbol->parameters, describe_parameter(types, clang_getArgType(type, i)));
    }
}

static void resolve_alias(Symbols *symbols, IrObject *symbol, CXCursor best) {
    Arena *arena = &symbols->unit->arena;
    const char *target = cursor_attribute_argument(arena, best, "alias");
    if (target) {
        symbol->strength = cursor_has_attribute(arena, best, "weak") ? IR_WEAK : IR_STRONG;
        symbol->alias_of = symbols_find(symbols, target);
    }
}

IrObject *symbols_named(Symbols *symbols, const char *id, IrStorage storage, const Type *type,
                        Place place) {
    uint32_t index = interner_add_string(&symbols->ids, id);
    if (index == symbols->by_id.count) {
        IrObject *symbol = symbols_new_object(symbols, storage, type, place);
        symbol->id = interner_text(&symbols->ids, index);
        symbol->is_symbol = symbol->in_memory = true;
        symbol->read_only = storage == IR_STORAGE_FUNCTION;
        vec_push(&symbols->by_id, symbol);
        vec_push(&symbols->unit->symbols, symbol);
    }
    return symbols->by_id.items[index];
}

// Names the symbol. Declarations with one id are one symbol, but two definitions are never one:
// C++ has no names to tell apart all that is local to a unit, so those get a number.
static IrObject *find_or_add(Symbols *symbols, CXCursor best, IrStrength strength) {
    Arena *arena = &symbols->unit->arena;
    bool is_function = cursor_is_function(best);
    const Type *type = type_of(&symbols->types, best);
    const char *spelled =
        symbols->types.catalog ? name_qualified(arena, best) : cursor_name(arena, best);
    IrObject draft = {.name = library_name(arena, spelled),
                      .place = symbols_place(symbols, best),
                      .read_only = is_function || (is_constant_variable(best) && type->is_plain)};
    const char *id = symbol_id(symbols, &draft, best);
    IrStorage storage = is_function ? IR_STORAGE_FUNCTION : IR_STORAGE_STATIC;
    IrObject *symbol = symbols_named(symbols, id, storage, type, draft.place);
    for (unsigned number = 2; strength != IR_DECLARED && symbol->strength != IR_DECLARED;
         number++) {
        symbol = symbols_named(symbols, arena_format(arena, "%s#%u", id, number), storage, type,
                               draft.place);
    }
    if (symbol->name && strength == IR_DECLARED) {
        return symbol;
    }
    symbol->name = draft.name;
    symbol->place = draft.place;
    symbol->read_only = draft.read_only;
    symbol->strength = strength;
    symbol->attributes = draft.name != spelled ? IR_BUILTIN : 0;
    symbol->parameters.count = 0;
    if (is_function && symbols->types.catalog && name_is_standard(best)) {
        symbol->attributes = IR_STANDARD | (never_returns(arena, best) ? IR_NORETURN : 0);
        symbol->type = &symbols->types.any_function->ir;
    } else if (is_function) {
        describe_function(symbols, symbol, best);
    }
    return symbol;
}

IrObject *symbols_get(Symbols *symbols, CXCursor declaration) {
    uint64_t identity = cursor_identity(clang_getCanonicalCursor(declaration));
    IrObject *symbol = map_get_pointer(&symbols->by_declaration, identity);
    if (symbol) {
        return symbol;
    }
    CXCursor best = best_declaration(symbols, declaration, identity);
    // A lambda's captures are known once the function around it is lowered, so that goes first.
    CXCursor class = clang_getCursorSemanticParent(best);
    if (name_is_closure(class) && cursor_is_function(clang_getCursorSemanticParent(class))) {
        symbols_get(symbols, clang_getCursorSemanticParent(class));
    }
    IrStrength strength = strength_of(symbols, best);
    symbol = find_or_add(symbols, best, strength);
    map_put(&symbols->by_declaration, identity, (uintptr_t)symbol);
    if (cursor_is_method(best) && !(symbol->attributes & IR_STANDARD)) {
        method_describe(symbols, symbol, best);
    }
    if (best.kind == CXCursor_VarDecl) {
        symbol->section = cursor_attribute_argument(&symbols->unit->arena, best, "section");
    }
    resolve_alias(symbols, symbol, best);
    if (strength != IR_DECLARED && !symbol->alias_of) {
        vec_push(&symbols->pending, (Definition){symbol, best, SPECIAL_NONE});
    }
    return symbol;
}

IrObject *symbols_find(Symbols *symbols, const char *name) {
    // Few units need names, so the index is made on first use.
    if (symbols->declaration_for.count == 0) {
        for (uint32_t i = 0; i < symbols->declarations.count; i++) {
            const char *declared =
                cursor_name(&symbols->unit->arena, symbols->declarations.items[i]);
            if (interner_add_string(&symbols->names, declared) == symbols->declaration_for.count) {
                vec_push(&symbols->declaration_for, i);
            }
        }
    }
    uint32_t id = interner_find(&symbols->names, name, strlen(name));
    return id < symbols->declaration_for.count
               ? symbols_get(symbols,
                             symbols->declarations.items[symbols->declaration_for.items[id]])
               : NULL;
}
