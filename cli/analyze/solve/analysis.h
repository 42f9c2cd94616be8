// The chosen analyses as one Datalog program in an engine.
//
// A function here that returns false has printed the engine's messages, or left an error in the
// diagnostics.
#ifndef FLOWLOG_ANALYZE_ANALYSIS_H
#define FLOWLOG_ANALYZE_ANALYSIS_H

#include "factdb/link.h"
#include "flowlog.h"
#include "request/options.h"
#include "text/progress.h"

// Zero it, and set the first two fields if they apply.
typedef struct Analysis {
    bool is_incremental;   // its state will be saved or updated
    FlowlogEngine *engine; // one that has solved this same request before
    bool is_resident;      // the engine is still that one

    FlowlogOptions engine_options;
    Diagnostics *diagnostics;
    Text includes; // of the chosen analyses
    StringVec kept;
    UnitWriter given; // the facts of analysis_add_fact(), which are linked like a unit's
    Map added;        // by relation: how many rows the engine was given
    Map removed;
    bool failed;
    Arena arena;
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

// A state that is missing or does not fit is no failure.
bool analysis_load_state(Analysis *analysis, const char *path, const char *label, bool *loaded);

// After that, the first value that is made waits for an index of the state's. This builds it early.
bool analysis_expect_facts(Analysis *analysis);

// Goes back to an engine with the same program and kept relations, and no facts.
void analysis_restart(Analysis *analysis);

// Takes the facts that the kept relations need. Sets `failed` if it cannot.
FactSink analysis_sink(Analysis *analysis);

bool analysis_solve(Analysis *analysis);

// Zero if there is no such relation.
uint64_t analysis_count(const Analysis *analysis, const char *relation);

void analysis_close(Analysis *analysis);

#endif
