// From a compile command to the IR. This folder is the only code that includes libclang.
//
//   api/           loads the library, and gets at what its cursors hide
//   declarations/  types, classes and symbols
//   lower/         the code of one definition
//
// Each of these includes only those above it.
#ifndef FLOWLOG_CLANG_PARSE_H
#define FLOWLOG_CLANG_PARSE_H

#include "compdb/compdb.h"
#include "ir/ir.h"

// A file that the parser read, with the very bytes that it saw.
typedef struct ParsedFile {
    const char *path; // relative to the root if it lies below it
    Text contents;
} ParsedFile;

typedef struct ParsedUnit {
    IrUnit ir;
    VEC(ParsedFile) files;
} ParsedUnit;

// Returns false if the unit has errors, which are then in `diagnostics`. This changes the working
// directory, may crash or block on odd input, and recurses as deep as the source nests, so it
// belongs in a worker process.
bool parse_unit(const CompileCommand *command, const char *root, ParsedUnit *unit,
                Diagnostics *diagnostics);

#endif
