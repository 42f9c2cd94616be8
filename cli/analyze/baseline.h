// The findings that a team has accepted for now. docs/gate.md has the format and the matching.
#ifndef FLOWLOG_ANALYZE_BASELINE_H
#define FLOWLOG_ANALYZE_BASELINE_H

#include "findings.h"

// In the order of the file's columns.
typedef enum EntryField {
    ENTRY_FILE,
    ENTRY_FUNCTION,
    ENTRY_RULE,
    ENTRY_MESSAGE,
    ENTRY_CODE,
    ENTRY_FIELDS
} EntryField;

// Its text is as the file has it: printable, and never empty.
typedef struct BaselineEntry {
    const char *fields[ENTRY_FIELDS];
} BaselineEntry;

// A zeroed Baseline is empty.
typedef struct Baseline {
    VEC(BaselineEntry) entries;
    Arena arena;
} Baseline;

bool baseline_read(Baseline *baseline, const char *path, Diagnostics *diagnostics);

// Adds the text of a baseline with an entry for each finding.
void baseline_write(const Findings *findings, Text *out);

// Takes out one finding for each entry that has one, and counts the entries of both kinds.
// `functions` has the names of all in the program.
void baseline_apply(const Baseline *baseline, Findings *findings, const char *root,
                    const Table *functions);

#endif
