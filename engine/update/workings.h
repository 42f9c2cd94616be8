// What the parts of an updater share: its facts and results (updater.c), its commits (commit.c),
// and its saved states (persistence.c).
#ifndef FLOWLOG_UPDATE_WORKINGS_H
#define FLOWLOG_UPDATE_WORKINGS_H

#include "update/change.h"
#include "update/journal.h"
#include "update/treasury.h"
#include "update/updater.h"

struct Updater {
    Database *database;
    Revision revision;
    Journal *journals;
    const char *release;  // FlowLog's version
    bool has_unused_sets; // on the shelf, and enough to be worth a sweep
    VEC(FlowlogStratum) outcomes;

    // Of the commit that is under way.
    Locators locators;
    Treasury treasury;
};

// Gives a receiver the changes that it has collected since the last commit.
void updater_apply_journal(Updater *updater, uint32_t relation);

// Drops the shelf's sets that nothing refers to.
void updater_sweep_sets(Updater *updater);

#endif
