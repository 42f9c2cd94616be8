// Small conveniences over libclang's cursors, and ways around what its C API hides.
#ifndef FLOWLOG_CLANG_API_CURSOR_H
#define FLOWLOG_CLANG_API_CURSOR_H

#include "base/arena.h"

#include <clang-c/Index.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct Cursors {
    CXCursor *items;
    size_t count;
} Cursors;

Cursors cursor_children(Arena *arena, CXCursor cursor);

// The first and last children that are expressions, or the null cursor. They skip the names of
// types, which libclang lists among an expression's children.
CXCursor cursor_first_expression(CXCursor cursor);
CXCursor cursor_last_expression(CXCursor cursor);

// The children that are expressions.
Cursors cursor_expressions(Arena *arena, CXCursor cursor);

// Without typedefs.
static inline CXType cursor_type(CXCursor cursor) {
    return clang_getCanonicalType(clang_getCursorType(cursor));
}

// The fields of a record type, which an instantiated class does not show as its children.
Cursors cursor_fields(Arena *arena, CXType record);

// Whether the function's parameter is a reference of that kind to something that is not const.
bool cursor_takes_mutable(CXCursor function, size_t index, enum CXTypeKind reference);

// An initializer in braces, or C++20's in parentheses.
static inline bool cursor_is_list(CXCursor cursor) {
    return cursor.kind == CXCursor_InitListExpr || cursor.kind == CXCursor_CXXParenListInitExpr;
}

bool cursor_is_function(CXCursor cursor);

// A member function that is not static.
bool cursor_is_method(CXCursor cursor);

// Static, or in an unnamed namespace.
bool cursor_is_internal(CXCursor declaration);

bool cursor_in_system_header(CXCursor cursor);

// Whether the cursor is an implicit conversion of `child`.
bool cursor_is_implicit(CXCursor cursor, CXCursor child);

// The expression inside parentheses and implicit conversions.
CXCursor cursor_unwrap(CXCursor cursor);

// Equal for two cursors exactly when they show the same declaration, or the same statement.
uint64_t cursor_identity(CXCursor cursor);

// Copies the string and disposes of it.
const char *take_string(Arena *arena, CXString string);
const char *cursor_name(Arena *arena, CXCursor cursor);
bool cursor_is_named(CXCursor cursor, const char *name);

// The token at the cursor's location, as it is after macro expansion.
const char *cursor_token(Arena *arena, CXCursor cursor);

// The text from where the cursor's first token is spelled, which may be a macro's definition, to
// the end of that file. It ends with a NUL, and is empty if the token was made by pasting.
const char *cursor_source(CXCursor cursor);

// Whether the whole expression comes out of a macro.
bool cursor_is_in_macro(CXCursor expression);

// Folds an integer constant expression.
bool cursor_integer(CXCursor cursor, int64_t *value);

// Whether an integer literal is what __LINE__ stands for.
bool cursor_is_line_number(CXCursor literal);

#endif
