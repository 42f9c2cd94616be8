// Tells which rows of an archive have certain values in a column other than the first.
//
// Such a search scans the archive. A long update may repeat it in each of its rounds, so once the
// scans have cost as much as an index, they get one. It knows pages, not archives: all versions of
// a relation share it, and a page that has been edited since is searched for the keys it names.
#ifndef FLOWLOG_UPDATE_LOCATOR_H
#define FLOWLOG_UPDATE_LOCATOR_H

#include "state/archive.h"
#include "update/domain.h"

typedef struct Locator Locator;

// A zeroed one is empty.
typedef VEC(Locator *) Locators;

// The position is that of a column of the key, or after the last of those for the sets.
Locator *locators_get(Locators *locators, const Archive *archive, uint32_t position);
void locators_free(Locators *locators);

// Notes that so many rows were scanned, and builds the index if that is due. Returns the work that
// it has done, in rows that are looked at.
uint64_t locator_charge(Locator *locator, const Archive *archive, uint64_t rows);

// The rows that may have one of a domain's values.
typedef struct Hits {
    const Locator *locator;
    uint64_t build; // of the locator
    const uint32_t *places;
    size_t count;
    const struct Hits *others; // of the domain, in other locators
} Hits;

bool locator_is_built(const Locator *locator);

// The domain keeps the result for the next search. The cost is in rows that are looked at.
uint64_t locator_search_cost(const Locator *locator, const Domain *domain);
const Hits *locator_search(const Locator *locator, Domain *domain, Arena *arena);

// A run of the hits' places, all in one page.
typedef struct PageHits {
    const uint32_t *places;
    size_t count;
    const Table *rows; // that they refer to. If the page is edited, its gains may match as well.
} PageHits;

// Returns false if the page has to be scanned.
bool hits_in_page(const Hits *hits, const Page *page, PageHits *found);

static inline uint32_t place_row(uint32_t place) {
    return place % MOST_PAGE_ROWS;
}

#endif
