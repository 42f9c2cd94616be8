// Picks out of a GCC-style command line the options that decide what a source file means.
//
// Only known options are kept. Whatever else a compiler may accept, now or later, is left out, so
// Clang meets no option that it rejects, that writes a file or that loads code.
#ifndef FLOWLOG_COMPDB_OPTIONS_H
#define FLOWLOG_COMPDB_OPTIONS_H

#include "compdb/invocation.h"

// A zeroed Options is empty. Of options that override each other, it holds the last.
typedef struct Options {
    const char *language;     // the -x that applies to the file
    const char *standard;     // -std
    const char *optimization; // -O
    const char *target;
    const char *sysroot;
    const char *precompiled_header;
    bool only_links;
    bool no_system_headers;
    bool no_cxx_headers;
    bool wants_libcxx;
    bool gnu89_inline;
    StringVec machine;   // -m options, which are judged once the target is known
    StringVec arguments; // all the rest, in order, with absolute paths as words of their own
} Options;

// Reads the invocation's words, less the options that match a glob in `removed`.
void options_read(Options *options, Arena *arena, const Invocation *invocation,
                  const StringVec *removed);

// Reads the user's own words. Those that are not known are kept as they are.
void options_read_extra(Options *options, Arena *arena, const Invocation *invocation,
                        const StringVec *words);

// Makes sure that the header behind `precompiled_header` is included as text.
void options_include_precompiled_source(Options *options, Arena *arena);

void options_free(Options *options);

bool matches_any(const StringVec *globs, const char *word);

#endif
