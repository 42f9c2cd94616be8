// All that an update needs of earlier commits: every needed relation, and for recursive ones their
// history.
//
// A history is the relation with one more column, the rank of each tuple's arrival (see
// eval/arrivals.h). A tuple may be there under several ranks, of which the least counts.
#ifndef FLOWLOG_STATE_STATE_H
#define FLOWLOG_STATE_STATE_H

#include "base/file.h"
#include "state/archive.h"
#include "state/dictionary.h"

typedef struct Holding {
    Archive tuples;
    Archive history;
    uint64_t source; // the hash of the fact file that has exactly these tuples, or zero
} Holding;

typedef struct StratumRecord {
    uint64_t cost; // of the latest computation from scratch, in nanoseconds
    uint32_t next_rank;
} StratumRecord;

typedef struct State {
    const Program *program;
    Values *values;
    Vault vault;
    Holding *holdings;
    StratumRecord *strata;
    Dictionary dictionary;
    size_t swept_size;        // of the dictionary, when it last had no unused values
    bool is_of_other_release; // whose results may have been wrong
    Mapping file;             // that it was loaded from, in which blobs lie
} State;

// The state must not move afterwards.
void state_open(State *state, const Program *program, Values *values, Store *store);
void state_close(State *state);

// Frees what lies outside the heap. It needs no heap_run().
void state_release(State *state);

// Empties every relation.
void state_clear(State *state);

// Gives an empty relation, and its history, the column that it keeps as sets.
void state_set_layout(State *state, uint32_t relation, uint32_t value_column);

// The history of a relation without columns has a constant one before the rank.
static inline uint32_t rank_column(uint32_t arity) {
    return arity ? arity : 1;
}

// Adds the ids of the shelf's sets that the archive refers to.
void archive_list_sets(const Archive *archive, U32Vec *ids);

// Drops the shelf's sets that neither the state refers to, nor `used`, which ends up freed.
void state_sweep_sets(State *state, U32Vec *used);

#endif
