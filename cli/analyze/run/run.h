// One run of an analysis, step by step. A step that returns false has left an error in the
// diagnostics, or has printed it.
//
// All that a run allocates lives in one heap, and is freed with it.
#ifndef FLOWLOG_ANALYZE_RUN_H
#define FLOWLOG_ANALYZE_RUN_H

#include "gate/gate.h"
#include "solve/state.h"

typedef enum ExitStatus {
    EXIT_CLEAN = 0,
    EXIT_GATE_FAILED = 1,
    EXIT_ERROR = 2,
    EXIT_INCOMPLETE = 3
} ExitStatus;

// Zero it, parse the options into it, and start the progress.
typedef struct Run {
    Options options;
    Diagnostics diagnostics;
    Progress progress;
    Project project;
    Cache cache;
    Analysis analysis;
    State state;
    Extraction extraction;
    Findings findings;
    Gate gate;
} Run;

bool run_wants_report(const Run *run);
bool run_wants_findings(const Run *run);

// After project_open(). Loads the analysis and its saved state while the units are parsed.
bool run_extract(Run *run);

// Links and solves, and reads the findings if they are wanted.
bool run_solve(Run *run);

// Writes the report or the answer to the question, if it `answers`, and then --export-facts.
bool run_write_results(Run *run, bool answers);

// Updates the cache, with the state if `saves`, and writes --stats.
bool run_finish(Run *run, bool saves);

// The line that tells the time and memory, on the standard error.
void run_show_cost(const Run *run);

// All of the above, or what --shard or --list asks for.
ExitStatus run_once(Run *run);

// Releases what the heap does not own. It may follow a failed allocation.
void run_close(Run *run);

#endif
