// The large sets of all archives, each stored once under an id.
//
// Sets with neighbouring ids are compressed together in a volume, where similar ones take little
// room. A volume is expanded when one of its sets is first needed.
#ifndef FLOWLOG_STATE_CATALOG_H
#define FLOWLOG_STATE_CATALOG_H

#include "base/map.h"
#include "state/blob.h"
#include "store/table.h"

typedef struct Catalog {
    struct Vault *vault;
    VEC(struct Volume *) volumes; // by ascending ids
    uint32_t next_id;
    Map ids; // by the hash of the bytes, for the sets that were added or read
    Text encoded;
    SetBuffer decoded;
} Catalog;

uint32_t catalog_add(Catalog *catalog, Set set);

// The shared set, or SET_EMPTY if there is none with that id.
Set catalog_get(Catalog *catalog, uint64_t id);

// Compresses the volumes that are full, or all of them.
void catalog_seal(Catalog *catalog, bool all);

// Forgets the sets whose ids are not in `used`, which ascends.
void catalog_sweep(Catalog *catalog, const U32Vec *used);

void catalog_save(Catalog *catalog, Directory *directory);
void catalog_load(Catalog *catalog, DirectoryReader *reader);
void catalog_clear(Catalog *catalog);

#endif
