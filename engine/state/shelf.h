// The large sets of all archives, each stored under an id.
//
// Sets of about one size tend to be alike, so they are compressed together in a volume. A page has
// a ticket in the place of such a set until it is needed, and only then is its volume expanded.
#ifndef FLOWLOG_STATE_SHELF_H
#define FLOWLOG_STATE_SHELF_H

#include "base/map.h"
#include "state/directory.h"
#include "store/table.h"

enum {
    // Smaller sets are listed in their pages.
    SHELVED_COUNT = 48,

    // A ticket is a handle with a tag that no set has, then the set's count up to a limit, and its
    // id in the upper half. A table can hold it and sort it, but nothing else of the store can.
    TICKET_TAG = SET_TAG_SHARED | SET_TAG_SCRATCH,
    TICKET_COUNT_SHIFT = 4,
    MOST_TICKET_COUNT = (1 << 28) - 1
};

static inline Set ticket_make(uint32_t id, uint64_t count) {
    count = count < MOST_TICKET_COUNT ? count : MOST_TICKET_COUNT;
    return (Set)id << 32 | count << TICKET_COUNT_SHIFT | TICKET_TAG;
}

static inline bool is_ticket(Set set) {
    return (set & SET_TAG_BITS) == TICKET_TAG;
}

// Whether a page has only a ticket for the set.
static inline bool is_shelved(Set set) {
    return is_ticket(set) || set_count(set) >= SHELVED_COUNT;
}

static inline uint32_t ticket_id(Set ticket) {
    return (uint32_t)(ticket >> 32);
}

static inline uint32_t ticket_count(Set ticket) {
    return (uint32_t)ticket >> TICKET_COUNT_SHIFT;
}

typedef struct Shelf {
    struct Vault *vault;
    VEC(struct Volume *) volumes; // by ascending ids
    uint32_t next_id;
    Map fetched; // the ticket for each handle that an expanded volume holds
    SetBuffer decoded;
} Shelf;

// Puts each set on the shelf unless it came from there, and a ticket in its place. Tickets stay as
// they are.
void shelf_stow(Shelf *shelf, SetVec *sets);

// The shared set for a ticket, or SET_EMPTY if there is none. Anything else comes back as it is.
Set shelf_fetch(Shelf *shelf, Set ticket);

// The count of a set, or of the one that a ticket stands for.
static inline uint32_t shelf_count(Shelf *shelf, Set set) {
    return is_ticket(set) && ticket_count(set) < MOST_TICKET_COUNT
               ? ticket_count(set)
               : set_count(is_ticket(set) ? shelf_fetch(shelf, set) : set);
}

// Forgets the sets whose ids are not in `used`, which ascends.
void shelf_sweep(Shelf *shelf, const U32Vec *used);

void shelf_save(const Shelf *shelf, Directory *directory);
void shelf_load(Shelf *shelf, DirectoryReader *reader);
void shelf_clear(Shelf *shelf);

#endif
