// The cache's folder, and the unit files in it. docs/formats.md has the layout.
//
// A unit's file is named COMMAND-INPUTS.zst, by two hashes: of the arguments and the versions of
// the extractor and libclang, and of every file that the parser read. Paths are relative to the
// root and time stamps play no part, so a cache can come from another checkout.
//
// Several runs may use one cache. Files are replaced whole, and only a run that finds itself alone
// removes any.
#ifndef FLOWLOG_FACTDB_CACHE_H
#define FLOWLOG_FACTDB_CACHE_H

#include "compdb/compdb.h"
#include "factdb/index.h"
#include "factdb/unit_file.h"

// A zeroed Cache is closed.
typedef struct Cache {
    const char *folder;
    const char *root;
    int lock;  // the folder's descriptor plus one, or 0
    int error; // of the first write that failed
    Index index;
    Text versions;
    StringVec names; // of the unit files, sorted; listed when the index first fails
    bool is_listed;
    Arena arena;
} Cache;

// Creates the folder if it can. One that cannot be created or written still opens.
void cache_open(Cache *cache, const char *folder, const char *root);

// What a cache's files are good for: this version of the tool, and of the extractor.
const char *cache_tool_version(void);

const char *cache_path(Cache *cache, const char *subfolder, const char *name);

// The names in one of the cache's folders, sorted.
StringVec cache_list(Cache *cache, const char *subfolder);

// Takes 0 or the errno value of a write, and tells whether it succeeded.
bool cache_check(Cache *cache, int error);

// The name of the command's unit file, if there is a sound one and nothing that it read has
// changed; or NULL. `file` is opened only if that was needed in order to tell.
const char *cache_find(Cache *cache, const CompileCommand *command, UnitFile *file);

bool cache_load(Cache *cache, const char *name, UnitFile *file);

// Stores `bytes`, of which `file` is the opened form, and returns their name even if it cannot.
// `command` is NULL for facts that come from no source.
const char *cache_store(Cache *cache, const CompileCommand *command, const UnitFile *file,
                        const Text *bytes);

// Checks a file that a unit depends on, so that it is among the stamps.
const StampedFile *cache_check_input(Cache *cache, const char *path);

void cache_write_index(Cache *cache);

// Returns false if another run is using the cache. If not, others wait until it is unlocked.
bool cache_claim(Cache *cache);

// For a claimed cache. Removes the unit files that are not `kept`, and what killed runs have left.
// With `only_outdated`, a file stays unless one that is kept has its command.
void cache_sweep(Cache *cache, const Interner *kept, bool only_outdated);

// An open cache is locked, so that no other run can claim it. These two allocate nothing.
void cache_lock(Cache *cache);
void cache_unlock(Cache *cache);

#endif
