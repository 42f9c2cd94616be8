#include "clang/api/description.h"

#include "base/text.h"

// How many operators deep cursor_describe() goes.
enum {
    DESCRIPTION_DEPTH = 8
};

static void describe(Text *out, CXCursor cursor, int depth);

static void describe_operand(Text *out, CXCursor operand, int depth) {
    bool prefixed = cursor_unwrap(operand).kind == CXCursor_UnaryOperator;
    text_add(out, prefixed ? "(" : "");
    describe(out, operand, depth);
    text_add(out, prefixed ? ")" : "");
}

static void add_name(Text *out, CXCursor cursor) {
    CXString name = clang_getCursorSpelling(cursor);
    text_add(out, clang_getCString(name));
    clang_disposeString(name);
}

static void describe_member(Text *out, CXCursor cursor, int depth) {
    CXCursor base = cursor_first_expression(cursor);
    while (
        base.kind == CXCursor_MemberRefExpr &&
        clang_Cursor_isAnonymousRecordDecl(clang_getTypeDeclaration(clang_getCursorType(base)))) {
        base = cursor_first_expression(base);
    }
    if (!clang_Cursor_isNull(base)) {
        describe_operand(out, base, depth);
        bool is_record = cursor_type(base).kind == CXType_Record;
        text_add(out, is_record ? "." : "->");
    }
    add_name(out, cursor);
}

static void describe(Text *out, CXCursor cursor, int depth) {
    cursor = cursor_unwrap(cursor);
    enum CXUnaryOperatorKind unary = clang_getCursorUnaryOperatorKind(cursor);
    switch (depth-- > 0 ? cursor.kind : CXCursor_InvalidCode) {
    case CXCursor_DeclRefExpr:
    case CXCursor_VarDecl:
    case CXCursor_ParmDecl:
        add_name(out, cursor);
        break;
    case CXCursor_CXXThisExpr:
        text_add(out, "this");
        break;
    case CXCursor_MemberRefExpr:
        describe_member(out, cursor, depth);
        break;
    case CXCursor_ArraySubscriptExpr:
    case CXCursor_CallExpr:
        describe_operand(out, cursor_first_expression(cursor), depth);
        text_add(out, cursor.kind == CXCursor_CallExpr ? "()" : "[]");
        break;
    case CXCursor_CStyleCastExpr:
        describe(out, cursor_last_expression(cursor), depth);
        break;
    case CXCursor_UnaryOperator:
        text_add(out, unary == CXUnaryOperator_Deref    ? "*"
                      : unary == CXUnaryOperator_AddrOf ? "&"
                                                        : "");
        describe(out, cursor_first_expression(cursor), depth);
        break;
    default:
        text_add(out, "(...)");
    }
}

const char *cursor_describe(Arena *arena, CXCursor expression) {
    Text text = {0};
    describe(&text, expression, DESCRIPTION_DEPTH);
    const char *description = arena_substring(arena, text.bytes, text.length);
    text_free(&text);
    return description;
}
