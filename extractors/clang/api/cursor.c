#include "clang/api/cursor.h"

#include <string.h>

typedef struct Gathering {
    Arena *arena;
    Cursors cursors;
    size_t capacity;
} Gathering;

static enum CXChildVisitResult gather(CXCursor child, CXCursor parent, CXClientData data) {
    (void)parent;
    Gathering *gathering = data;
    Cursors *cursors = &gathering->cursors;
    if (cursors->count == gathering->capacity) {
        gathering->capacity = gathering->capacity ? gathering->capacity * 4 : 2;
        CXCursor *grown = arena_array(gathering->arena, CXCursor, gathering->capacity);
        for (size_t i = 0; i < cursors->count; i++) {
            grown[i] = cursors->items[i];
        }
        cursors->items = grown;
    }
    cursors->items[cursors->count++] = child;
    return CXChildVisit_Continue;
}

Cursors cursor_children(Arena *arena, CXCursor cursor) {
    Gathering gathering = {.arena = arena};
    clang_visitChildren(cursor, gather, &gathering);
    return gathering.cursors;
}

static enum CXVisitorResult gather_field(CXCursor field, CXClientData gathering) {
    gather(field, field, gathering);
    return CXVisit_Continue;
}

Cursors cursor_fields(Arena *arena, CXType record) {
    Gathering gathering = {.arena = arena};
    clang_Type_visitFields(record, gather_field, &gathering);
    return gathering.cursors;
}

Cursors cursor_expressions(Arena *arena, CXCursor cursor) {
    Cursors children = cursor_children(arena, cursor);
    size_t count = 0;
    for (size_t i = 0; i < children.count; i++) {
        if (clang_isExpression(children.items[i].kind)) {
            children.items[count++] = children.items[i];
        }
    }
    children.count = count;
    return children;
}

bool cursor_is_function(CXCursor cursor) {
    return cursor.kind == CXCursor_FunctionDecl || cursor.kind == CXCursor_CXXMethod ||
           cursor.kind == CXCursor_Constructor || cursor.kind == CXCursor_Destructor ||
           cursor.kind == CXCursor_ConversionFunction;
}

bool cursor_is_method(CXCursor cursor) {
    return cursor_is_function(cursor) && cursor.kind != CXCursor_FunctionDecl &&
           !clang_CXXMethod_isStatic(cursor);
}

bool cursor_takes_mutable(CXCursor function, size_t index, enum CXTypeKind reference) {
    CXType parameter = clang_getArgType(cursor_type(function), (unsigned)index);
    return parameter.kind == reference &&
           !clang_isConstQualifiedType(clang_getPointeeType(parameter));
}

bool cursor_is_internal(CXCursor declaration) {
    enum CXLinkageKind linkage = clang_getCursorLinkage(declaration);
    return linkage == CXLinkage_Internal || linkage == CXLinkage_UniqueExternal;
}

bool cursor_in_system_header(CXCursor cursor) {
    return clang_Location_isInSystemHeader(clang_getCursorLocation(cursor));
}

typedef struct Search {
    CXCursor found;
    enum CXChildVisitResult after_match;
    size_t matches;
} Search;

static enum CXChildVisitResult match_expression(CXCursor child, CXCursor parent,
                                                CXClientData data) {
    (void)parent;
    Search *search = data;
    if (!clang_isExpression(child.kind)) {
        return CXChildVisit_Continue;
    }
    search->found = child;
    search->matches++;
    return search->after_match;
}

static Search find_expression(CXCursor cursor, enum CXChildVisitResult after_match) {
    Search search = {clang_getNullCursor(), after_match, 0};
    clang_visitChildren(cursor, match_expression, &search);
    return search;
}

CXCursor cursor_first_expression(CXCursor cursor) {
    return find_expression(cursor, CXChildVisit_Break).found;
}

CXCursor cursor_last_expression(CXCursor cursor) {
    return find_expression(cursor, CXChildVisit_Continue).found;
}

// An implicit conversion has no token of its own. That tells it from va_arg and the other
// expressions that libclang also calls unexposed.
bool cursor_is_implicit(CXCursor cursor, CXCursor child) {
    return cursor.kind == CXCursor_UnexposedExpr &&
           clang_equalLocations(clang_getCursorLocation(cursor), clang_getCursorLocation(child));
}

