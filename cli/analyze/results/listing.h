// --list: the analyses, and the rules and relations of the chosen ones.
//
// A relation is listed with the /// comment above its .decl. One without a comment is listed if it
// is an .input, or is declared right under one that is listed. The others are internal.
#ifndef FLOWLOG_ANALYZE_LISTING_H
#define FLOWLOG_ANALYZE_LISTING_H

#include "solve/analysis.h"

// Solves the analysis, without facts.
bool listing_write(Analysis *analysis, Text *out);

#endif
