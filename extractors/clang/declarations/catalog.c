#include "clang/declarations/catalog.h"

#include "base/text.h"

#include <string.h>
#include <xxhash.h>

Catalog *catalog_create(Arena *arena, const char *main_file) {
    Catalog *catalog = arena_new(arena, Catalog);
    catalog->arena = arena;
    catalog->unit_hash = XXH3_64bits(main_file, strlen(main_file));
    return catalog;
}

static uint64_t class_key(CXCursor class) {
    return cursor_identity(clang_getCanonicalCursor(class));
}

bool catalog_add(Catalog *catalog, CXCursor declaration) {
    bool is_own = !cursor_in_system_header(declaration);
    if (declaration.kind == CXCursor_FunctionDecl) {
        if (is_own && starts_with(cursor_name(catalog->arena, declaration), "operator")) {
            vec_push(&catalog->operators, declaration);
        }
    } else if (cursor_is_function(declaration) &&
               !clang_Cursor_isNull(clang_getSpecializedCursorTemplate(declaration))) {
        CXCursor class = clang_getCursorSemanticParent(declaration);
        CursorVec *methods = map_get_pointer(&catalog->instantiated, class_key(class));
        if (!methods) {
            methods = arena_new(catalog->arena, CursorVec);
            map_put(&catalog->instantiated, class_key(class), (uintptr_t)methods);
            vec_push(&catalog->classes, class);
        }
        vec_push(methods, declaration);
    }
    return is_own;
}

const CursorVec *catalog_methods(Catalog *catalog, CXCursor class) {
    CursorVec *methods = map_get_pointer(&catalog->methods, class_key(class));
    if (methods) {
        return methods;
    }
    methods = arena_new(catalog->arena, CursorVec);
    Cursors children = cursor_children(catalog->arena, class);
    for (size_t i = 0; i < children.count; i++) {
        if (cursor_is_function(children.items[i])) {
            vec_push(methods, children.items[i]);
        }
    }
    const CursorVec *instantiated = map_get_pointer(&catalog->instantiated, class_key(class));
    if (instantiated) {
        vec_append(methods, instantiated->items, instantiated->count);
    }
    map_put(&catalog->methods, class_key(class), (uintptr_t)methods);
    return methods;
}

static bool shows_members(Cursors children) {
    for (size_t i = 0; i < children.count; i++) {
        CXCursor child = children.items[i];
        if (child.kind == CXCursor_CXXBaseSpecifier || child.kind == CXCursor_FieldDecl ||
            child.kind == CXCursor_FunctionTemplate || cursor_is_function(child)) {
            return true;
        }
    }
    return false;
}

Cursors catalog_written_members(Catalog *catalog, CXCursor class) {
    // An explicit specialization shows its own members. A member template of an instantiated class
    // has to be followed back twice.
    for (;;) {
        CXCursor definition = clang_getCursorDefinition(class);
        class = clang_Cursor_isNull(definition) ? class : definition;
        Cursors children = cursor_children(catalog->arena, class);
        CXCursor pattern = clang_getSpecializedCursorTemplate(class);
        if (shows_members(children) || clang_Cursor_isNull(pattern)) {
            return children;
        }
        class = pattern;
    }
}

uint64_t catalog_unit_local_hash(Catalog *catalog, uint64_t hash) {
    uint64_t parts[] = {catalog->unit_hash, hash,
                        (*map_slot(&catalog->local_classes, hash >> 1))++};
    return XXH3_64bits(parts, sizeof parts);
}
