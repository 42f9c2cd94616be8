// The findings that came and went between two rounds of --watch.
#ifndef FLOWLOG_ANALYZE_CHANGES_H
#define FLOWLOG_ANALYZE_CHANGES_H

#include "solve/findings.h"

// What is kept of a round's findings. A zeroed one has none.
typedef struct KnownFindings {
    Interner fingerprints;
    StringVec lines; // by fingerprint: the finding as a compiler prints it
    Arena arena;
} KnownFindings;

void changes_remember(KnownFindings *known, const Findings *findings);

// Adds the new findings in full, a line for each that is gone, and an unfinished line of counts.
// Returns whether any came or went.
bool changes_write(const KnownFindings *known, const Findings *findings, Sources *sources,
                   bool colour, Text *out);

#endif
