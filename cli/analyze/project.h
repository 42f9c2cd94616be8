// The code to analyse: its compile commands, its root, and where its cache is.
#ifndef FLOWLOG_ANALYZE_PROJECT_H
#define FLOWLOG_ANALYZE_PROJECT_H

#include "options.h"

typedef struct Project {
    Compdb compdb;
    const char *root;
    const char *cache_folder; // NULL for none
    Arena arena;
} Project;

bool project_open(Project *project, const Options *options, Diagnostics *diagnostics);

// A file that the user names, from the current folder, from the root, or by the end of a unit's
// path, as the facts name it. NULL, with an error, if there is no one such file.
const char *project_find_file(Project *project, const char *name, Diagnostics *diagnostics);

#endif
