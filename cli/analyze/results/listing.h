// --list: the analyses, and the rules and relations of the chosen ones.
//
// A relation is listed if its .decl has a /// comment above it, or is right under one that is
// listed. The others are internal.
#ifndef FLOWLOG_ANALYZE_LISTING_H
#define FLOWLOG_ANALYZE_LISTING_H

#include "solve/analysis.h"

// Solves the analysis, without facts.
bool listing_write(Analysis *analysis, Text *out);

#endif
