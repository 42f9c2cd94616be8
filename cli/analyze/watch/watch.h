// --watch: runs again whenever an input is saved, with the engine kept in memory.
#ifndef FLOWLOG_ANALYZE_WATCH_H
#define FLOWLOG_ANALYZE_WATCH_H

#include "run/run.h"

// The arguments are known to be valid. Returns when a signal asks it to, or if the first run fails.
ExitStatus watch(int argument_count, char **arguments);

#endif
