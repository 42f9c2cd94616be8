// The instructions that a route is compiled to, and the state that a thread runs them in.
//
// Each operation calls the next once for each binding that it finds. Single values live in
// registers: first the rule's variables, then its constants. An operation that yields a set has a
// set register of its own, so an inner loop never disturbs an outer one.
#ifndef FLOWLOG_EVAL_OPERATION_H
#define FLOWLOG_EVAL_OPERATION_H

#include "plan/route.h"

enum {
    // How many rows ahead of a loop are on their way to the cache.
    ROWS_AHEAD = 12
};

typedef struct Frame Frame;
typedef struct Operation Operation;

// Returns false to stop the loops around it, up to the innermost gather.
typedef bool Action(const Operation *operation, Frame *frame);

// The rest of an action, once it has found its key's Set, or its Group. Either is zero if empty.
typedef bool Resumption(const Operation *operation, Frame *frame, uint64_t found);

// What to do with a value or a set that a literal has for one of its arguments.
typedef enum Meeting {
    MEET_IGNORE,
    MEET_BIND,
    MEET_TEST,   // the argument has one value, in the value register `input`
    MEET_NARROW, // it has a set, in the set register `input`
    MEET_OVERLAP // the same, but only whether anything is left matters
} Meeting;

typedef struct Port {
    Meeting meeting;
    uint32_t input;
    uint32_t output; // the variable's value register
} Port;

// A column of a key, and a value register.
typedef struct Link {
    uint32_t position;
    uint32_t value;
} Link;

typedef struct Registers {
    const uint32_t *items;
    uint32_t count;
} Registers;

struct Operation {
    Action *run;
    const Operation *next;
    const Operation *inner; // the loops of a gather or of an aggregate
    uint32_t slot;          // its set register, and its scratch space in a frame

    Port port;     // for the value column, the expanded set, or the result
    Registers key; // to look up, to emit, or to compare

    // Reading a relation. The tables are set before each run.
    Resumption *resume;
    const Table *table;
    const Grouping *groups;
    Columns key_columns;
    const Link *binds;
    uint32_t bind_count;
    const Link *checks;
    uint32_t check_count;
    bool passes; // for ACCESS_PRESENCE
    Extent *extent;
    const Step *step;

    const Literal *literal;
    const Port *ports;   // one for each argument of the literal
    Operator comparison; // with the set on the left

    // All that its inner loops read from before it; or else all that it and its successors do.
    Registers value_inputs;
    Registers set_inputs;
    bool is_distributive; // a gather's loops start by narrowing or expanding its first input set

    uint32_t product; // a set register that stands for a key column of the head, or NO_VARIABLE
};

// How a use of the memo fares. One that rarely hits is rested for a while.
typedef struct Trial {
    int32_t credit;
    uint32_t rest;
} Trial;

// An operation's scratch space.
typedef struct Scratch {
    SetBuffer buffer;
    SetUnion *sum;
    SetVec queue;
    Trial memo;
    Trial cores;
} Scratch;

// The rows of the outermost loop that one task is to run.
typedef struct Morsel {
    const Table *table;
    const uint32_t *rows; // NULL to take the positions as row numbers
    size_t first;
    size_t end;
} Morsel;

struct Frame {
    Value *values;
    Set *sets;
    Scratch *scratch;
    Worker *worker;
    Sink *sink;
    Values *tables;
    SetUnion *sum;              // of the innermost gather
    Accumulator *accumulator;   // of the innermost aggregate
    uint32_t key[MOST_COLUMNS]; // of the lookup or the head that is at hand
    Morsel morsel;              // `first` moves on as rows are done
    struct Executor *executor;
    int64_t fuel;    // turns of loops until the next look at the clock
    bool is_stopped; // the run is being given up, and results of loops are incomplete
    size_t value_capacity;
    size_t slot_capacity;
    uint64_t run; // the one whose constants are loaded
    char padding[CACHE_PADDING];
};

static inline bool proceed(const Operation *operation, Frame *frame) {
    return operation->next->run(operation->next, frame);
}

// Refuels, and returns false if the run is to be given up (executor.c).
bool frame_check_time(Frame *frame);

static inline bool frame_spend(Frame *frame, size_t turns) {
    frame->fuel -= (int64_t)turns;
    return frame->fuel > 0 || frame_check_time(frame);
}

static inline void load_key(const Operation *operation, const Frame *frame, uint32_t *key) {
    for (uint32_t i = 0; i < operation->key.count; i++) {
        key[i] = frame->values[operation->key.items[i]];
    }
}

enum {
    MEMO_TRIAL = 256,
    MEMO_HIT_CREDIT = 12,
    MEMO_REST = 8192
};

static inline bool trial_is_awake(Trial *trial) {
    trial->rest -= trial->rest > 0;
    return trial->rest == 0;
}

static inline void trial_account(Trial *trial, bool hit) {
    trial->credit += !hit ? -1 : trial->credit < 16 * MEMO_TRIAL ? MEMO_HIT_CREDIT : 0;
    if (trial->credit < -MEMO_TRIAL) {
        *trial = (Trial){.rest = MEMO_REST};
    }
}

// Relations (read.c).
Action run_morsel;
Action run_scan;
Action run_search;
Action run_presence;
Action run_expand;
Action run_compare;
Resumption resume_group;
Resumption resume_lookup;
Resumption resume_absence;

// The same as run_search(), for a table that is too large for the cache (defer.c).
Action run_deferred;

// The deferred lookup, inside a gather, whose keys are the members of the source's sets, or NULL.
// scout_rows() prefetches for some rows from `position` on, and returns their end (scout.c).
const Operation *scout_find_lookup(const Operation *source);
size_t scout_rows(const Table *searched, const Morsel *morsel, size_t position);

// Runs a chain of operations to its end, deferred work included.
Action run_loops;

// Single values (compute.c).
Action run_test;
Action run_bind;
Action run_unpack;
Action run_repack;
Action run_range;

// Results (gather.c and collect.c).
Action run_gather;
Action run_yield;
Action run_stop;
Action run_aggregate;
Action run_accumulate;
Action run_distinct;
Action run_emit;

// Gives a computed value to an argument, and tells whether it fits.
static inline bool meet_value(const Port *port, Frame *frame, Value value) {
    if (port->meeting == MEET_TEST) {
        return frame->values[port->input] == value;
    }
    if (port->meeting != MEET_IGNORE) {
        frame->values[port->output] = value;
    }
    return port->meeting != MEET_NARROW || set_contains(frame->sets[port->input], value);
}

#endif
