// A declaration's attributes. libclang shows most of them unexposed, so the source has to tell.
#ifndef FLOWLOG_CLANG_API_ATTRIBUTES_H
#define FLOWLOG_CLANG_API_ATTRIBUTES_H

#include "clang/api/cursor.h"

// Whether the declaration has the attribute, with or without underscores around its name.
bool cursor_has_attribute(Arena *arena, CXCursor declaration, const char *name);

// The first argument of the attribute, without quotes, or NULL.
const char *cursor_attribute_argument(Arena *arena, CXCursor declaration, const char *name);

#endif
