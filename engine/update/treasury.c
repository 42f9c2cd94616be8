#include "update/treasury.h"

enum {
    // Besides running its rules, computing a stratum anew loads its inputs, and archives and
    // compares its relations.
    NANOSECONDS_PER_ROW = 40,
    // A repair may take this many percent of all that...
    LEAST_SHARE = 10,
    // ...and up to this many, as long as the commit stays ahead of a run from scratch...
    MOST_SHARE = 100,
    // ...that begins later by this many percent of the time of this stratum and the later ones.
    HEAD_START = 10,
    // Whatever the clock says, it may do the work of so many rows, or fewer in a small program.
    MOST_FREE_ROWS = 1 << 16,
    FEWEST_FREE_ROWS = 1 << 12,

    // Once repairs have wasted the head start of the whole commit, the others get only this.
    THRIFTY_SHARE = 2,
    THRIFTY_FREE_ROWS = 1 << 10,

    WORK_PER_CHANGED_ROW = 16
};

static uint64_t percent(uint64_t whole, uint64_t share) {
    return whole * share / 100;
}

static uint64_t clamp(uint64_t number, uint64_t least, uint64_t most) {
    return number < least ? least : number > most ? most : number;
}

void treasury_open(Treasury *treasury, uint64_t whole_time) {
    treasury->start = clock_effort();
    treasury->whole_time = treasury->later_time = whole_time;
    treasury->fresh_time = treasury->wasted = 0;
}

static bool is_thrifty(const Treasury *treasury) {
    return treasury->wasted > percent(treasury->whole_time, HEAD_START);
}

static uint64_t count_free_rows(const Treasury *treasury) {
    uint64_t rows = percent(treasury->whole_time, HEAD_START) / NANOSECONDS_PER_FREE_ROW;
    return is_thrifty(treasury) ? THRIFTY_FREE_ROWS : clamp(rows, FEWEST_FREE_ROWS, MOST_FREE_ROWS);
}

// What may be spent from now on, to save that much.
static uint64_t find_allowance(const Treasury *treasury, uint64_t now, uint64_t stake) {
    uint64_t due =
        treasury->start + treasury->fresh_time + percent(treasury->later_time, HEAD_START);
    return clamp(due > now ? due - now : 0,
                 percent(stake, is_thrifty(treasury) ? THRIFTY_SHARE : LEAST_SHARE),
                 percent(stake, MOST_SHARE));
}

Budget treasury_grant(const Treasury *treasury, uint64_t time, uint64_t rows) {
    uint64_t now = clock_effort();
    if (treasury->is_rationed) {
        return (Budget){.free_work = treasury->ration, .start = now};
    }
    return (Budget){.free_work = count_free_rows(treasury),
                    .start = now,
                    .deadline =
                        now + find_allowance(treasury, now, time + rows * NANOSECONDS_PER_ROW)};
}

uint64_t treasury_affordable_rows(const Treasury *treasury) {
    if (treasury->is_rationed) {
        return treasury->ration / WORK_PER_CHANGED_ROW;
    }
    uint64_t time = find_allowance(treasury, clock_effort(), treasury->later_time);
    return (count_free_rows(treasury) + time / NANOSECONDS_PER_FREE_ROW) / WORK_PER_CHANGED_ROW;
}
