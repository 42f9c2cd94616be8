// Brings the engine from the facts of an earlier run to those of this one, and saves it for the
// next. Whatever is missing or damaged in the cache costs time, and nothing else.
#ifndef FLOWLOG_ANALYZE_STATE_H
#define FLOWLOG_ANALYZE_STATE_H

#include "driver/extract.h"
#include "request/project.h"
#include "solve/analysis.h"

// What the engine's facts were linked from. All is empty while it has none.
typedef struct Provenance {
    Text manifest;
    Text record; // the linker's; left in the cache until it is needed
    bool is_unsaved;
} Provenance;

// Set the first three fields, and `held` if the engine has facts already.
typedef struct State {
    Analysis *analysis;
    const Project *project;
    Cache *cache; // NULL for none
    Provenance held;

    const char *name; // in the cache
    const char *signature;
    bool is_reused;   // this run started from earlier facts
    bool has_changed; // it has linked other units than those
    StringVec in_use; // the names of the unit files
    UnitFile given;   // the facts from the command line and the configuration
    const char *given_name;
    Arena arena;
} State;

// After the analysis has been told what to keep. Loads the saved state, if there is one.
bool state_restore(State *state, const Options *options);

// Whether all that is new is that units which the engine has facts of no longer parse.
bool state_only_breaks(State *state, const Extraction *extraction);

// Gives the engine the facts that came and went.
bool state_link(State *state, Extraction *extraction);

// If that fails, the saved state may be the cause, and is not used again.
bool state_solve(State *state);

// After solving. A failure is noted in the cache.
void state_store(State *state);

#endif
