#include "front/loader.h"

#include <string.h>

const char *loader_name(Loader *loader, const char *bytes, size_t length) {
    return interner_text(&loader->names, interner_add(&loader->names, bytes, length));
}

const char *loader_string(Loader *loader, const char *string) {
    return loader_name(loader, string, strlen(string));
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
