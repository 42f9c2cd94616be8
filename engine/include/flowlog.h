// libflowlog: a parallel Datalog engine for Soufflé's language.
//
// Create an engine, load one program, insert facts, commit, and read the results:
//
//     FlowlogEngine *engine = flowlog_create(NULL);
//     flowlog_load_file(engine, "reach.dl");
//     flowlog_insert(engine, flowlog_find_relation(engine, "edge"), rows, row_count);
//     flowlog_commit(engine);
//     flowlog_scan(engine, flowlog_find_relation(engine, "reach"), visit, context);
//     flowlog_destroy(engine);
//
// An incremental engine goes on from there: remove and insert facts, commit, and read the changes.
//
// The library never prints and never exits. Engines share nothing, and each is used by one thread
// at a time. The engine copies what it is given, and owns every pointer that it returns.
// Programs, facts and results mean the same in any locale.
//
// Later versions add functions, enumerators, and fields in the reserved room of structs. They
// change nothing that is here. Treat a status that you do not know as an error.
#ifndef FLOWLOG_H
#define FLOWLOG_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct FlowlogEngine FlowlogEngine;
typedef struct FlowlogRelation FlowlogRelation;

// The bits of a number, or the id of a symbol or record.
typedef uint32_t FlowlogValue;

typedef enum FlowlogStatus {
    FLOWLOG_OK,
    FLOWLOG_ERROR,    // a mistake in the program, its input or the call; see flowlog_messages()
    FLOWLOG_NO_MEMORY // only flowlog_messages() and flowlog_destroy() may follow
} FlowlogStatus;

typedef enum FlowlogType {
    FLOWLOG_SYMBOL,
    FLOWLOG_NUMBER,
    FLOWLOG_UNSIGNED,
    FLOWLOG_FLOAT,
    FLOWLOG_RECORD // also an algebraic data type
} FlowlogType;

// Optimizations that can be turned off. The answers stay the same.
enum {
    FLOWLOG_OPTIMIZE_PLAN = 1 << 0,
    FLOWLOG_OPTIMIZE_SIP = 1 << 1,
    FLOWLOG_OPTIMIZE_FUSION = 1 << 2,
    FLOWLOG_OPTIMIZE_SHARING = 1 << 3,
    FLOWLOG_OPTIMIZE_SIMD = 1 << 4
};

// Zero is the default of every field.
typedef struct FlowlogOptions {
    unsigned threads;    // default: the cores available
    unsigned disabled;   // FLOWLOG_OPTIMIZE_ bits
    size_t memory_limit; // in bytes, past which calls end with FLOWLOG_NO_MEMORY; default: none

    // Keeps every needed relation, compressed, so that later commits evaluate only what changed.
    bool incremental;

    // Does without flowlog_scan_changes(), and so need not compare a result with the one before.
    bool skips_changes;

    // A file that flowlog_read_inputs() does not find is a warning, and changes no facts.
    bool optional_inputs;

    // Called between rounds of flowlog_commit(), on its thread, with the tuples derived so far.
    void (*progress)(void *context, uint64_t tuples);
    void *progress_context;

    uint64_t reserved[8]; // must be zero, or no program loads
} FlowlogOptions;

// `options` may be NULL. Returns NULL when there is no memory.
FlowlogEngine *flowlog_create(const FlowlogOptions *options);
void flowlog_destroy(FlowlogEngine *engine);

// The errors and warnings of the latest call that returned a status, as a compiler prints them.
const char *flowlog_messages(FlowlogEngine *engine, bool colour);

// Before loading: where #include looks, a file that it finds without the disk, and a macro. Such a
// file hides one on the disk, unless the #include writes "./" before the name.
FlowlogStatus flowlog_add_include_folder(FlowlogEngine *engine, const char *folder);
FlowlogStatus flowlog_add_include_text(FlowlogEngine *engine, const char *name, const char *text);
FlowlogStatus flowlog_define(FlowlogEngine *engine, const char *name, const char *value);

// Parses and checks the program. `name` stands for the file in messages.
FlowlogStatus flowlog_load_file(FlowlogEngine *engine, const char *path);
FlowlogStatus flowlog_load_text(FlowlogEngine *engine, const char *name, const char *text);

// The declared relations. Both return NULL when there is no such relation.
const FlowlogRelation *flowlog_find_relation(const FlowlogEngine *engine, const char *name);
const FlowlogRelation *flowlog_relation_at(const FlowlogEngine *engine, size_t index);

// These need a relation, and a column that it has.
const char *flowlog_relation_name(const FlowlogRelation *relation);
size_t flowlog_relation_arity(const FlowlogRelation *relation);
FlowlogType flowlog_column_type(const FlowlogRelation *relation, size_t column);

// Whether the relation is an .input, an .output, and whether anything that is computed depends on
// it: see flowlog_keep(). Facts for a relation that is not needed can be left out.
bool flowlog_is_input(const FlowlogRelation *relation);
bool flowlog_is_output(const FlowlogRelation *relation);
bool flowlog_is_needed(const FlowlogEngine *engine, const FlowlogRelation *relation);

FlowlogStatus flowlog_intern(FlowlogEngine *engine, const char *bytes, size_t length,
                             FlowlogValue *symbol);

