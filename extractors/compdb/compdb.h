// From a compilation database, or files and flags, to the arguments that libclang parses with.
//
// Nothing that the database names is ever run, and the arguments make libclang write nothing.
#ifndef FLOWLOG_COMPDB_COMPDB_H
#define FLOWLOG_COMPDB_COMPDB_H

#include "base/diagnostic.h"

typedef enum Language {
    LANGUAGE_C,
    LANGUAGE_CXX
} Language;

// One translation unit.
typedef struct CompileCommand {
    const char *directory; // where relative paths in the arguments start; absolute
    const char *file;      // absolute, with symbolic links resolved if it exists
    Language language;

    // For Clang's GCC-style driver: no program name and no source file. "-x" names the language.
    const char **arguments;
    size_t argument_count;

    // Why the unit cannot be parsed, such as a response file that is gone, or NULL.
    const char *defect;
} CompileCommand;

// The user's corrections. A zeroed CompdbEdits changes nothing.
typedef struct CompdbEdits {
    StringVec extra_arguments;
    StringVec removed_arguments; // globs
    StringVec excluded_files;    // globs
} CompdbEdits;

// Owns all its text. Commands are distinct, and sorted by file and then by arguments.
typedef struct Compdb {
    const char *path; // the database, absolute; NULL for compdb_from_files()
    VEC(CompileCommand) commands;
    StringVec consulted; // what else the commands depend on: response files, and links
    size_t skipped;      // entries that compile no C or C++
    size_t excluded;     // entries that the edits left out
    Arena storage;
} Compdb;

// `path` is a database, or a folder with one in it or in its build/. On false there is an error in
// `diagnostics`. The caller frees `compdb` either way.
bool compdb_load(Compdb *compdb, const char *path, const CompdbEdits *edits,
                 Diagnostics *diagnostics);

// The files, each compiled with `flags` in the current folder.
bool compdb_from_files(Compdb *compdb, const StringVec *files, const StringVec *flags,
                       const CompdbEdits *edits, Diagnostics *diagnostics);

// Whether the glob matches the relative path, or any run of its components.
bool glob_covers_part(const char *glob, const char *path);

// Whether the name ends as a C or C++ source file does.
bool compdb_is_source_name(const char *path);

void compdb_free(Compdb *compdb);

#endif
