// flowlog.conf, the options that a team checks in. docs/gate.md describes it.
#ifndef FLOWLOG_ANALYZE_CONFIG_H
#define FLOWLOG_ANALYZE_CONFIG_H

#include "request/options.h"

// The nearest one from the folder upwards, within a git work tree. NULL if there is none. Each
// path that is tried is added to `tried`.
const char *config_find(const char *folder, StringVec *tried, Arena *arena);

// Adds the file's settings to the options. Those of the command line win.
bool config_read(Options *options, const char *path, Diagnostics *diagnostics);

#endif
