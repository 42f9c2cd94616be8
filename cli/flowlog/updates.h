// --updates: applies a stream of changes to the facts, and prints those of the outputs.
#ifndef FLOWLOG_CLI_FLOWLOG_UPDATES_H
#define FLOWLOG_CLI_FLOWLOG_UPDATES_H

#include "base/diagnostic.h"

#include <flowlog.h>

// `path` is "-" for the standard input. The engine is incremental, and has committed. Returns false
// at the first error, which is then among the diagnostics.
bool follow_updates(FlowlogEngine *engine, const char *path, Diagnostics *diagnostics);

#endif
