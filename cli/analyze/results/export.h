// --export-facts. docs/formats.md has the format.
#ifndef FLOWLOG_ANALYZE_EXPORT_H
#define FLOWLOG_ANALYZE_EXPORT_H

#include "base/diagnostic.h"
#include "flowlog.h"

// Writes each .input relation, which must have been kept, to NAME.facts in the folder.
bool export_facts(FlowlogEngine *engine, const char *folder, Diagnostics *diagnostics);

#endif
