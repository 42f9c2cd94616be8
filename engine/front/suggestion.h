// The search for what a misspelt name was meant to be.
#ifndef FLOWLOG_FRONT_SUGGESTION_H
#define FLOWLOG_FRONT_SUGGESTION_H

#include "base/arena.h"

// Set `written`, and zero the rest.
typedef struct Suggestion {
    const char *written;
    const char *best;
    size_t distance;
} Suggestion;

void suggestion_consider(Suggestion *suggestion, const char *candidate);

// "; did you mean 'name'?", or nothing, to end a message with.
const char *suggestion_text(Arena *arena, const Suggestion *suggestion);

#endif
