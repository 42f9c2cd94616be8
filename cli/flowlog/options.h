// The command line of `flowlog`.
#ifndef FLOWLOG_CLI_FLOWLOG_OPTIONS_H
#define FLOWLOG_CLI_FLOWLOG_OPTIONS_H

#include "base/arena.h"
#include "base/vec.h"
#include "common/arguments.h"

#include <flowlog.h>

typedef struct Definition {
    const char *name;
    const char *value;
} Definition;

typedef struct Options {
    const char *program;
    const char *fact_folder;
    const char *output_folder; // NULL for the standard output
    const char *explained;     // a tuple, or NULL
    const char *state_folder;  // or NULL
    const char *updates;       // a file, "-", or NULL
    StringVec include_folders;
    VEC(Definition) macros;
    FlowlogOptions engine;
    bool writes_outputs;
    bool shows_plan;
    bool profiles;
    bool hides_warnings;
    Arena storage;
} Options;

// Fills zeroed options, or leaves a mistake in `diagnostics`.
Request options_parse(Options *options, int count, char **words, Diagnostics *diagnostics);

#endif
