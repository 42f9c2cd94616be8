// The saved states in a cache, and what each was made from.
//
// A state is three files in states/, with one name. NAME.state is the engine's, NAME.link is the
// linker's record, and NAME.units is the manifest, which lists the unit files that were linked.
// The other two carry the manifest's hash, so that files from different runs are never mixed.
//
// There is a state for each request (the analyses, and what is asked of them) and each project. A
// project is recognized by its source files, whatever its path and flags.
#ifndef FLOWLOG_FACTDB_STATES_H
#define FLOWLOG_FACTDB_STATES_H

#include "factdb/cache.h"

typedef struct ManifestUnit {
    uint64_t source; // a key for its path
    const char *name;
} ManifestUnit;

typedef struct Manifest {
    const char *signature; // stands for all else that the linked facts depend on
    VEC(ManifestUnit) units;
} Manifest;

void manifest_put(const Manifest *manifest, Text *out);

// The manifest points into `bytes`.
bool manifest_get(Manifest *manifest, const Text *bytes);

// `request` is a hash, and `sources` are the keys of the project's units. Returns the name of their
// state, and its manifest's bytes; or a new name, and none.
const char *states_choose(Cache *cache, const char *request, const Map *sources, Text *manifest);

// The engine's file.
const char *states_path(Cache *cache, const char *name);

bool states_read_record(Cache *cache, const char *name, const Text *manifest, Text *record);

// Writes all but the engine's file. The manifest is last.
bool states_write(Cache *cache, const char *name, const Text *manifest, const Text *record);

// Counts the state as used just now.
void states_touch(Cache *cache, const char *name);

// Removes all but the latest few states, and the unit files that neither they nor `in_use` name.
// With `only_outdated`, it removes no more than the older files of the units in use. Does nothing
// if another run is using the cache.
void states_sweep(Cache *cache, const StringVec *in_use, bool only_outdated);

#endif
