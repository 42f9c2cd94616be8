// From compile commands to unit files: out of the cache, or else parsed by worker processes.
#ifndef FLOWLOG_FACTDB_EXTRACT_H
#define FLOWLOG_FACTDB_EXTRACT_H

#include "compdb/compdb.h"
#include "factdb/unit_file.h"

typedef struct ExtractOptions {
    const char *root;         // absolute; facts name files relative to it
    const char *cache_folder; // NULL for none
    unsigned workers;

    // Called as units are parsed. May be NULL.
    void (*progress)(void *context, size_t done, size_t total);
    void *progress_context;
} ExtractOptions;

typedef struct ExtractedUnit {
    const CompileCommand *command;
    UnitFile file;      // empty if the unit failed
    Diagnostics errors; // why it failed
} ExtractedUnit;

typedef struct Extraction {
    VEC(ExtractedUnit) units; // in the order of the commands
    size_t parsed;            // in this run, with or without success
    size_t failed;
} Extraction;

// Returns false if the work could not be done at all. Units that fail do not make it so.
bool extract_units(const Compdb *compdb, const ExtractOptions *options, Extraction *extraction,
                   Diagnostics *diagnostics);

// Frees the facts, and keeps what is known about failures.
void extraction_drop_facts(Extraction *extraction);
void extraction_free(Extraction *extraction);

#endif
