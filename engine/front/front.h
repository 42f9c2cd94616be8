// From a program's text to the core program. In the order that data flows:
//
//     source, lexer          files to tokens
//     preprocessor, macros   their directives carried out
//     parser                 tokens to items
//     components             items to their instances
//     schema                 types, relations and I/O directives
//     then, rule by rule:    resolve, expand, flatten, scopes, binding, typing, subtyping, lower
//     strata                 the order of evaluation
#ifndef FLOWLOG_FRONT_FRONT_H
#define FLOWLOG_FRONT_FRONT_H

#include "front/program.h"

typedef struct NamedText {
    const char *name;
    const char *text;
} NamedText;

// What the preprocessor starts with. Zeroed options are empty.
typedef struct LoadOptions {
    StringVec include_folders;
    VEC(NamedText) include_texts; // files that #include finds without the disk
    VEC(NamedText) macros;
} LoadOptions;

// Fills a zeroed program, whose constants go into `values`. If `source.text` is NULL, the file
// `source.name` is read. Returns false after reporting errors; the program is then empty.
bool program_load(Program *program, NamedText source, const LoadOptions *options, Values *values,
                  Diagnostics *diagnostics);

#endif
