// A state as one file, which docs/updates.md describes.
//
// Loading checks every byte, but expands only the symbols and records. Saving compresses only the
// pages that have changed.
#ifndef FLOWLOG_STATE_STATE_FILE_H
#define FLOWLOG_STATE_STATE_FILE_H

#include "state/state.h"

// A file serves only the same program, under the same label. It serves any release.
typedef struct StateTag {
    uint64_t program;
    const char *label;
    const char *release;
} StateTag;

// Gives a blob to each page that has none. Sweep the sets between this and state_save().
void state_compress(State *state);

// Returns 0 or an errno value.
int state_save(State *state, const char *path, StateTag tag);

// Fills an empty state, whose values are only the program's constants. If it returns false the
// state is empty, and a note says why unless there is no such file.
bool state_load(State *state, const char *path, StateTag tag, Diagnostics *diagnostics);

#endif
