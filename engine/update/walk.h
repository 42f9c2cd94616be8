// Goes through the pages of an archive that may have rows for a selection.
#ifndef FLOWLOG_UPDATE_WALK_H
#define FLOWLOG_UPDATE_WALK_H

#include "update/selection.h"

// A column that has a domain.
typedef struct Constraint {
    uint32_t position;
    Domain *domain;
} Constraint;

// Which of a page's rows are worth a look.
typedef enum Approach {
    APPROACH_SCAN,   // all
    APPROACH_LEADS,  // those with certain values in the first column
    APPROACH_PLACES, // those that a locator has found
    APPROACH_KEYS    // those that it has found in an earlier version of the page, and the gains
} Approach;

typedef struct Visit {
    Page *page;
    Approach approach;
    size_t count; // of the rows, or of the searches for them
    const uint32_t *leads;
    PageHits hits;
} Visit;

typedef struct Walk {
    const Archive *archive;
    uint32_t width;
    Constraint constraints[MOST_COLUMNS + 1]; // by ascending positions
    uint32_t constraint_count;
    size_t next_page;

    // If the first column has a domain that is worth listing: its values that the next page and
    // later ones may have.
    const uint32_t *leads;
    size_t lead_count;

    // For the column with the smallest domain, if that promises fewer rows.
    Locator *locator;
    const Hits *hits; // NULL until the locator is built
} Walk;

// Returns false if starting would cost more than looking at `limit` rows.
bool walk_start(Walk *walk, const Selection *selection, uint64_t limit);
bool walk_next(Walk *walk, Visit *visit);

// In rows that are looked at, and for a page that is expanded already.
uint64_t visit_cost(const Visit *visit);

#endif
