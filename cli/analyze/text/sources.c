#include "text/sources.h"

#include "base/file.h"
#include "base/path.h"
#include "clang/api/source_text.h"

#include <ctype.h>
#include <string.h>

// The start of the words before a slash or a quote, on which it depends what a quote means.
static const char *back_to_words(const char *start, const char *at) {
    while (at > start && (isalnum((unsigned char)at[-1]) || at[-1] == '_' || at[-1] == '.')) {
        at--;
    }
    return at;
}

static void mark_comments(SourceFile *file) {
    size_t length = file->text.length;
    file->in_comment = mem_zalloc(length, sizeof(bool));
    // A compiler takes a NUL in the file for a space.
    char *text = memcpy(mem_zalloc(length + 1, 1), text_string(&file->text), length);
    for (char *nul = text; (nul += strlen(nul)) < text + length;) {
        *nul = ' ';
    }
    for (const char *at = text, *sign; (sign = strpbrk(at, "/\"'"));) {
        for (at = back_to_words(at, sign); at <= sign;) {
            const char *end = source_skip_comment(at);
            memset(file->in_comment + (at - text), true, (size_t)(end - at));
            at = end > at ? end : source_skip_token(at);
        }
    }
    mem_free(text);
}

static SourceFile read_source(const char *path) {
    SourceFile file = {0};
    if (file_read(path, &file.text) != 0) {
        text_truncate(&file.text, 0);
    }
    const char *text = text_string(&file.text);
    const char *end = text + file.text.length;
    for (const char *at = text; at < end; at = source_skip_line_end(at)) {
        vec_push(&file.line_starts, (size_t)(at - text));
        while ((at += strcspn(at, "\r\n")) < end && *at == '\0') {
            at++;
        }
        at -= at == end;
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
