// The defects that an analysis found, each once, in the order of their places.
#ifndef FLOWLOG_ANALYZE_FINDINGS_H
#define FLOWLOG_ANALYZE_FINDINGS_H

#include "solve/rules.h"
#include "text/sources.h"
#include "text/table.h"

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
    const char *code;     // of its line, without comments

    // Stays the same when lines move or are indented, and when the file is renamed. Findings that
    // are alike in all else are told apart by their order.
    const char *fingerprint;
    VEC(TraceStep) trace;
} Finding;

typedef struct Findings {
    VEC(Finding) list;
    Rules rules;

    // What the gate has taken out of the list, and the baseline's entries that have no finding.
    size_t suppressed;
    size_t known;
    size_t stale;

    Arena arena;
} Findings;

// Before solving.
void findings_prepare(Analysis *analysis);

// Fails if a custom analysis gave a finding a level that does not exist.
bool findings_read(Findings *findings, Analysis *analysis, Sources *sources);

#endif
