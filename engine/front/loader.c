#include "front/loader.h"

#include <ctype.h>
#include <string.h>

const char *loader_name(Loader *loader, const char *bytes, size_t length) {
    return interner_text(&loader->names, interner_add(&loader->names, bytes, length));
}

const char *loader_join(Loader *loader, const char *prefix, const char *name) {
    Text joined = {0};
    text_add(&joined, prefix);
    text_add(&joined, name);
    const char *result = loader_name(loader, text_string(&joined), joined.length);
    text_free(&joined);
    return result;
}

static bool was_reported(const Diagnostics *diagnostics, Place place, const char *message) {
    vec_each (earlier, &diagnostics->list) {
        if (earlier->place.line == place.line && earlier->place.column == place.column &&
            strcmp(earlier->message, message) == 0 && earlier->place.file &&
            strcmp(earlier->place.file, place.file) == 0) {
            return true;
        }
    }
    return false;
}

__attribute__((format(printf, 4, 0))) static void
report(Loader *loader, Severity severity, Place place, const char *format, va_list arguments) {
    Diagnostics *diagnostics = loader->diagnostics;
    Text message = {0};
    text_vformat(&message, format, arguments);
    bool is_new = !loader_gave_up(loader) && !was_reported(diagnostics, place, message.bytes);
    if (is_new && severity == SEVERITY_ERROR && diagnostics->error_count == MAX_ERRORS) {
        diagnose(diagnostics, severity, (Place){.file = place.file}, "too many errors; stopping");
    } else if (is_new) {
        diagnose(diagnostics, severity, place, "%s", message.bytes);
        vec_each (file, &loader->files) {
            if (file->name == place.file) {
                diagnostics_quote(diagnostics, file->text, file->length);
                break;
            }
        }
    }
    text_free(&message);
}

bool loader_error(Loader *loader, Place place, const char *format, ...) {
    loader->error_count++;
    va_list arguments;
    va_start(arguments, format);
    report(loader, SEVERITY_ERROR, place, format, arguments);
    va_end(arguments);
    return false;
}

void loader_warning(Loader *loader, Place place, const char *format, ...) {
    enum {
        MAX_WARNINGS = 100
    };
    if (loader->diagnostics->list.count < MAX_WARNINGS) {
        va_list arguments;
        va_start(arguments, format);
        report(loader, SEVERITY_WARNING, place, format, arguments);
        va_end(arguments);
    }
}

bool loader_redefinition(Loader *loader, Place place, const char *name, Place first) {
    return loader_error(loader, place, "'%s' is already defined, at %s:%u", name, first.file,
                        first.line);
}

enum {
    LONGEST_SUGGESTION = 100
};

static size_t least(size_t left, size_t right) {
    return left < right ? left : right;
}

// Insertions, deletions, replacements and swaps of neighbours. Letter case does not count.
static size_t edit_distance(const char *left, size_t rows, const char *right, size_t columns) {
    size_t table[3][LONGEST_SUGGESTION + 1] = {0};
    for (size_t i = 0; i <= rows; i++) {
        size_t *row = table[i % 3];
        const size_t *above = table[(i + 2) % 3];
        for (size_t j = 0; j <= columns; j++) {
            if (i == 0 || j == 0) {
                row[j] = i + j;
                continue;
            }
            bool differ =
                tolower((unsigned char)left[i - 1]) != tolower((unsigned char)right[j - 1]);
            row[j] = least(above[j - 1] + differ, least(above[j], row[j - 1]) + 1);
            if (i > 1 && j > 1 && left[i - 1] == right[j - 2] && left[i - 2] == right[j - 1]) {
                row[j] = least(row[j], table[(i + 1) % 3][j - 2] + 1);
            }
        }
    }
    return table[rows % 3][columns];
}

void suggestion_consider(Suggestion *suggestion, const char *candidate) {
    size_t written = strlen(suggestion->written);
    size_t length = strlen(candidate);
    if (written > LONGEST_SUGGESTION || length > LONGEST_SUGGESTION ||
        strcmp(candidate, suggestion->written) == 0) {
        return;
    }
    size_t distance = edit_distance(suggestion->written, written, candidate, length);
    bool is_close = distance * 3 <= (written > length ? written : length);
    if (is_close && (!suggestion->best || distance < suggestion->distance)) {
        suggestion->best = candidate;
        suggestion->distance = distance;
    }
}

const char *suggestion_text(Loader *loader, const Suggestion *suggestion) {
    return suggestion->best ? arena_format(&loader->arena, "; did you mean '%s'?", suggestion->best)
                            : "";
}