CXCursor cursor_unwrap(CXCursor cursor) {
    while (cursor.kind == CXCursor_ParenExpr || cursor.kind == CXCursor_UnexposedExpr) {
        Search child = find_expression(cursor, CXChildVisit_Continue);
        if (child.matches != 1 ||
            (cursor.kind != CXCursor_ParenExpr && !cursor_is_implicit(cursor, child.found))) {
            break;
        }
        cursor = child.found;
    }
    return cursor;
}

// clang_hashCursor() hashes these same words down to 32 bits, which collide in large units.
uint64_t cursor_identity(CXCursor cursor) {
    return (uintptr_t)cursor.data[clang_isDeclaration(cursor.kind) ? 0 : 1];
}

const char *take_string(Arena *arena, CXString string) {
    const char *text = clang_getCString(string);
    const char *copy = arena_string(arena, text ? text : "");
    clang_disposeString(string);
    return copy;
}

const char *cursor_name(Arena *arena, CXCursor cursor) {
    return take_string(arena, clang_getCursorSpelling(cursor));
}

bool cursor_is_named(CXCursor cursor, const char *name) {
    CXString spelling = clang_getCursorSpelling(cursor);
    bool equal = strcmp(clang_getCString(spelling), name) == 0;
    clang_disposeString(spelling);
    return equal;
}

const char *cursor_token(Arena *arena, CXCursor cursor) {
    CXTranslationUnit unit = clang_Cursor_getTranslationUnit(cursor);
    CXSourceLocation location = clang_getCursorLocation(cursor);
    CXToken *tokens = NULL;
    unsigned count = 0;
    clang_tokenize(unit, clang_getRange(location, location), &tokens, &count);
    const char *text = count ? take_string(arena, clang_getTokenSpelling(unit, tokens[0])) : "";
    clang_disposeTokens(unit, tokens, count);
    return text;
}

const char *cursor_source(CXCursor cursor) {
    CXFile file = NULL;
    unsigned offset = 0;
    size_t size = 0;
    clang_getSpellingLocation(clang_getCursorLocation(cursor), &file, NULL, NULL, &offset);
    const char *contents =
        file ? clang_getFileContents(clang_Cursor_getTranslationUnit(cursor), file, &size) : NULL;
    return contents && offset < size ? contents + offset : "";
}

static bool is_expanded(CXSourceLocation location) {
    CXFile files[2] = {0};
    unsigned offsets[2] = {0};
    clang_getSpellingLocation(location, &files[0], NULL, NULL, &offsets[0]);
    clang_getExpansionLocation(location, &files[1], NULL, NULL, &offsets[1]);
    return offsets[0] != offsets[1] || files[0] != files[1];
}

bool cursor_is_in_macro(CXCursor expression) {
    if (expression.kind != CXCursor_BinaryOperator) {
        return is_expanded(clang_getCursorLocation(expression));
    }
    // `NULL == p` starts in a macro, and `p == NULL` ends in one.
    return is_expanded(clang_getCursorLocation(expression)) &&
           is_expanded(clang_getCursorLocation(cursor_last_expression(expression)));
}

bool cursor_integer(CXCursor cursor, int64_t *value) {
    CXEvalResult result = clang_Cursor_Evaluate(cursor);
    bool folded = result && clang_EvalResult_getKind(result) == CXEval_Int;
    if (folded) {
        *value = clang_EvalResult_isUnsignedInt(result)
                     ? (int64_t)clang_EvalResult_getAsUnsigned(result)
                     : clang_EvalResult_getAsLongLong(result);
    }
    clang_EvalResult_dispose(result);
    return folded;
}

// The preprocessor spells what it computes at the start of a line of a buffer that is no file.
bool cursor_is_line_number(CXCursor literal) {
    CXSourceLocation location = clang_getCursorLocation(literal);
    CXFile file = NULL;
    unsigned column = 0;
    clang_getSpellingLocation(location, &file, NULL, &column, NULL);
    if (file || column != 1 || clang_getCursorType(literal).kind != CXType_Int) {
        return false;
    }
    unsigned line = 0;
    int64_t value = 0;
    clang_getPresumedLocation(location, NULL, &line, NULL);
    return cursor_integer(literal, &value) && value >= line;
}
