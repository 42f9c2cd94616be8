#include "updates.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

typedef struct Stream {
    FlowlogEngine *engine;
    FILE *file;
    Diagnostics *diagnostics;
    Text line;
    Place place;
    Place uncommitted; // the first change since the last commit
    U32Vec row;
    const FlowlogRelation *printed;
    bool ok;
} Stream;

static const char byte_order_mark[] = "\xef\xbb\xbf";

// Points the newest diagnostic at a byte of the line.
static bool quote_line(Stream *stream, const char *at) {
    Diagnostic *diagnostic = &vec_last(&stream->diagnostics->list);
    diagnostic->place.column = (uint32_t)(at - stream->line.bytes) + 1;
    diagnostic->source_line = arena_string(&stream->diagnostics->storage, stream->line.bytes);
    return false;
}

// Passes on the engine's error, as one at that byte of the line.
static bool check(Stream *stream, FlowlogStatus status, const char *at) {
    if (status == FLOWLOG_OK) {
        return true;
    }
    const char *message = flowlog_messages(stream->engine, false);
    message += starts_with(message, "error: ") ? strlen("error: ") : 0;
    diagnose(stream->diagnostics, SEVERITY_ERROR, stream->place, "%.*s",
             (int)strcspn(message, "\n"), message);
    return quote_line(stream, at);
}

static const char *end_of_cell(const Stream *stream, const char *cell) {
    const char *end = stream->line.bytes + stream->line.length;
    const char *tab = memchr(cell, '\t', (size_t)(end - cell));
    return tab ? tab : end;
}

// `at` is the end of the relation's name.
static bool read_row(Stream *stream, const FlowlogRelation *relation, const char *at) {
    size_t arity = flowlog_relation_arity(relation);
    size_t cells = 0;
    for (const char *tab = at; *tab == '\t'; tab = end_of_cell(stream, tab + 1)) {
        cells++;
    }
    if (cells != arity) {
        diagnose(stream->diagnostics, SEVERITY_ERROR, stream->place,
                 "'%s' has %zu column%s, but this line has %zu; a tab goes before each",
                 flowlog_relation_name(relation), arity, plural(arity), cells);
        return quote_line(stream, at);
    }
    vec_resize(&stream->row, arity + 1);
    for (size_t column = 0; column < arity; column++) {
        const char *cell = at + 1;
        at = end_of_cell(stream, cell);
        if (!check(stream,
                   flowlog_read_value(stream->engine, relation, column, cell, (size_t)(at - cell),
                                      &stream->row.items[column]),
                   cell)) {
            return false;
        }
    }
    return true;
}

static bool read_change(Stream *stream) {
    char *name = stream->line.bytes + 1;
    char *end = name + strcspn(name, "\t ");
    char separator = *end;
    *end = '\0';
    const FlowlogRelation *relation = flowlog_find_relation(stream->engine, name);
    bool is_input = relation && flowlog_is_input(relation);
    if (!is_input) {
        diagnose(stream->diagnostics, SEVERITY_ERROR, stream->place, "'%s' is not %s relation",
                 name, relation ? "an .input" : "a declared");
    }
    *end = separator;
    if (!is_input) {
        return quote_line(stream, name);
    }
    if (!read_row(stream, relation, end)) {
        return false;
    }
    if (stream->uncommitted.line == 0) {
        stream->uncommitted = (Place){stream->place.file, stream->place.line, 1};
    }
    return check(stream,
                 (name[-1] == '+' ? flowlog_insert : flowlog_remove)(stream->engine, relation,
                                                                     stream->row.items, 1),
                 name);
}

// A value must not end its column or its line, which would pass for another change or a commit.
static void print_cell(const char *text, size_t length) {
    putchar('\t');
    for (size_t i = 0; i < length; i++) {
        if (text[i] == '\t' || text[i] == '\n' || text[i] == '\r') {
            printf("\\x%02x", text[i]);
        } else {
            putchar_unlocked(text[i]);
        }
    }
}

static bool print_change(void *context, const FlowlogValue *row, bool added) {
    Stream *stream = context;
    const FlowlogRelation *relation = stream->printed;
    printf("%c%s", added ? '+' : '-', flowlog_relation_name(relation));
    for (size_t column = 0; stream->ok && column < flowlog_relation_arity(relation); column++) {
        size_t length = 0;
        const char *text = flowlog_column_type(relation, column) == FLOWLOG_SYMBOL
                               ? flowlog_symbol_text(stream->engine, row[column], &length)
                               : flowlog_value_text(stream->engine, relation, column, row[column]);
        stream->ok = text;
        if (text) {
            print_cell(text, length ? length : strlen(text));
        }
    }
    putchar('\n');
    return stream->ok;
}

