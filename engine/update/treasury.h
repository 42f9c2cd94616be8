// Shares out the time of one commit among the repairs of its strata, so that the commit as a whole
// is never much slower than a run from scratch. Times are those of clock_effort().
#ifndef FLOWLOG_UPDATE_TREASURY_H
#define FLOWLOG_UPDATE_TREASURY_H

#include "update/budget.h"

typedef struct Treasury {
    bool is_rationed; // each repair may then do that much work, whatever the time
    uint64_t ration;

    uint64_t start;
    uint64_t whole_time; // what a run from scratch would take
    uint64_t fresh_time; // what it would have taken so far
    uint64_t later_time; // and what it would take from the current stratum on
    uint64_t wasted;     // by repairs that came to nothing
} Treasury;

void treasury_open(Treasury *treasury, uint64_t whole_time);

// For a stratum whose rules take that time, and that reads and writes so many rows.
Budget treasury_grant(const Treasury *treasury, uint64_t time, uint64_t rows);

// No repair would get through a larger change in time.
uint64_t treasury_affordable_rows(const Treasury *treasury);

// Moves on from a stratum that was expected to take one time, and would now take the other.
static inline void treasury_pass(Treasury *treasury, uint64_t expected, uint64_t time) {
    treasury->later_time -= expected;
    treasury->fresh_time += time;
}

#endif
