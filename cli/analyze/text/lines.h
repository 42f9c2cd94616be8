// The lines of a file that people edit and merge: the configuration, or a baseline.
#ifndef FLOWLOG_ANALYZE_LINES_H
#define FLOWLOG_ANALYZE_LINES_H

#include "base/diagnostic.h"

typedef struct Line {
    Place place;
    char *text; // trimmed, and the caller's to change
} Line;

typedef VEC(Line) Lines;

// Leaves out empty lines, and comments, which start with #. Fails on the marks of a merge conflict,
// and on bytes that are not text. The lines' text belongs to the arena.
bool lines_read(Lines *lines, const char *path, Arena *arena, Diagnostics *diagnostics);

// Cuts white space off both ends, in place.
char *trim(char *text);

#endif
