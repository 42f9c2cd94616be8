// The chosen analyses as one Datalog program in an engine.
//
// A function here that returns false has printed the engine's messages, or left an error in the
// diagnostics.
#ifndef FLOWLOG_ANALYZE_ANALYSIS_H
#define FLOWLOG_ANALYZE_ANALYSIS_H

#include "factdb/extract.h"
#include "flowlog.h"
#include "options.h"
#include "progress.h"

typedef struct Analysis {
    FlowlogEngine *engine;
    Diagnostics *diagnostics;
    Text includes; // of the chosen analyses
    bool failed;   // while facts were added
} Analysis;

// Loads and checks the program. The caller closes the analysis either way.
bool analysis_open(Analysis *analysis, const Options *options, Progress *progress,
                   Diagnostics *diagnostics);

// Has the relation computed, so that it can be read. Returns false if there is no such relation.
bool analysis_keep(Analysis *analysis, const char *relation);
void analysis_keep_inputs(Analysis *analysis);

// Adds a row of a symbol, and a number if the relation has a second column.
void analysis_add_fact(Analysis *analysis, const char *relation, const char *symbol,
                       uint32_t number);

// Links the units, and adds the facts that the kept relations need.
bool analysis_add_units(Analysis *analysis, const Extraction *extraction);

bool analysis_solve(Analysis *analysis);

// Zero if there is no such relation.
uint64_t analysis_count(const Analysis *analysis, const char *relation);

void analysis_close(Analysis *analysis);

#endif
