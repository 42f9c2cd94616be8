#include "explain/question.h"

#include "io/value_reader.h"

#include <ctype.h>
#include <string.h>

#define REFUSE(diagnostics, ...) diagnose(diagnostics, SEVERITY_ERROR, (Place){0}, __VA_ARGS__)

static char *trimmed(Arena *arena, const char *start, const char *end) {
    while (start < end && isspace((unsigned char)*start)) {
        start++;
    }
    while (end > start && isspace((unsigned char)end[-1])) {
        end--;
    }
    return arena_substring(arena, start, (size_t)(end - start));
}

// The comma or bracket that ends the argument, or else the end of the text.
static const char *argument_end(const char *at) {
    bool is_quoted = false;
    for (size_t depth = 0; *at && (is_quoted || depth > 0 || !strchr(",)]", *at)); at++) {
        if (is_quoted && *at == '\\' && at[1]) {
            at++;
        } else if (*at == '"') {
            is_quoted = !is_quoted;
        } else if (!is_quoted) {
            depth += *at == '(' || *at == '[';
            depth -= *at == ')' || *at == ']';
        }
    }
    return at;
}

// The name, and then each argument.
static bool split(const char *text, Arena *arena, StringVec *parts) {
    const char *at = strchr(text, '(');
    if (!at) {
        return false;
    }
    vec_push(parts, trimmed(arena, text, at));
    do {
        const char *start = at + 1;
        at = argument_end(start);
        vec_push(parts, trimmed(arena, start, at));
    } while (*at == ',');
    parts->count -= parts->count == 2 && !*parts->items[1];
    return *at == ')' && !at[1 + strspn(at + 1, ". \t\r\n")];
}

static bool read_value(const char *text, const Type *type, Values *values, Value *value,
                       ReadError *error) {
    size_t length = strlen(text);
    if (type->kind != TYPE_SYMBOL || length < 2 || text[0] != '"' || text[length - 1] != '"') {
        return value_read(values, type, text, length, value, error);
    }
    Text symbol = {0};
    for (size_t i = 1; i + 1 < length; i++) {
        i += text[i] == '\\' && strchr("\\\"", text[i + 1]);
        text_add_char(&symbol, text[i]);
    }
    *value = values_symbol_alone(values, text_string(&symbol), symbol.length);
    text_free(&symbol);
    return true;
}

static bool read_parts(Question *question, const StringVec *parts, const Program *program,
                       Values *values, Diagnostics *diagnostics) {
    const char *name = parts->items[0];
    while (question->relation < program->relation_count &&
           strcmp(program->relations[question->relation].name, name) != 0) {
        question->relation++;
    }
    if (question->relation == program->relation_count || *name == '@') {
        return REFUSE(diagnostics, "the program has no relation '%s'", name);
    }
    const Relation *relation = &program->relations[question->relation];
    if (parts->count - 1 != relation->arity) {
        return REFUSE(diagnostics, "'%s' has %u column%s, not %zu", name, relation->arity,
                      plural(relation->arity), parts->count - 1);
    }
    bool ok = true;
    for (uint32_t i = 0; ok && i < relation->arity; i++) {
        const Column *column = &relation->columns[i];
        ReadError error = {0};
        if (strcmp(parts->items[i + 1], "_") != 0) {
            question->columns |= (uint64_t)1 << i;
            ok = read_value(parts->items[i + 1], column->type, values, &question->values[i],
                            &error) ||
                 REFUSE(diagnostics, "in the column '%s' of '%s': %s", column->name, name,
                        text_string(&error.message));
        }
        text_free(&error.message);
    }
    return ok;
}

bool question_read(Question *question, const char *text, const Program *program, Values *values,
                   Diagnostics *diagnostics) {
    *question = (Question){0};
    Arena arena = {0};
    StringVec parts = {0};
    bool ok = split(text, &arena, &parts)
                  ? read_parts(question, &parts, program, values, diagnostics)
                  : REFUSE(diagnostics, "a tuple is written as in 'path(1, 2)', not '%s'", text);
    vec_free(&parts);
    arena_free(&arena);
    return ok;
}
