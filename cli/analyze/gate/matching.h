// Pairs findings with the entries of a baseline. docs/gate.md says what may differ between them.
#ifndef FLOWLOG_ANALYZE_MATCHING_H
#define FLOWLOG_ANALYZE_MATCHING_H

#include "gate/baseline.h"

// The program as it is now.
typedef struct Present {
    Sources *sources;
    Table functions; // the names of all
    Table namesakes; // a name and a file, for each definition with the name of a finding's function
} Present;

// Takes out one finding for each entry that has one, and counts the entries of both kinds.
void matching_apply(const Baseline *baseline, Findings *findings, const Present *present);

#endif
