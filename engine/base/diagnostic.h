// Messages about a user's mistake: where it is, and its cause. A zeroed Diagnostics is empty.
#ifndef FLOWLOG_BASE_DIAGNOSTIC_H
#define FLOWLOG_BASE_DIAGNOSTIC_H

#include "base/arena.h"
#include "base/text.h"
#include "base/vec.h"

typedef enum Severity {
    SEVERITY_NOTE,
    SEVERITY_WARNING,
    SEVERITY_ERROR
} Severity;

// Lines and columns (in bytes) count from 1. Zero, or a NULL file, stands for "not known".
typedef struct Place {
    const char *file;
    uint32_t line;
    uint32_t column;
} Place;

typedef struct Diagnostic {
    Severity severity;
    Place place;
    const char *message;
    const char *source_line; // shown with a caret under the column; may be NULL
} Diagnostic;

// Owns copies of all text in its diagnostics.
typedef struct Diagnostics {
    VEC(Diagnostic) list;
    size_t error_count;
    Arena storage;
} Diagnostics;

const char *severity_name(Severity severity);

// Returns false, so that a failing function can end with `return diagnose(...)`.
__attribute__((format(printf, 4, 5))) bool diagnose(Diagnostics *diagnostics, Severity severity,
                                                    Place place, const char *format, ...);
__attribute__((format(printf, 4, 0))) void vdiagnose(Diagnostics *diagnostics, Severity severity,
                                                     Place place, const char *format,
                                                     va_list arguments);

// Gives the newest diagnostic its source line, out of the whole text of its file.
void diagnostics_quote(Diagnostics *diagnostics, const char *file_text, size_t length);

// Writes "file:line:column: severity: message", then the source line and a caret.
void diagnostic_render(const Diagnostic *diagnostic, bool colour, Text *out);
void diagnostics_render(const Diagnostics *diagnostics, bool colour, Text *out);

void diagnostics_free(Diagnostics *diagnostics);

#endif