// The symbol's bytes, followed by a NUL, or NULL if there is no such symbol. `length` may be NULL.
const char *flowlog_symbol_text(const FlowlogEngine *engine, FlowlogValue symbol, size_t *length);

// Adds facts to an .input relation: `count` rows, one after another. No file is read.
FlowlogStatus flowlog_insert(FlowlogEngine *engine, const FlowlogRelation *relation,
                             const FlowlogValue *rows, size_t count);

// Has the relation computed and kept for reading, as .output and .printsize do. Call it before the
// first commit. Other relations are computed only if a kept one depends on them, and cannot be
// read.
FlowlogStatus flowlog_keep(FlowlogEngine *engine, const FlowlogRelation *relation);

// Inserts the facts in the files of the needed .input relations. Their names start at `folder`. In
// an incremental engine, they take the place of the facts that those relations had.
FlowlogStatus flowlog_read_inputs(FlowlogEngine *engine, const char *folder);

// Evaluates the program over the facts as they are now. No file is written.
FlowlogStatus flowlog_commit(FlowlogEngine *engine);

// The number of rows after the latest commit. Zero for a relation that cannot be read, or NULL.
uint64_t flowlog_size(const FlowlogEngine *engine, const FlowlogRelation *relation);

// Visits each row once, in no promised order, until the visitor returns false. The visitor may
// call flowlog_symbol_text() and flowlog_value_text().
typedef bool FlowlogVisitor(void *context, const FlowlogValue *row);
FlowlogStatus flowlog_scan(FlowlogEngine *engine, const FlowlogRelation *relation,
                           FlowlogVisitor *visit, void *context);

// A value of the column as an output file shows it, good until the next call of this function.
// Returns NULL when there is no memory, or no such relation, column or value.
const char *flowlog_value_text(FlowlogEngine *engine, const FlowlogRelation *relation,
                               size_t column, FlowlogValue value);

// The reverse: reads a value of the column as a fact file spells it.
FlowlogStatus flowlog_read_value(FlowlogEngine *engine, const FlowlogRelation *relation,
                                 size_t column, const char *bytes, size_t length,
                                 FlowlogValue *value);

// Takes the next piece of some text. It returns false if it cannot, which is an error.
typedef bool FlowlogPrinter(void *context, const char *bytes, size_t length);

// Carries out the .output and .printsize directives after a commit. File names start at `folder`.
// What is meant for the standard output goes to `print`, as does every relation if `folder` is
// NULL.
FlowlogStatus flowlog_write_outputs(FlowlogEngine *engine, const char *folder,
                                    FlowlogPrinter *print, void *context);

// Reports for people, whose layout may change: each needed rule's plan, and where the latest commit
// spent its time and memory.
FlowlogStatus flowlog_print_plan(FlowlogEngine *engine, FlowlogPrinter *print, void *context);
FlowlogStatus flowlog_print_profile(FlowlogEngine *engine, FlowlogPrinter *print, void *context);

// A report of the same kind: a derivation of a tuple such as `path(1, "a", _)`, whose relation is
// an output or was kept. It commits, at a higher cost, so that other commits need record nothing.
// It is not for an incremental engine.
FlowlogStatus flowlog_print_derivation(FlowlogEngine *engine, const char *tuple,
                                       FlowlogPrinter *print, void *context);

// The rest is for incremental engines.

// Takes facts out of an .input relation, if it has them. Of the insertions and removals of one row,
// the last counts. What the program's text states stays.
FlowlogStatus flowlog_remove(FlowlogEngine *engine, const FlowlogRelation *relation,
                             const FlowlogValue *rows, size_t count);

// Like flowlog_scan(), for the rows that the latest commit removed, and then those that it added.
// Each kind comes in the order of an output file.
typedef bool FlowlogChangeVisitor(void *context, const FlowlogValue *row, bool added);
FlowlogStatus flowlog_scan_changes(FlowlogEngine *engine, const FlowlogRelation *relation,
                                   FlowlogChangeVisitor *visit, void *context);

typedef enum FlowlogOutcome {
    FLOWLOG_SKIPPED, // no change reached any of its rules
    FLOWLOG_UPDATED,
    FLOWLOG_RECOMPUTED
} FlowlogOutcome;

// Relations that depend on each other, and what the latest commit did with them.
typedef struct FlowlogStratum {
    const char *name; // of one of them
    FlowlogOutcome outcome;
    double seconds;
    uint64_t reserved[4];
} FlowlogStratum;

// The needed strata that have rules, in the order of evaluation. Returns false after the last.
bool flowlog_stratum_at(const FlowlogEngine *engine, size_t index, FlowlogStratum *stratum);

// Writes the results of the latest commit to one file, which is replaced whole or not at all. The
// label is any text, such as a hash of where the facts came from.
FlowlogStatus flowlog_save_state(FlowlogEngine *engine, const char *path, const char *label);

// Goes on from a saved state, as if after the commit that it was saved from. Call it after
// flowlog_keep(), and before any value is made or fact given. Ids may differ from those of before.
//
// A file that is missing, damaged, or of another program, label or version is no error: `loaded` is
// then false and the engine has no facts. Unless the file is missing, flowlog_messages() tells why.
FlowlogStatus flowlog_load_state(FlowlogEngine *engine, const char *path, const char *label,
                                 bool *loaded);

#ifdef __cplusplus
}
#endif

#endif
