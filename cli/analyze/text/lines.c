#include "text/lines.h"

#include "base/file.h"

#include <ctype.h>
#include <string.h>

char *trim(char *text) {
    size_t length = strlen(text);
    while (length > 0 && isspace((unsigned char)text[length - 1])) {
        text[--length] = '\0';
    }
    return text + strspn(text, " \t\v\f");
}

static const char *find_fault(const char *line) {
    if (starts_with(line, "<<<<<<<") || starts_with(line, "=======") ||
        starts_with(line, ">>>>>>>")) {
        return "a merge conflict is left here";
    }
    size_t length = strlen(line);
    return utf8_valid_length(line, length) < length
               ? "this line is not UTF-8; save the file in that encoding"
               : NULL;
}

bool lines_read(Lines *lines, const char *path, Arena *arena, Diagnostics *diagnostics) {
    Text contents = {0};
    bool ok = file_read_text(path, &contents, diagnostics);
    const char *at = text_string(&contents);
    const char *end = at + contents.length;
    for (Place place = {path, 1, 0}; ok && at < end; place.line++) {
        size_t length = strcspn(at, "\r\n");
        char *text = trim(arena_substring(arena, at, length));
        at += length;
        bool counts = *text && *text != '#';
        const char *fault = at < end && !*at ? "this line holds a NUL byte"
                            : counts         ? find_fault(text)
                                             : NULL;
        if (fault) {
            ok = diagnose(diagnostics, SEVERITY_ERROR, place, "%s", fault);
        } else if (counts) {
            vec_push(lines, (Line){place, text});
        }
        at += starts_with(at, "\r\n") ? 2 : at < end;
    }
    text_free(&contents);
    return ok;
}
