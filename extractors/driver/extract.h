// From compile commands to unit files: out of the cache, or else parsed by worker processes.
#ifndef FLOWLOG_DRIVER_EXTRACT_H
#define FLOWLOG_DRIVER_EXTRACT_H

#include "factdb/cache.h"

typedef struct ExtractOptions {
    const char *root; // absolute; facts name files relative to it
    Cache *cache;     // NULL for none
    unsigned workers;

    // Either may be NULL. The first is called once, for work of the caller's that can be done while
    // the first units are parsed, if any are. If it returns false, so does the extraction.
    bool (*meanwhile)(void *context, bool is_parsing);
    void (*progress)(void *context, size_t done, size_t total);
    void *context;
} ExtractOptions;

typedef struct ExtractedUnit {
    const CompileCommand *command;
    const char *name;   // of its file in the cache; "" without a cache, and NULL if it failed
    UnitFile file;      // not open if the cache could vouch for it unopened
    Diagnostics errors; // why it failed
} ExtractedUnit;

typedef struct Extraction {
    ExtractOptions options;
    VEC(ExtractedUnit) units; // in the order of the commands
    size_t parsed;            // in this run, with or without success
    size_t failed;
} Extraction;

// Returns false if the work could not be done at all. Units that fail do not make it so.
bool extract_units(const Compdb *compdb, const ExtractOptions *options, Extraction *extraction,
                   Diagnostics *diagnostics);

// Opens the file of every unit that has one. Those that prove unsound are parsed again.
bool extraction_open_all(Extraction *extraction, Diagnostics *diagnostics);

// Frees the facts, and keeps the names and what is known about failures.
void extraction_drop_facts(Extraction *extraction);

#endif
