// The code to analyse: its compile commands, its root, its configuration, and where its cache is.
#ifndef FLOWLOG_ANALYZE_PROJECT_H
#define FLOWLOG_ANALYZE_PROJECT_H

#include "request/options.h"
#include "text/sources.h"

typedef struct Project {
    Compdb compdb;
    const char *root;
    const char *cache_folder;    // NULL for none
    StringVec config_candidates; // where the configuration is, or would be found
    Sources sources;
    Arena arena;
} Project;

// Adds the configuration to the options. Without an input, that is all it does.
bool project_open(Project *project, Options *options, Diagnostics *diagnostics);

// Whether --exclude or the configuration covers a file, as the facts name it. It may be NULL.
bool project_excludes(Project *project, const Options *options, const char *file);

// A file that the user names, from the current folder, from the root, or by the end of a unit's
// path, as the facts name it. NULL, with an error, if there is no one such file.
const char *project_find_file(Project *project, const char *name, Diagnostics *diagnostics);

#endif
