// Decides which findings are reported, and whether they fail the run. In this order, it drops those
// in excluded files, applies the configured levels, obeys suppression comments, and takes out what
// the baseline knows.
#ifndef FLOWLOG_ANALYZE_GATE_H
#define FLOWLOG_ANALYZE_GATE_H

#include "gate/baseline.h"
#include "request/project.h"

typedef struct Gate {
    const Options *options;
    Project *project;
    Analysis *analysis;
    Baseline baseline;
} Gate;

// Before solving.
bool gate_open(Gate *gate, const Options *options, Project *project, Analysis *analysis);

// Also writes the baseline that was asked for, unless the findings are not complete.
bool gate_filter(Gate *gate, Findings *findings, bool is_complete);

// If not, a diagnostic says why.
bool gate_passes(const Gate *gate, const Findings *findings);

#endif
