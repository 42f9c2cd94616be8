#include "text/sources.h"

#include "base/file.h"
#include "base/path.h"

#include <ctype.h>
#include <string.h>

enum {
    LONGEST_RAW_DELIMITER = 16
};

// Each skip_ function takes the start of a token of C or C++, and returns its end.

static const char *skip_line_end(const char *at) {
    return at + (at[0] == '\r' && at[1] == '\n' ? 2 : 1);
}

// Up to the closing character or the end of the line, which a backslash continues.
static const char *skip_until(const char *at, const char *end, char closer) {
    while (at < end && *at != closer && *at != '\n' && *at != '\r') {
        bool escapes = *at == '\\' && at + 1 < end && (closer != '\n' || at[1] != '\\');
        at = escapes ? skip_line_end(at + 1) : at + 1;
    }
    return at + (at < end && *at == closer);
}

static const char *skip_past(const char *at, const char *end, const char *closer) {
    const char *found = memmem(at, (size_t)(end - at), closer, strlen(closer));
    return found ? found + strlen(closer) : end;
}

static const char *skip_raw_string(const char *quote, const char *end) {
    size_t length = strcspn(quote + 1, "()\\ \t\r\n");
    if (length > LONGEST_RAW_DELIMITER || quote[1 + length] != '(') {
        return quote;
    }
    char closer[LONGEST_RAW_DELIMITER + sizeof ")\""] = ")";
    memcpy(closer + 1, quote + 1, length);
    closer[1 + length] = '"';
    return skip_past(quote + 1 + length, end, closer);
}

// An apostrophe may separate the digits of a number.
static const char *skip_word(const char *start, const char *end) {
    const char *at = start;
    while (isalnum((unsigned char)*at) || *at == '_' ||
           (*at == '\'' && isdigit((unsigned char)*start))) {
        at++;
    }
    bool is_raw = *at == '"' && at[-1] == 'R' && strspn(start, "u8ULR") == (size_t)(at - start);
    return is_raw ? skip_raw_string(at, end) : at;
}

static void mark_comments(SourceFile *file) {
    const char *text = text_string(&file->text);
    const char *end = text + file->text.length;
    file->in_comment = mem_zalloc(file->text.length, sizeof(bool));
    for (const char *at = text, *next; at < end; at = next) {
        if (at[0] == '/' && (at[1] == '/' || at[1] == '*')) {
            next = at[1] == '/' ? skip_until(at, end, '\n') : skip_past(at + 2, end, "*/");
            memset(file->in_comment + (at - text), true, (size_t)(next - at));
        } else if (*at == '"' || *at == '\'') {
            next = skip_until(at + 1, end, *at);
        } else {
            next = isalnum((unsigned char)*at) || *at == '_' ? skip_word(at, end) : at + 1;
        }
    }
}

static SourceFile read_source(const char *path) {
    SourceFile file = {0};
    if (file_read(path, &file.text) != 0) {
        text_truncate(&file.text, 0);
    }
    const char *text = text_string(&file.text);
    const char *end = text + file.text.length;
    for (const char *at = text; at < end; at = skip_line_end(at)) {
        vec_push(&file.line_starts, (size_t)(at - text));
        while (at < end - 1 && *at != '\n' && *at != '\r') {
            at++;
        }
    }
    return file;
}

static SourceFile *find_line(Sources *sources, Place place, size_t *start) {
    if (!place.file || !place.line) {
        return NULL;
    }
    uint32_t index = interner_add_string(&sources->names, place.file);
    if (index == sources->files.count) {
        vec_push(&sources->files,
                 read_source(path_join(&sources->arena, sources->root, place.file)));
    }
    SourceFile *file = &sources->files.items[index];
    if (place.line > file->line_starts.count) {
        return NULL;
    }
    *start = file->line_starts.items[place.line - 1];
    return file;
}

const char *sources_line(Sources *sources, Place place) {
    size_t start;
    const SourceFile *file = find_line(sources, place, &start);
    const char *line = file ? file->text.bytes + start : NULL;
    return line ? arena_substring(&sources->arena, line, strcspn(line, "\r\n")) : NULL;
}

static const char *part_of_line(Sources *sources, Place place, bool in_comment) {
    size_t start;
    SourceFile *file = find_line(sources, place, &start);
    if (!file) {
        return "";
    }
    if (!file->in_comment) {
        mark_comments(file);
    }
    const char *line = file->text.bytes + start;
    size_t length = strcspn(line, "\r\n");
    char *part = arena_alloc(&sources->arena, length + 1, 1);
    size_t count = 0;
    bool after_gap = false;
    for (size_t i = 0; i < length; i++) {
        bool is_gap = file->in_comment[start + i] != in_comment || isspace((unsigned char)line[i]);
        if (!is_gap && after_gap && count > 0) {
            part[count++] = ' ';
        }
        if (!is_gap) {
            part[count++] = line[i];
        }
        after_gap = is_gap;
    }
    return part;
}

const char *sources_code(Sources *sources, Place place) {
    return part_of_line(sources, place, false);
}

const char *sources_comments(Sources *sources, Place place) {
    return part_of_line(sources, place, true);
}

Place sources_pin(Sources *sources, Place place) {
    if (place.line && !place.column) {
        const char *line = sources_line(sources, place);
        place.column = 1 + (line ? (uint32_t)strspn(line, " \t") : 0);
    }
    return place;
}

void sources_show(Sources *sources, Diagnostic diagnostic, bool colour, Text *out) {
    diagnostic.source_line = sources_line(sources, diagnostic.place);
    diagnostic_render(&diagnostic, colour, out);
}
