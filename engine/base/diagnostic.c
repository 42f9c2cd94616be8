#include "base/diagnostic.h"

#include <string.h>

// How many bytes of a long source line are shown on each side of the caret.
enum {
    QUOTE_REACH = 100
};

const char *severity_name(Severity severity) {
    static const char *const names[] = {"note", "warning", "error"};
    return names[severity];
}

bool diagnose(Diagnostics *diagnostics, Severity severity, Place place, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vdiagnose(diagnostics, severity, place, format, arguments);
    va_end(arguments);
    return false;
}

void vdiagnose(Diagnostics *diagnostics, Severity severity, Place place, const char *format,
               va_list arguments) {
    Text message = {0};
    text_vformat(&message, format, arguments);
    if (place.file) {
        place.file = arena_string(&diagnostics->storage, place.file);
    }
    const char *copy = arena_string(&diagnostics->storage, text_string(&message));
    vec_push(&diagnostics->list, (Diagnostic){severity, place, copy, NULL});
    diagnostics->error_count += severity == SEVERITY_ERROR;
    text_free(&message);
}

void diagnostics_quote(Diagnostics *diagnostics, const char *file_text, size_t length) {
    Diagnostic *diagnostic = &vec_last(&diagnostics->list);
    if (length == 0 || diagnostic->place.line == 0) {
        return;
    }
    const char *end = file_text + length;
    const char *start = file_text;
    for (uint32_t line = 1; line < diagnostic->place.line; line++) {
        start = memchr(start, '\n', (size_t)(end - start));
        if (!start++) {
            return;
        }
    }
    const char *stop = memchr(start, '\n', (size_t)(end - start));
    stop = stop ? stop : end;
    stop -= stop > start && stop[-1] == '\r';
    diagnostic->source_line = arena_substring(&diagnostics->storage, start, (size_t)(stop - start));
}

static void add_source(Text *out, const char *bytes, size_t length) {
    for (const char *tab; (tab = memchr(bytes, '\t', length));) {
        text_add_printable(out, bytes, (size_t)(tab - bytes));
        text_add(out, "    ");
        length -= (size_t)(tab + 1 - bytes);
        bytes = tab + 1;
    }
    text_add_printable(out, bytes, length);
}

static bool continues_character(char byte) {
    return ((unsigned char)byte & 0xc0) == 0x80;
}

static void render_source_line(const Diagnostic *diagnostic, bool colour, Text *out) {
    const char *line = diagnostic->source_line;
    size_t length = strlen(line);
    size_t caret = diagnostic->place.column ? diagnostic->place.column - 1 : 0;
    caret = caret < length ? caret : length;
    while (caret > 0 && continues_character(line[caret])) {
        caret--;
    }
    size_t first = caret > QUOTE_REACH ? caret - QUOTE_REACH : 0;
    size_t last = length - caret > QUOTE_REACH ? caret + QUOTE_REACH : length;
    while (first > 0 && continues_character(line[first])) {
        first--;
    }
    while (continues_character(line[last])) {
        last++;
    }

    int margin = (int)out->length;
    text_format(out, "%5u ", diagnostic->place.line);
    margin = (int)out->length - margin;
    text_add(out, "| ");
    size_t start = out->length;
    text_add(out, first ? "..." : "");
    add_source(out, line + first, caret - first);
    int indent = 0;
    for (size_t at = start; at < out->length; at++) {
        indent += !continues_character(out->bytes[at]);
    }
    add_source(out, line + caret, last - caret);
    text_add(out, last < length ? "...\n" : "\n");
    if (diagnostic->place.column) {
        text_format(out, "%*s| %*s%s\n", margin, "", indent, "",
                    colour ? "\033[1;32m^\033[m" : "^");
    }
}

void diagnostic_render(const Diagnostic *diagnostic, bool colour, Text *out) {
    static const char *const colours[] = {"\033[1;36m", "\033[1;35m", "\033[1;31m"};
    const Place *place = &diagnostic->place;
    text_add(out, colour ? "\033[1m" : "");
    if (place->file) {
        text_add_printable(out, place->file, strlen(place->file));
        if (place->line) {
            text_format(out, ":%u", place->line);
        }
        if (place->line && place->column) {
            text_format(out, ":%u", place->column);
        }
        text_add(out, ": ");
    }
    text_format(out, "%s%s:%s ", colour ? colours[diagnostic->severity] : "",
                severity_name(diagnostic->severity), colour ? "\033[m" : "");
    text_add_printable(out, diagnostic->message, strlen(diagnostic->message));
    text_add_char(out, '\n');
    if (diagnostic->source_line) {
        render_source_line(diagnostic, colour, out);
    }
}

void diagnostics_render(const Diagnostics *diagnostics, bool colour, Text *out) {
    vec_each (diagnostic, &diagnostics->list) {
        diagnostic_render(diagnostic, colour, out);
    }
}

void diagnostics_free(Diagnostics *diagnostics) {
    vec_free(&diagnostics->list);
    arena_free(&diagnostics->storage);
    diagnostics->error_count = 0;
}
