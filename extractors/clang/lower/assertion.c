// An assertion that the build leaves out, as assert() with NDEBUG, still says what its author
// knows. The preprocessor has dropped its condition, so the source has to tell which pointers it is
// about.
#include "clang/lower/lower.h"

#include <string.h>

static CXSourceLocation as_written(CXTranslationUnit unit, CXSourceLocation location) {
    CXFile file = NULL;
    unsigned offset = 0;
    clang_getExpansionLocation(location, &file, NULL, NULL, &offset);
    return clang_getLocationForOffset(unit, file, offset);
}

// The tokens of the macro's use that the statement comes out of.
static StringVec written_words(Arena *arena, CXCursor statement) {
    CXTranslationUnit unit = clang_Cursor_getTranslationUnit(statement);
    CXSourceRange extent = clang_getCursorExtent(statement);
    CXToken *tokens = NULL;
    unsigned count = 0;
    clang_tokenize(unit,
                   clang_getRange(as_written(unit, clang_getRangeStart(extent)),
                                  as_written(unit, clang_getRangeEnd(extent))),
                   &tokens, &count);
    StringVec words = {0};
    for (unsigned i = 0; i < count; i++) {
        if (clang_getTokenKind(tokens[i]) != CXToken_Comment) {
            vec_push(&words, take_string(arena, clang_getTokenSpelling(unit, tokens[i])));
        }
    }
    clang_disposeTokens(unit, tokens, count);
    return words;
}

// It is named as an assertion, and each part of its condition must hold.
static bool is_plain_assertion(StringVec words) {
    vec_each (word, &words) {
        if (word_in(*word, "|| ?")) {
            return false;
        }
    }
    return words.count && (strstr(words.items[0], "ssert") || strstr(words.items[0], "ASSERT") ||
                           strcmp(words.items[0], "DCHECK") == 0);
}

// It is `assert(0)`, `assert(false && "why")` or `assert(!"why")`.
static bool always_fails(StringVec words) {
    if (!is_plain_assertion(words) || words.count < 4) {
        return false;
    }
    const char *first = words.items[2];
    const char *second = words.items[3];
    return (word_in(first, "0 false FALSE") && word_in(second, ") && ,")) ||
           (strcmp(first, "!") == 0 && second[0] == '"' && words.count == 5);
}

// A name between these tokens is a variable's, and is not said to be null.
static bool is_taken_for_valid(const char *before, const char *after) {
    return !word_in(before, ". -> ::") &&
           (word_in(after, "-> [") || (!word_in(before, "! ==") && !word_in(after, "==")));
}

static bool is_named(const IrObject *variable, const char *name) {
    return variable && variable->name && strcmp(variable->name, name) == 0;
}

static IrObject *find_local(const Lowering *lowering, const char *name) {
    for (const Scope *scope = lowering->scope; scope; scope = scope->outer) {
        if (is_named(scope->object, name)) {
            return scope->object;
        }
    }
    vec_each (parameter, &lowering->body->objects) {
        if ((*parameter)->storage == IR_STORAGE_STACK && is_named(*parameter, name)) {
            return *parameter;
        }
    }
    return NULL;
}

static void assume_valid(Lowering *lowering, IrObject *variable, CXCursor statement) {
    if (!variable || variable->type->kind != IR_TYPE_POINTER || variable->type->is_reference) {
        return;
    }
    IrValue pointer =
        emit_at(lowering, statement,
                (IrInstruction){.op = IR_GET,
                                .object = variable,
                                .type = pointee_of(lowering, type_from_ir(variable->type)),
                                .from = variable->type});
    emit_at(lowering, statement, (IrInstruction){.op = IR_ASSUME, .a = pointer});
}

void lower_disabled_assertion(Lowering *lowering, CXCursor statement, IrValue first) {
    for (IrValue value = first; value < lowering->body->instructions.count; value++) {
        if (!is_constant(lowering, value)) {
            return;
        }
    }
    if (!cursor_is_in_macro(statement)) {
        return;
    }
    StringVec words = written_words(lowering->scratch, statement);
    if (always_fails(words)) {
        emit_at(lowering, statement,
                (IrInstruction){.op = IR_ASSUME, .a = ir_constant(lowering->body, 0)});
    }
    for (size_t i = is_plain_assertion(words) ? 1 : words.count; i + 1 < words.count; i++) {
        if (is_taken_for_valid(words.items[i - 1], words.items[i + 1])) {
            assume_valid(lowering, find_local(lowering, words.items[i]), statement);
        }
    }
    vec_free(&words);
}
