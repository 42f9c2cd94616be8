#include "language/fixture.h"

#include "base/arena.h"

#include <string.h>

static Arena texts;
static Text outcome;

bool print_to_text(void *context, const char *bytes, size_t length) {
    text_append(context, bytes, length);
    return true;
}

static bool succeeded(FlowlogEngine *engine, FlowlogStatus status) {
    text_add(&outcome, flowlog_messages(engine, false));
    return status == FLOWLOG_OK;
}

static void add_rows(const char *printed) {
    static const char rule[] = "===============\n";
    const char *start = strstr(strstr(printed, "-\nout\n"), rule) + strlen(rule);
    const char *end = strstr(start, rule);
    for (const char *next = start; next + 1 < end; next++) {
        text_add(&outcome, *next == '\n' ? "; " : *next == '\t' ? " " : (char[]){*next, '\0'});
    }
}

const char *outcome_in(FlowlogEngine *engine, const char *program) {
    Text printed = {0};
    text_truncate(&outcome, 0);
    if (succeeded(engine,
                  flowlog_load_text(engine, "test.dl", format("%s\n.output out\n", program))) &&
        succeeded(engine, flowlog_read_inputs(engine, scratch_path(""))) &&
        succeeded(engine, flowlog_commit(engine)) &&
        succeeded(engine, flowlog_write_outputs(engine, NULL, print_to_text, &printed))) {
        add_rows(text_string(&printed));
    }
    text_free(&printed);
    flowlog_destroy(engine);
    return text_string(&outcome);
}

const char *outcome_of(const char *program) {
    return outcome_in(flowlog_create(NULL), program);
}

const char *value_of(const char *type, const char *term) {
    return outcome_of(format(".decl out(value: %s) out(value) :- value = %s.", type, term));
}

const char *repeat(const char *text, size_t times) {
    size_t length = strlen(text);
    size_t size = length * times + 1;
    char *copies = arena_array(&texts, char, size);
    for (size_t i = 0; i < times; i++) {
        memcpy(copies + i * length, text, length + 1);
    }
    return copies;
}

const char *format(const char *pattern, ...) {
    Text text = {0};
    va_list arguments;
    va_start(arguments, pattern);
    text_vformat(&text, pattern, arguments);
    va_end(arguments);
    const char *copy = arena_string(&texts, text_string(&text));
    text_free(&text);
    return copy;
}

void check_contains(const char *text, const char *part, const char *file, int line) {
    if (!strstr(text, part)) {
        print_error("\"%s\" is not in:\n%.2000s\n", part, text);
        _fail(file, line);
    }
}
