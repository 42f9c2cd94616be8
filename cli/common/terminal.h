// What may be shown on a stream that a person is watching.
#ifndef FLOWLOG_COMMON_TERMINAL_H
#define FLOWLOG_COMMON_TERMINAL_H

#include "base/diagnostic.h"

#include <stdio.h>

// Whether the stream is a terminal that understands control codes.
bool terminal_is_live(FILE *stream);

// The same, unless NO_COLOR is set.
bool terminal_has_colour(FILE *stream);

// Prints the diagnostics to the standard error, and empties the list.
void terminal_flush(Diagnostics *diagnostics);

#endif
