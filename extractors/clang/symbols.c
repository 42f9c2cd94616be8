#include "clang/symbols.h"

#include "base/path.h"

#include <string.h>

Place symbols_place(Symbols *symbols, CXCursor cursor) {
    CXSourceLocation location = clang_getCursorLocation(cursor);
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

IrObject *symbols_new_object(Symbols *symbols, IrStorage storage, const Type *type, Place place) {
    IrObject *object = arena_new(&symbols->unit->arena, IrObject);
    object->storage = storage;
    object->type = &type->ir;
    object->place = place;
    object->number = ++symbols->object_count;
    return object;
}

bool is_constant_variable(CXCursor declaration) {
    return clang_isConstQualifiedType(clang_getCanonicalType(clang_getCursorType(declaration)));
}

static bool in_system_header(CXCursor cursor) {
    return clang_Location_isInSystemHeader(clang_getCursorLocation(cursor));
}

static bool is_static(CXCursor declaration) {
    return clang_getCursorLinkage(declaration) == CXLinkage_Internal;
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

static IrStrength strength_of(Arena *arena, CXCursor best) {
    if (!clang_isCursorDefinition(best)) {
        bool tentative =
            best.kind == CXCursor_VarDecl && !clang_Cursor_hasVarDeclExternalStorage(best);
        return tentative ? IR_TENTATIVE : IR_DECLARED;
    }
    if (clang_Cursor_isFunctionInlined(best) && !is_static(best)) {
        // The C library's inline versions of its functions say less than the models do.
        return in_system_header(best) ? IR_DECLARED : IR_INLINE;
    }
    return cursor_has_attribute(arena, best, "weak") ? IR_WEAK : IR_STRONG;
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
    if (!is_static(best)) {
        return linkage_name(arena, best, symbol->name);
    }
    const char *file = symbol->read_only ? symbol->place.file : symbols->main_file;
    return arena_format(arena, "%s:%s", file, symbol->name);
}

static IrParameter describe_parameter(Types *types, CXType written) {
    const Type *pointee = type_pointee(types, type_decay(types, type_from_clang(types, written)));
    CXType canonical = clang_getCanonicalType(written);
    CXType target = canonical.kind == CXType_Pointer ? clang_getPointeeType(canonical) : canonical;
    return (IrParameter){pointee ? &pointee->ir : NULL, clang_isConstQualifiedType(target)};
}

static bool never_returns(Arena *arena, CXCursor function) {
    // GNU's attribute belongs to the type, where only the spelling shows it.
    CXType type = clang_getCanonicalType(clang_getCursorType(function));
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
    symbol->attributes |= in_system_header(best) ? IR_SYSTEM : 0;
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

IrObject *symbols_get(Symbols *symbols, CXCursor declaration) {
    uint64_t identity = cursor_identity(clang_getCanonicalCursor(declaration));
    IrObject *symbol = map_get_pointer(&symbols->by_declaration, identity);
    if (symbol) {
        return symbol;
    }
    Arena *arena = &symbols->unit->arena;
    CXCursor best = best_declaration(symbols, declaration, identity);
    bool is_function = best.kind == CXCursor_FunctionDecl;
    symbol = symbols_new_object(symbols, is_function ? IR_STORAGE_FUNCTION : IR_STORAGE_STATIC,
                                type_of(&symbols->types, best), symbols_place(symbols, best));
    map_put(&symbols->by_declaration, identity, (uintptr_t)symbol);
    vec_push(&symbols->unit->symbols, symbol);

    const char *spelled = cursor_name(arena, best);
    symbol->name = library_name(arena, spelled);
    symbol->attributes = symbol->name != spelled ? IR_BUILTIN : 0;
    symbol->is_symbol = symbol->in_memory = true;
    symbol->read_only = is_function || is_constant_variable(best);
    symbol->id = symbol_id(symbols, symbol, best);
    symbol->strength = strength_of(arena, best);
    if (is_function) {
        describe_function(symbols, symbol, best);
    }
    resolve_alias(symbols, symbol, best);
    if (symbol->strength != IR_DECLARED && !symbol->alias_of) {
        vec_push(&symbols->pending, (Definition){symbol, best});
    }
    return symbol;
}

static bool is_symbol(CXCursor cursor) {
    return cursor.kind == CXCursor_FunctionDecl || cursor.kind == CXCursor_VarDecl;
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

static enum CXChildVisitResult note_declaration(CXCursor cursor, CXCursor parent,
                                                CXClientData data) {
    (void)parent;
    Symbols *symbols = data;
    if (!is_symbol(cursor)) {
        return CXChildVisit_Continue;
    }
    // A tentative definition stays one, whatever `extern` declarations follow it.
    uint64_t identity = cursor_identity(clang_getCanonicalCursor(cursor));
    const uint64_t *earlier = map_find(&symbols->latest, identity);
    if (!earlier || cursor.kind != CXCursor_VarDecl ||
        !clang_Cursor_hasVarDeclExternalStorage(cursor) ||
        clang_Cursor_hasVarDeclExternalStorage(symbols->declarations.items[*earlier])) {
        map_put(&symbols->latest, identity, symbols->declarations.count);
    }
    vec_push(&symbols->declarations, cursor);
    return CXChildVisit_Continue;
}

static bool belongs_to_unit(Symbols *symbols, CXCursor declaration) {
    Arena *arena = &symbols->unit->arena;
    bool is_variable = declaration.kind == CXCursor_VarDecl;
    bool defines = clang_isCursorDefinition(declaration) ||
                   (is_variable && !clang_Cursor_hasVarDeclExternalStorage(declaration));
    if (in_system_header(declaration)) {
        return false;
    }
    if (!defines) {
        return cursor_has_attribute(arena, declaration, "alias");
    }
    if (!is_static(declaration)) {
        return true;
    }
    const char *file = symbols_place(symbols, declaration).file;
    return strcmp(file, symbols->main_file) == 0 || ends_with(file, ".c") ||
           cursor_has_attribute(arena, declaration, "constructor") ||
           cursor_has_attribute(arena, declaration, "destructor") ||
           cursor_has_attribute(arena, declaration, "used");
}

void symbols_start(Symbols *symbols, IrUnit *unit, CXTranslationUnit translation_unit,
                   const char *root, const char *main_file) {
    *symbols = (Symbols){.unit = unit, .root = root, .main_file = path_relative(main_file, root)};
    types_start(&symbols->types, &unit->arena, translation_unit);
    clang_visitChildren(clang_getTranslationUnitCursor(translation_unit), note_declaration,
                        symbols);
    vec_each (declaration, &symbols->declarations) {
        if (belongs_to_unit(symbols, *declaration)) {
            symbols_get(symbols, *declaration);
        }
    }
}
