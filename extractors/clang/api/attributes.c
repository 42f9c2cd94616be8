#include "clang/api/attributes.h"

#include "base/text.h"

#include <string.h>
#include <strings.h>

// The attribute's name follows its namespace in [[gnu::name]].
static bool attribute_is(Arena *arena, CXCursor attribute, const char *name) {
    const char *token = cursor_token(arena, attribute);
    if (strcmp(token, "gnu") == 0 && starts_with(cursor_source(attribute), "gnu::")) {
        token = cursor_source(attribute) + strlen("gnu::");
    }
    token += strspn(token, "_");
    size_t length = strlen(name);
    if (strncasecmp(token, name, length) != 0) {
        return false;
    }
    token += length + strspn(token + length, "_");
    return *token < 'a' || *token > 'z';
}

bool cursor_has_attribute(Arena *arena, CXCursor declaration, const char *name) {
    if (!clang_Cursor_hasAttrs(declaration)) {
        return false;
    }
    Cursors children = cursor_children(arena, declaration);
    for (size_t i = 0; i < children.count; i++) {
        if (children.items[i].kind == CXCursor_UnexposedAttr &&
            attribute_is(arena, children.items[i], name)) {
            return true;
        }
    }
    return false;
}

// Only the printed declaration shows an attribute's arguments with their macros expanded.
const char *cursor_attribute_argument(Arena *arena, CXCursor declaration, const char *name) {
    if (!cursor_has_attribute(arena, declaration, name)) {
        return NULL;
    }
    CXPrintingPolicy policy = clang_getCursorPrintingPolicy(declaration);
    clang_PrintingPolicy_setProperty(policy, CXPrintingPolicy_TerseOutput, 1);
    clang_PrintingPolicy_setProperty(policy, CXPrintingPolicy_SuppressInitializers, 1);
    const char *printed = take_string(arena, clang_getCursorPrettyPrinted(declaration, policy));
    clang_PrintingPolicy_dispose(policy);

    const char *start = strstr(printed, arena_format(arena, "((%s(", name));
    start = start ? start : strstr(printed, arena_format(arena, "::%s(", name));
    if (!start) {
        return NULL;
    }
    start += strlen(name) + 3;
    start += *start == '"';
    return arena_substring(arena, start, strcspn(start, "\"),"));
}
