// The state of every relation and rule of a program, which the parts of the evaluator work on.
#ifndef FLOWLOG_EVAL_DATABASE_H
#define FLOWLOG_EVAL_DATABASE_H

#include "eval/pipeline.h"
#include "include/flowlog.h"
#include "plan/sharing.h"

typedef struct Database Database;

// May put something smaller in the place of the large sets of a table of arrivals, from that row
// on.
typedef void Stower(void *context, Table *arrivals, size_t first);

typedef struct RelationState {
    const Database *database;
    const Relation *declared;
    Extent facts;
    Extent derived;
    Extent *full; // `facts` itself, unless rules or a filter make the relation differ from them
    bool is_wanted;
    bool is_needed;
    uint32_t last_reader; // a stratum
    bool is_released;
    uint64_t final_size;
    uint32_t final_keys;
    size_t peak_bytes;

    // While its stratum is computed.
    Layout layout;
    Extent delta; // what the previous round added
    uint64_t delta_size;
    bool is_all_new; // the delta was the whole relation when the round began
    Table *fresh;    // what this round has added so far; NULL if nobody needs to know
    struct Gate *gate;
    struct Closure *closure;
    Table *arrivals; // the keys end with a rank (arrivals.h); NULL if nobody needs to know
    size_t recorded; // the rows of `fresh` that are among the arrivals
    size_t stowed;   // the arrivals that the stower has seen
    size_t unstowed_bytes;
} RelationState;

typedef struct RuleProfile {
    uint64_t nanoseconds;
    uint64_t runs;
    uint64_t tuples;
    uint64_t staged_runs;
    uint64_t reduced_runs;
    uint64_t replanned_runs;
    uint64_t slowest_route; // the nanoseconds of the one in `route`
    Text route;
    bool is_closure;
} RuleProfile;

struct Database {
    const Program *source;
    Program program; // its rules in standard order, and its relations followed by the intermediates
    Values *values;
    FlowlogOptions options;
    struct RoundObserver *observer; // NULL except for an explanation
    Store *store;
    Sink *sink;
    Executor *executor;

    RelationState *relations;
    uint32_t *set_columns;
    VEC(Relation) declarations;
    VEC(Extent *) extents; // each relation's `full`
    VEC(struct Intermediate *) intermediates;
    Sharing sharing;
    bool knows_sharing;
    bool forgoes_sharing; // of subplans, unless it is known: finding out reads every rule
    bool knows_needs;

    uint32_t stratum;      // the one that is being computed
    const Rule *running;   // the rule that ran last, until the run ends
    bool records_arrivals; // of that stratum, which is recursive; the caller takes the tables
    bool keeps_layouts;    // of its relations, whose results are compared with earlier ones
    Stower *stow;          // may be NULL
    void *stow_context;
    uint32_t next_rank;
    bool has_last_rank;
    Arena stratum_rules; // what staging has made for it
    Arena run_rules;     // and for the current run of a rule
    double added_stake;  // see evaluator_hasten()
    RuleProfile *profiles;
    uint64_t tuples; // derived so far
};

// The database must not move afterwards.
void database_open(Database *database, const Program *program, Values *values, Pool *pool,
                   const FlowlogOptions *options);
void database_close(Database *database);

// Forgets all that was derived, and keeps the facts.
void database_reset(Database *database);

// Finds the relations that the wanted ones depend on, and the last stratum that reads each.
void database_find_needs(Database *database);
bool database_needs(const Database *database, const Stratum *stratum);

// Notes the relation's size and memory, for evaluator_size() and the profile.
void relation_measure(RelationState *relation);

// The subplans of the needed rules.
Sharing *database_sharing(Database *database);

static inline Table *relation_table(const RelationState *relation) {
    return extent_primary(relation->full)->table;
}

static inline RuleProfile *database_profile(const Database *database, const Rule *rule) {
    return &database->profiles[rule - database->program.rules];
}

// Records one run of a rule.
void database_account(Database *database, const Rule *rule, uint64_t nanoseconds, uint64_t tuples);

#endif
