// Reads out of archives only the rows that can take part in a solution of one rule.
//
// The atom that is cheapest to read comes first, which is mostly a small change. Its values narrow
// the domains of its variables, and so what the next atoms select. No index is needed.
#ifndef FLOWLOG_UPDATE_SLICES_H
#define FLOWLOG_UPDATE_SLICES_H

#include "state/archive.h"
#include "store/extent.h"
#include "update/budget.h"
#include "update/locator.h"

// The rule's atoms and negations each have a relation of their own: a number below `source_count`.
typedef struct Slicing {
    const Rule *rule;
    const Archive *const *sources;
    Extent *slices; // one for each source, empty at first
    Vault *vault;
    Values *values;
    Budget *budget;
    Arena *arena;
    Locators *locators;
} Slicing;

// Returns false if the rule has no solution, or the budget is spent.
bool slice_rule(const Slicing *slicing);

#endif
