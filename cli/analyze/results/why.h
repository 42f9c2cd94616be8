// --why: the chain of assignments behind an answer. analyses/report/why.dl finds it.
#ifndef FLOWLOG_ANALYZE_WHY_H
#define FLOWLOG_ANALYZE_WHY_H

#include "solve/analysis.h"
#include "text/sources.h"
#include "text/table.h"

// Until why_read(), it has no chains.
typedef struct Why {
    Sources *sources;
    bool colour;
    Table steps;
} Why;

// Before solving.
void why_prepare(const Options *options, Analysis *analysis);

// A diagnostic tells of answers that are left without a chain.
void why_read(Why *why, const Options *options, Analysis *analysis);

// An answer is an expression and an object's name, or the FILE:LINE of a call and a function's.
void why_add_chain(const Why *why, const char *subject, const char *name, Text *out);

#endif
