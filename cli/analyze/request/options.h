// The command line of flowlog-analyze.
#ifndef FLOWLOG_ANALYZE_OPTIONS_H
#define FLOWLOG_ANALYZE_OPTIONS_H

#include "common/arguments.h"
#include "compdb/compdb.h"

typedef enum Format {
    FORMAT_TEXT,
    FORMAT_JSON,
    FORMAT_SARIF,
    FORMAT_DOT
} Format;

// What is written instead of the report.
typedef enum Question {
    QUESTION_NONE,
    QUESTION_RELATION,
    QUESTION_POINTS_TO,
    QUESTION_CALLERS,
    QUESTION_CALLEES,
    QUESTION_GRAPH,
    QUESTION_LIST
} Question;

// The least level of a finding that fails the run.
typedef struct Threshold {
    bool is_given;
    bool gates; // false for "never"
    Severity level;
} Threshold;

// The configuration's level for the findings of one rule.
typedef struct RuleLevel {
    const char *rule;
    Severity level;
    bool is_off;
    Place place;
} RuleLevel;

// A row that the configuration gives to an input relation, if the chosen analyses have it.
typedef struct ConfiguredFact {
    const char *relation;
    const char *symbol;
    uint32_t number;
} ConfiguredFact;

typedef struct Options {
    const char *database; // NULL if source files are given
    StringVec files;
    StringVec compiler_flags;
    CompdbEdits edits;

    const char *config;        // absolute once it has been read; NULL for none
    StringVec config_excludes; // globs, from its folder
    VEC(RuleLevel) levels;
    VEC(ConfiguredFact) facts;

    StringVec analyses;
    bool analyses_are_configured; // the command line has not replaced them
    StringVec allocators;

    Format format;
    Question question;
    const char *subject; // the relation, function or file that is asked about
    uint32_t line;       // for QUESTION_POINTS_TO
    uint32_t depth;      // for QUESTION_GRAPH with a subject
    const char *why;     // a part of the names of the answers to explain; NULL for none

    Threshold fail_on;
    const char *baseline;
    const char *new_baseline;
    bool allow_incomplete;

    const char *output;
    const char *root;
    const char *cache;
    bool no_cache;
    const char *export_folder;
    const char *stats;
    unsigned jobs;
    size_t memory_limit; // of the engine, in bytes; 0 for none
    bool watch;
    uint32_t shard;       // from 1
    uint32_t shard_count; // 0 without --shard

    Arena storage;
} Options;

// Leaves a mistake in `diagnostics`.
Request options_parse(Options *options, int count, char **words, Diagnostics *diagnostics);

// Reads "note", "warning" or "error".
bool severity_parse(const char *name, Severity *severity);

// The same, or "never".
bool threshold_parse(const char *name, Threshold *threshold);

#endif
