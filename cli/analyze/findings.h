// The defects that an analysis found, each once, in the order of their places.
#ifndef FLOWLOG_ANALYZE_FINDINGS_H
#define FLOWLOG_ANALYZE_FINDINGS_H

#include "analysis.h"

typedef struct TraceStep {
    Place place;
    const char *note;
} TraceStep;

typedef struct Finding {
    Place place; // the file is NULL if the analysis gave an entity that has no place
    const char *rule;
    Severity level;
    const char *message;
    const char *function; // "" outside any

    // Stays the same when lines move. Like findings in one function are told apart by their order.
    const char *fingerprint;
    VEC(TraceStep) trace;
} Finding;

typedef struct Findings {
    VEC(Finding) list;
    Arena arena;
} Findings;

// Before solving.
void findings_prepare(Analysis *analysis);

// Fails if a custom analysis gave a finding a level that does not exist.
bool findings_read(Findings *findings, Analysis *analysis);

size_t findings_at_least(const Findings *findings, Severity level);

#endif
