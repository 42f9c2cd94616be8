// Where results go: the standard output, or a file that is replaced whole or not at all.
#ifndef FLOWLOG_ANALYZE_OUTPUT_H
#define FLOWLOG_ANALYZE_OUTPUT_H

#include "base/diagnostic.h"
#include "text/table.h"

typedef struct Output {
    const char *path; // NULL for the standard output
    Text text;        // what has not been written yet
    int error;
} Output;

bool output_has_colour(const Output *output);

// Adds every row. A large table goes to the standard output piece by piece.
void output_add_table(Output *output, const Table *table);

// Writes the rest, and frees the text.
bool output_finish(Output *output, Diagnostics *diagnostics);

// Reports `error`, an errno value, unless it is zero.
bool output_check(const char *path, int error, Diagnostics *diagnostics);

#endif
