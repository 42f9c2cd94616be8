// Which definitions belong to a unit, whether or not anything in it refers to them.
#include "base/path.h"
#include "clang/api/attributes.h"
#include "clang/declarations/catalog.h"
#include "clang/declarations/names.h"
#include "clang/declarations/symbols.h"

#include <string.h>

// Whether a C++ scope may hold definitions that belong to the unit.
static bool is_own_scope(CXCursor cursor) {
    switch (cursor.kind) {
    case CXCursor_Namespace:
    case CXCursor_LinkageSpec:
    case CXCursor_FriendDecl:
        return !cursor_in_system_header(cursor);
    case CXCursor_StructDecl:
    case CXCursor_ClassDecl:
    case CXCursor_UnionDecl:
        return clang_Location_isFromMainFile(clang_getCursorLocation(cursor));
    default:
        return false;
    }
}

static enum CXChildVisitResult note_declaration(CXCursor cursor, CXCursor parent,
                                                CXClientData data) {
    (void)parent;
    Symbols *symbols = data;
    Catalog *catalog = symbols->types.catalog;
    if (!cursor_is_function(cursor) && cursor.kind != CXCursor_VarDecl) {
        return catalog && is_own_scope(cursor) ? CXChildVisit_Recurse : CXChildVisit_Continue;
    }
    if (catalog && (name_is_dependent(cursor) || !catalog_add(catalog, cursor))) {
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

// Whether every unit that needs the definition has it.
static bool is_on_demand(Symbols *symbols, CXCursor definition) {
    if (!symbols->types.catalog) {
        return cursor_is_internal(definition);
    }
    if (definition.kind == CXCursor_VarDecl) {
        // A constructor runs whether or not the variable is used.
        return cursor_is_internal(definition) && type_of(&symbols->types, definition)->is_plain;
    }
    // Other units may have been told that this one instantiates a template for them.
    return cursor_is_internal(definition) ||
           (clang_Cursor_isFunctionInlined(definition) && !name_is_instantiated(definition));
}

static bool belongs_to_unit(Symbols *symbols, CXCursor declaration) {
    Arena *arena = &symbols->unit->arena;
    bool is_variable = declaration.kind == CXCursor_VarDecl;
    bool defines = clang_isCursorDefinition(declaration) ||
                   (is_variable && !symbols->types.catalog &&
                    !clang_Cursor_hasVarDeclExternalStorage(declaration));
    if (cursor_in_system_header(declaration)) {
        return false;
    }
    if (!defines) {
        return cursor_has_attribute(arena, declaration, "alias");
    }
    if (!is_on_demand(symbols, declaration)) {
        return true;
    }
    const char *file = symbols_place(symbols, declaration).file;
    return strcmp(file, symbols->main_file) == 0 || ends_with(file, ".c") ||
           cursor_has_attribute(arena, declaration, "constructor") ||
           cursor_has_attribute(arena, declaration, "destructor") ||
           cursor_has_attribute(arena, declaration, "used");
}

void symbols_start(Symbols *symbols, IrUnit *unit, CXTranslationUnit translation_unit,
                   const char *root, const CompileCommand *command) {
    *symbols =
        (Symbols){.unit = unit, .root = root, .main_file = path_relative(command->file, root)};
    types_start(&symbols->types, &unit->arena, translation_unit);
    if (command->language == LANGUAGE_CXX) {
        symbols->types.catalog = catalog_create(&unit->arena, symbols->main_file);
    }
    clang_visitChildren(clang_getTranslationUnitCursor(translation_unit), note_declaration,
                        symbols);
    vec_each (declaration, &symbols->declarations) {
        if (belongs_to_unit(symbols, *declaration)) {
            symbols_get(symbols, *declaration);
        }
    }
}
