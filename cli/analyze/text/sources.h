// The lines of the analysed files. A file is read when a line of it is first asked for.
//
// Set `root` and zero the rest. The text that is returned lasts as long as the Sources.
#ifndef FLOWLOG_ANALYZE_SOURCES_H
#define FLOWLOG_ANALYZE_SOURCES_H

#include "base/diagnostic.h"
#include "base/interner.h"

typedef struct SourceFile {
    Text text;
    VEC(size_t) line_starts;
    bool *in_comment; // for each byte
} SourceFile;

typedef struct Sources {
    const char *root;
    Interner names;
    VEC(SourceFile) files;
    Arena arena;
} Sources;

// Without its line end. NULL if there is no such line.
const char *sources_line(Sources *sources, Place place);

// The part of the line that is outside comments, or inside them, with each run of white space as
// one space. Empty if there is no such line.
const char *sources_code(Sources *sources, Place place);
const char *sources_comments(Sources *sources, Place place);

// Gives a place that has no column that of its line's first word.
Place sources_pin(Sources *sources, Place place);

// Adds a message as a compiler prints it, with the source line and a caret.
void sources_show(Sources *sources, Diagnostic diagnostic, bool colour, Text *out);

#endif
