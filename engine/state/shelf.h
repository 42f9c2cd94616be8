// The large sets of all archives, each stored once under an id.
//
// Sets with neighbouring ids are compressed together in a volume, where similar ones take little
// room. A volume is expanded when one of its sets is first needed.
#ifndef FLOWLOG_STATE_SHELF_H
#define FLOWLOG_STATE_SHELF_H

#include "base/map.h"
#include "state/directory.h"
#include "store/table.h"

typedef struct Shelf {
    struct Vault *vault;
    VEC(struct Volume *) volumes; // by ascending ids
    uint32_t next_id;
    Map ids; // by the hash of the bytes, for the sets that were added or read
    Text encoded;
    SetBuffer decoded;
} Shelf;

uint32_t shelf_add(Shelf *shelf, Set set);

// The shared set, or SET_EMPTY if there is none with that id.
Set shelf_get(Shelf *shelf, uint64_t id);

// Compresses the volumes that are full, or all of them.
void shelf_seal(Shelf *shelf, bool all);

// Forgets the sets whose ids are not in `used`, which ascends.
void shelf_sweep(Shelf *shelf, const U32Vec *used);

void shelf_save(Shelf *shelf, Directory *directory);
void shelf_load(Shelf *shelf, DirectoryReader *reader);
void shelf_clear(Shelf *shelf);

#endif
