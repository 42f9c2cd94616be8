// Plays random insertions and removals on a program, and compares each commit with a fresh run.
// Lazy relations may differ.
#ifndef FLOWLOG_TESTS_UPDATE_TRIAL_H
#define FLOWLOG_TESTS_UPDATE_TRIAL_H

#include "evaluator/fixture.h"

// How many times the commits did what with a stratum.
typedef struct Tally {
    uint64_t outcomes[FLOWLOG_RECOMPUTED + 1];
} Tally;

typedef struct Trial {
    const char *text; // the facts that it states are those that come and go
    uint64_t seed;
    uint32_t steps;
    bool is_rationed;  // repairs give up at random points
    const char *empty; // the name of a relation that must never have a row, or NULL
} Trial;

// Now and then it also saves the state, and goes on from the file.
void trial_play(Trial trial, Tally *tally);

// FLOWLOG_TEST_SEEDS multiplies the count, for a longer search.
uint64_t scale_seeds(uint64_t count);

#endif
