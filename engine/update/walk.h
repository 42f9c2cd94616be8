// Goes through the pages of an archive that may have rows for a selection.
#ifndef FLOWLOG_UPDATE_WALK_H
#define FLOWLOG_UPDATE_WALK_H

#include "update/selection.h"

// A column that has a domain.
typedef struct Constraint {
    uint32_t position;
    Domain *domain;
} Constraint;

// A page, and which of its rows are worth a look: all, unless one of the lists is given.
typedef struct Visit {
    Page *page;
    const uint32_t *places; // by a locator
    const uint32_t *leads;  // values of the first column, to be searched for
    size_t count;           // of the list, or of the rows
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

void walk_start(Walk *walk, const Selection *selection);
bool walk_next(Walk *walk, Visit *visit);

// In rows that are looked at, and for a page that is expanded already.
uint64_t visit_cost(const Visit *visit);

#endif
