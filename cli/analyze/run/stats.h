// The figures of --stats. docs/incremental.md lists them.
#ifndef FLOWLOG_ANALYZE_STATS_H
#define FLOWLOG_ANALYZE_STATS_H

#include "run/run.h"

void stats_as_json(const Run *run, Text *out);

#endif
