// The folder of unit files.
//
// A unit's file is named COMMAND-INPUTS.zst, by two hashes: of the arguments and the versions of
// the extractor and libclang, and of every file that the parser read. Paths are relative to the
// root and time stamps play no part, so a cache can come from another checkout.
#ifndef FLOWLOG_FACTDB_CACHE_H
#define FLOWLOG_FACTDB_CACHE_H

#include "compdb/compdb.h"
#include "factdb/unit_file.h"

typedef struct Cache {
    const char *folder; // of the unit files
    const char *root;
    Text versions;
    StringVec names; // of the files that were there at the start, sorted
    Interner paths;  // the sources that have been hashed in this run
    VEC(XXH128_hash_t) hashes;
    Arena arena;
} Cache;

// Creates the folder if it can. One that cannot be created or written still opens.
void cache_open(Cache *cache, const char *folder, const char *root);

// Opens the command's unit file, if there is a sound one and nothing that it read has changed.
bool cache_load(Cache *cache, const CompileCommand *command, UnitFile *file);

// Stores `bytes`, of which `file` is the opened form, in place of the command's older files.
// Returns 0 or an errno value.
int cache_store(Cache *cache, const CompileCommand *command, const UnitFile *file,
                const Text *bytes);

void cache_close(Cache *cache);

#endif
