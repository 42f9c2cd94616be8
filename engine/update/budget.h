// How long an update of one stratum may take, before computing it anew is the better bet.
#ifndef FLOWLOG_UPDATE_BUDGET_H
#define FLOWLOG_UPDATE_BUDGET_H

#include "eval/clock.h"
#include "store/table.h"

enum {
    NANOSECONDS_PER_FREE_ROW = 200,
    ROWS_PER_LOOK_AT_CLOCK = 1024,
    // Working on this many values of large sets counts as one row.
    VALUES_PER_ROW_OF_WORK = 64
};

typedef struct Budget {
    uint64_t free_work; // in rows. Until it is done the clock does not count, so that a small
                        // update is one on any machine.
    uint64_t start;     // by clock_effort()
    uint64_t deadline;
    uint64_t next_look;
    uint64_t work;
    bool is_spent;
} Budget;

// Returns whether the update may go on.
static inline bool budget_spend(Budget *budget, uint64_t rows) {
    budget->work += rows;
    if (budget->work > budget->free_work && budget->work >= budget->next_look) {
        budget->next_look = budget->work + ROWS_PER_LOOK_AT_CLOCK;
        budget->is_spent |= clock_effort() > budget->deadline;
    }
    return !budget->is_spent;
}

// The work that a table's rows stand for.
static inline uint64_t table_work(const Table *table) {
    return table->count + table->tuples / VALUES_PER_ROW_OF_WORK;
}

// The nanoseconds that are left, at least 1, for work that is not counted in rows.
static inline uint64_t budget_patience(const Budget *budget) {
    uint64_t now = clock_effort();
    uint64_t rows = budget->free_work > budget->work ? budget->free_work - budget->work : 0;
    uint64_t free_time = (rows < UINT32_MAX ? rows : UINT32_MAX) * NANOSECONDS_PER_FREE_ROW;
    return 1 + (budget->deadline > now + free_time ? budget->deadline - now : free_time);
}

#endif
