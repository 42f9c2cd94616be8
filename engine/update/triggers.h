// Finds what a rule derives with the help of a change in the earlier strata.
#ifndef FLOWLOG_UPDATE_TRIGGERS_H
#define FLOWLOG_UPDATE_TRIGGERS_H

#include "update/change.h"

// The solutions of a body that a commit takes away are solutions before it, and those that it
// brings are solutions now.
typedef enum Side {
    SIDE_LOST,
    SIDE_GAINED
} Side;

// Adds to `target` the head's row for each solution on that side, and perhaps for others that are
// solutions at that time.
void derive_from_changes(Workshop *workshop, const Revision *revision, const Rule *rule, Side side,
                         Table *target);

#endif
