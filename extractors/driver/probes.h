// The files that a unit's preprocessor looked for and did not find.
//
// If one appears, it hides a header that the unit read, or changes what __has_include says, though
// no file that was read has changed. libclang does not report its look-ups, so they are repeated
// here for every #include in the text, active or not.
#ifndef FLOWLOG_DRIVER_PROBES_H
#define FLOWLOG_DRIVER_PROBES_H

#include "factdb/unit_file.h"
#include "clang/parse.h"

#include <time.h>

// Adds them to the unit's inputs, and also the files that only __has_include found, and the links
// on the way to those that were read. Of a missing path, only the first missing folder is added,
// which stands for everything below it. `start` is when the parser started.
void probes_add(const CompileCommand *command, const char *root, const ParsedUnit *unit,
                struct timespec start, UnitWriter *writer);

// For a unit that did not parse: adds the files that its source may include, there or not.
void probes_guess(const CompileCommand *command, const char *root, UnitWriter *writer);

#endif
