// Tells the user why units did not parse: each cause once, with what to do about it.
#ifndef FLOWLOG_ANALYZE_FAILURES_H
#define FLOWLOG_ANALYZE_FAILURES_H

#include "driver/extract.h"

void failures_explain(const Extraction *extraction, const char *root, Diagnostics *diagnostics);

#endif
