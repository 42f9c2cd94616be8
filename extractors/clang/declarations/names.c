#include "clang/declarations/names.h"

#include "clang/declarations/catalog.h"

#include <inttypes.h>
#include <string.h>
#include <xxhash.h>

// The scope around a declaration, or the null cursor at the top.
static CXCursor scope_of(CXCursor declaration) {
    do {
        declaration = clang_getCursorSemanticParent(declaration);
    } while (declaration.kind == CXCursor_LinkageSpec);
    return clang_isDeclaration(declaration.kind) ? declaration : clang_getNullCursor();
}

static bool spelling_starts_with(CXCursor cursor, const char *prefix) {
    CXString spelling = clang_getCursorSpelling(cursor);
    bool found = starts_with(clang_getCString(spelling), prefix);
    clang_disposeString(spelling);
    return found;
}

bool name_is_closure(CXCursor class) {
    return class.kind == CXCursor_ClassDecl && spelling_starts_with(class, "(lambda at ");
}

static const char *own_name(Arena *arena, CXCursor declaration) {
    if (declaration.kind == CXCursor_Constructor || declaration.kind == CXCursor_Destructor) {
        return arena_format(arena, "%s%s", declaration.kind == CXCursor_Destructor ? "~" : "",
                            own_name(arena, scope_of(declaration)));
    }
    if (declaration.kind == CXCursor_Namespace) {
        bool hidden =
            clang_Cursor_isAnonymous(declaration) ||
            (clang_Cursor_isInlineNamespace(declaration) && spelling_starts_with(declaration, "_"));
        return hidden ? "" : cursor_name(arena, declaration);
    }
    const char *name = cursor_name(arena, declaration);
    if (!cursor_is_function(declaration) && strchr(name, '(')) {
        return name_is_closure(declaration) ? "(lambda)" : "(unnamed)";
    }
    return name;
}

static const char *mangled_name(Arena *arena, CXCursor declaration) {
    const char *mangled = take_string(arena, clang_Cursor_getMangling(declaration));
    return starts_with(mangled, "_Z") || starts_with(mangled, "?") ? mangled : NULL;
}

static const char *scoped_name(Arena *arena, CXCursor declaration) {
    const char *name = own_name(arena, declaration);
    CXCursor scope = scope_of(declaration);
    const char *outer = clang_Cursor_isNull(scope) ? "" : scoped_name(arena, scope);
    return *outer && *name ? arena_format(arena, "%s::%s", outer, name) : *name ? name : outer;
}

const char *name_qualified(Arena *arena, CXCursor declaration) {
    bool has_c_linkage =
        clang_getCursorSemanticParent(declaration).kind == CXCursor_LinkageSpec &&
        (cursor_is_function(declaration) || declaration.kind == CXCursor_VarDecl) &&
        !name_is_standard(declaration) && !mangled_name(arena, declaration);
    return has_c_linkage ? own_name(arena, declaration) : scoped_name(arena, declaration);
}

uint64_t name_hash_class(Types *types, CXType type) {
    // Clang spells what has no name by its place, which is not stable.
    uint64_t hash = 0;
    const char *spelling = take_string(types->arena, clang_getTypeSpelling(type));
    for (const char *at = spelling, *place; *at; at = place + strcspn(place, ")")) {
        place = strstr(at, " at ");
        place = place ? place : at + strlen(at);
        hash = XXH3_64bits_withSeed(at, (size_t)(place - at), hash);
    }
    if (clang_getCursorLinkage(clang_getTypeDeclaration(type)) == CXLinkage_External) {
        return hash;
    }
    return catalog_unit_local_hash(types->catalog, hash);
}

const char *name_with_overload(Types *types, CXCursor declaration, const char *name) {
    bool is_function = cursor_is_function(declaration);
    if (name_is_standard(declaration) || (!is_function && !name_is_instantiated(declaration))) {
        return name;
    }
    uint64_t hash;
    if (declaration.kind == CXCursor_Destructor) {
        // methods.c must find this id for a class whose destructor it has no cursor for.
        hash = type_of(types, scope_of(declaration))->shape;
    } else {
        const char *mangled = mangled_name(types->arena, declaration);
        if (!mangled || (name_is_global(declaration) && starts_with(name, "operator "))) {
            return name; // C linkage, or new and delete, which a program may replace
        }
        hash = XXH3_64bits(mangled, strlen(mangled));
    }
    return arena_format(types->arena, "%s~%06" PRIx64, name, hash >> 40);
}

bool name_is_standard(CXCursor declaration) {
    CXCursor outermost = declaration;
    for (CXCursor scope; !clang_Cursor_isNull(scope = scope_of(outermost));) {
        outermost = scope;
    }
    return outermost.kind == CXCursor_Namespace && cursor_in_system_header(declaration) &&
           (cursor_is_named(outermost, "std") || spelling_starts_with(outermost, "__"));
}

bool name_is_global(CXCursor declaration) {
    return clang_Cursor_isNull(scope_of(declaration)) && !name_is_instantiated(declaration);
}

bool name_is_instantiated(CXCursor declaration) {
    for (; !clang_Cursor_isNull(declaration); declaration = scope_of(declaration)) {
        // A specialization of a variable template is unexposed.
        if (!clang_Cursor_isNull(clang_getSpecializedCursorTemplate(declaration)) ||
            declaration.kind == CXCursor_UnexposedDecl) {
            return true;
        }
    }
    return false;
}

bool name_is_dependent(CXCursor declaration) {
    while (!clang_Cursor_isNull(declaration = scope_of(declaration))) {
        if (declaration.kind == CXCursor_ClassTemplate ||
            declaration.kind == CXCursor_ClassTemplatePartialSpecialization) {
            return true;
        }
    }
    return false;
}
