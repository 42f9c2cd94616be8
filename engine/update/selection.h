// Finds the rows of an archive whose columns lie in given domains, and expands only the pages that
// may have such rows.
#ifndef FLOWLOG_UPDATE_SELECTION_H
#define FLOWLOG_UPDATE_SELECTION_H

#include "state/archive.h"
#include "update/budget.h"
#include "update/domain.h"
#include "update/locator.h"

typedef struct Selection {
    const Archive *archive;
    Domain
        *domains[MOST_COLUMNS + 1]; // for each column of the key, then for the sets; NULL for any
    bool needs_one_row;
    Arena *arena;
    Locators *locators;
} Selection;

// Roughly the number of rows to look at, or at least `limit`. Zero means that none can match.
uint64_t selection_cost(const Selection *selection, uint64_t limit);

// Appends the rows, whose sets may have values outside the domain too. It stops when the budget is
// spent.
void selection_run(const Selection *selection, Table *rows, Budget *budget);

// Keeps only those of some rows of the archive that it would select.
void selection_thin(const Selection *selection, Table *rows);

#endif
