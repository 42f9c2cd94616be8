// The command line of flowlog-analyze.
#ifndef FLOWLOG_ANALYZE_OPTIONS_H
#define FLOWLOG_ANALYZE_OPTIONS_H

#include "compdb/compdb.h"

typedef enum Format {
    FORMAT_TEXT,
    FORMAT_JSON
} Format;

// What is written instead of the report.
typedef enum Question {
    QUESTION_NONE,
    QUESTION_RELATION,
    QUESTION_POINTS_TO,
    QUESTION_CALLERS,
    QUESTION_CALLEES
} Question;

typedef struct Options {
    const char *database; // NULL if source files are given
    StringVec files;
    StringVec compiler_flags;
    CompdbEdits edits;

    StringVec analyses;
    StringVec allocators;

    Format format;
    Question question;
    const char *subject; // the relation, function or file that is asked about
    uint32_t line;       // for QUESTION_POINTS_TO

    bool gates;
    Severity fail_on;
    bool allow_incomplete;

    const char *output;
    const char *root;
    const char *cache;
    bool no_cache;
    const char *export_folder;
    const char *stats;
    unsigned jobs;

    Arena storage;
} Options;

typedef enum Request {
    REQUEST_RUN,
    REQUEST_ANSWERED, // help or the version has been printed
    REQUEST_WRONG     // the mistake is in `diagnostics`
} Request;

Request options_parse(Options *options, int count, char **arguments, Diagnostics *diagnostics);

// Reads "note", "warning" or "error".
bool severity_parse(const char *name, Severity *severity);

#endif
