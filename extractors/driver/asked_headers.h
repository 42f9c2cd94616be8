// The headers that __has_include may be asked about through macros: as `__has_include(NAME)`, or by
// a macro that wraps it.
//
// Nothing is expanded. Every definition of a macro counts, active or not, so there may be too many.
#ifndef FLOWLOG_DRIVER_ASKED_HEADERS_H
#define FLOWLOG_DRIVER_ASKED_HEADERS_H

#include "base/interner.h"

typedef struct Directive {
    const char *macro; // that it defines, or NULL for a condition
    const char *rest;  // the macro's body, or the condition
    bool has_parameters;
    const char *folder; // of its file, or NULL
} Directive;

// A zeroed one is empty. It dies with its heap.
typedef struct AskedHeaders {
    VEC(Directive) directives;
    Interner askers;   // macros that lead to __has_include
    Interner followed; // macros that lead to a name

    Interner names;
    Interner folders; // of the files that ask
    bool is_partial;  // a macro builds some name from pieces
    Arena arena;
} AskedHeaders;

// Whether the "__has_include" at that place in the text may get its argument from a macro.
bool asked_headers_are_hidden(const char *text, const char *at);

void asked_headers_add_file(AskedHeaders *asked, const char *text, const char *folder);

// Takes what follows -D.
void asked_headers_add_option(AskedHeaders *asked, const char *definition);

// Sets `names`, `folders` and `is_partial`.
void asked_headers_find(AskedHeaders *asked);

#endif
