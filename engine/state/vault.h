// What the archives of one engine have in common, and the algebra of the sets in them.
//
// Every set that comes out of an archive is inline or shared, so equal sets have equal handles. A
// handle that no table holds is good until the next merge into a table, which may sweep them.
#ifndef FLOWLOG_STATE_VAULT_H
#define FLOWLOG_STATE_VAULT_H

#include "state/shelf.h"
#include "value/values.h"

#include <stdatomic.h>

typedef struct Vault {
    Store *store;
    const Values *values;
    Codec *codecs; // one for each worker
    Shelf shelf;
    SetBuffer buffer;
    size_t shared_count;   // of the sets that vault_share() has seen
    uint64_t page_serials; // given so far

    // Something that was loaded passed its checksum, but made no sense. It was taken as empty.
    atomic_bool is_damaged;
} Vault;

// The vault must not move afterwards.
void vault_open(Vault *vault, Store *store, const Values *values);
void vault_close(Vault *vault);

// Frees what lies outside the heap. It needs no heap_run().
void vault_release(Vault *vault);

Set vault_share(Vault *vault, Set set);

typedef enum SetOperation {
    SET_UNITE,
    SET_INTERSECT,
    SET_SUBTRACT,
    SET_OVERLAP // all of the left set if the two have a value in common, and otherwise nothing
} SetOperation;

// The result is inline or shared. So are the operands, but for small ones of an intersection.
// Results on large sets are memoized.
Set vault_combine(Vault *vault, SetOperation operation, Set left, Set right);

#endif
