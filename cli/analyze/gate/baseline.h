// The findings that a team has accepted for now. docs/formats.md has the format.
#ifndef FLOWLOG_ANALYZE_BASELINE_H
#define FLOWLOG_ANALYZE_BASELINE_H

#include "solve/findings.h"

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

BaselineEntry baseline_entry(const Finding *finding, Arena *arena);

// The text as an entry has it. It may be NULL.
const char *baseline_field(Arena *arena, const char *text);

#endif