static bool commit(Stream *stream) {
    FlowlogEngine *engine = stream->engine;
    FlowlogStatus status = flowlog_commit(engine);
    for (size_t i = 0; status == FLOWLOG_OK && flowlog_relation_at(engine, i); i++) {
        stream->printed = flowlog_relation_at(engine, i);
        if (flowlog_is_output(stream->printed)) {
            status = flowlog_scan_changes(engine, stream->printed, print_change, stream);
        }
        if (!stream->ok) {
            heap_fail();
        }
    }
    stream->uncommitted = (Place){0};
    return check(stream, status, stream->line.bytes) &&
           ((puts("commit") >= 0 && fflush(stdout) == 0) ||
            diagnose(stream->diagnostics, SEVERITY_ERROR, (Place){0},
                     "the output could not be written: %s", strerror(errno)));
}

// Returns false at the end of the file.
static bool read_line(Stream *stream) {
    Text *line = &stream->line;
    text_truncate(line, 0);
    int byte;
    while ((byte = getc_unlocked(stream->file)) != EOF && byte != '\n') {
        text_add_char(line, (char)byte);
        if (stream->place.line == 0 && strcmp(line->bytes, byte_order_mark) == 0) {
            text_truncate(line, 0);
        }
    }
    stream->place.line++;
    text_truncate(line, line->length - ends_with(text_string(line), "\r"));
    return byte != EOF || line->length > 0;
}

// Bytes that are not UTF-8 stay as they are, as in a fact file.
static bool check_text(Stream *stream) {
    const char *line = text_string(&stream->line);
    const char *carriage_return = strchr(line, '\r');
    bool is_wide = starts_with(line, "\xff\xfe") || starts_with(line, "\xfe\xff");
    if (is_wide || carriage_return) {
        diagnose(stream->diagnostics, SEVERITY_ERROR, stream->place,
                 is_wide ? "updates must be in UTF-8, not in UTF-16"
                         : "a line must end with a line feed, not a carriage return alone");
        return quote_line(stream, is_wide ? line : carriage_return);
    }
    size_t valid = utf8_valid_length(line, stream->line.length);
    if (valid < stream->line.length && stream->diagnostics->list.count == 0) {
        diagnose(stream->diagnostics, SEVERITY_WARNING, stream->place,
                 "this is not UTF-8; the bytes are kept as they are");
        quote_line(stream, line + valid);
    }
    return true;
}

static bool obey_line(Stream *stream) {
    const char *line = text_string(&stream->line);
    if (!check_text(stream)) {
        return false;
    }
    if (line[0] == '+' || line[0] == '-') {
        return read_change(stream);
    }
    const char *rest = line + (starts_with(line, "commit") ? strlen("commit") : 0);
    if (rest + strspn(rest, " \t") == line + stream->line.length) {
        return rest == line || commit(stream);
    }
    diagnose(stream->diagnostics, SEVERITY_ERROR, stream->place,
             "expected '+' or '-' and a relation, or 'commit'");
    return quote_line(stream, line);
}

static bool follow(Stream *stream) {
    while (read_line(stream)) {
        if (!obey_line(stream)) {
            return false;
        }
    }
    if (ferror(stream->file)) {
        return diagnose(stream->diagnostics, SEVERITY_ERROR, (Place){.file = stream->place.file},
                        "cannot be read: %s", strerror(errno));
    }
    return stream->uncommitted.line == 0 ||
           diagnose(stream->diagnostics, SEVERITY_ERROR, stream->uncommitted,
                    "the changes from here on were not applied, since no 'commit' follows");
}

bool follow_updates(FlowlogEngine *engine, const char *path, Diagnostics *diagnostics) {
    bool is_standard = strcmp(path, "-") == 0;
    Stream stream = {.engine = engine,
                     .file = is_standard ? stdin : fopen(path, "re"),
                     .diagnostics = diagnostics,
                     .place.file = is_standard ? "<stdin>" : path,
                     .ok = true};
    if (!stream.file) {
        return diagnose(diagnostics, SEVERITY_ERROR, stream.place, "cannot be read: %s",
                        strerror(errno));
    }
    bool ok = follow(&stream);
    if (!is_standard) {
        fclose(stream.file);
    }
    text_free(&stream.line);
    vec_free(&stream.row);
    return ok;
}
