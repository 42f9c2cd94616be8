// A route in the making, with the estimates that the search compares. Private to the planner.
#ifndef FLOWLOG_PLAN_DRAFT_H
#define FLOWLOG_PLAN_DRAFT_H

#include "include/flowlog.h"
#include "plan/route.h"

// The time of each kind of work, in nanoseconds.
#define COST_LOOKUP 14.0
#define COST_ROW 4.0
#define COST_VALUE 2.5
#define COST_SET 8.0
#define COST_SET_VALUE 0.4
#define COST_EMIT 40.0
#define COST_INDEX_ROW 40.0
#define COST_AGGREGATE 60.0

// The time to pass over a set. Large sets are mostly bitmaps, which take far less for each value.
static inline double set_work(double size) {
    return COST_SET_VALUE * (size < 256 ? size : 256 + (size - 256) / 8);
}

// The body that is being planned: a rule's, or an aggregate's.
typedef struct Search {
    const Query *query;
    const Body *body;
    const Literal *aggregate; // NULL for the rule's own body
    Columns *used;            // for each atom or negation, the columns that matter
    uint32_t variable_count;
    VEC(struct Draft *) spare;
    Arena storage;
} Search;

typedef struct Estimate {
    uint8_t binding;
    bool is_wanted;      // by the head or the aggregate
    uint32_t uses;       // by literals that are not placed yet
    uint32_t changed_at; // one more than the last step that bound or narrowed it
    double size;         // of its set
    double novelty;      // the part of the work on its set that no memo saves
    double domain;       // how many values it ranges over
} Estimate;

typedef struct Draft {
    Search *search;
    double cost;
    double rows; // bindings that get this far
    uint32_t placed_count;
    uint32_t step_count;
    uint32_t outer_steps; // those up to the first read, which no gather may include
    bool *is_placed;
    Estimate *variables;
    Step *steps;
    size_t step_capacity;
} Draft;

// The draft with no steps. Sets up the rest of the search from its first three fields.
Draft *draft_start(Search *search);
Draft *draft_copy(const Draft *draft);
void draft_discard(Draft *draft);

static inline Estimate *draft_argument(const Draft *draft, Argument argument) {
    return argument.kind == ARGUMENT_VARIABLE ? &draft->variables[argument.value] : NULL;
}

// Appends a step that costs `cost` each time that it runs.
Step *draft_add(Draft *draft, StepKind kind, uint32_t literal, uint32_t variable, double cost);

// Records that the newest step gives the variable this binding.
void draft_bind(Draft *draft, uint32_t variable, Binding binding);
void draft_mark_placed(Draft *draft, uint32_t literal);

// Loops over the variable's set, if it has one. `next` is the literal that needs its values.
void draft_expand(Draft *draft, uint32_t variable, uint32_t next);

// Whether a literal has what it needs, in sets or single values.
bool draft_can_compute(const Draft *draft, uint32_t position);
void draft_compute(Draft *draft, uint32_t position);

// Whether the literal should wait for all others.
bool draft_postpones(const Draft *draft, uint32_t position);

// Places all that is free to place, then drops the variables that are no longer needed.
void draft_settle(Draft *draft);

// Narrows a set that is about to be expanded by the atoms still to come, where that pays
// (restriction.c).
void draft_restrict(Draft *draft, uint32_t variable, uint32_t next);

// Early projection and the last step (projection.c).
void draft_project(Draft *draft);
void draft_finish(Draft *draft);

// Atoms and negations (access.c).
enum {
    MOST_LAYOUTS = 16
};

// Lists the layouts worth trying for the literal, and returns their number.
size_t access_layouts(const Draft *draft, uint32_t literal, Layout *layouts);
void access_read(Draft *draft, uint32_t literal, Layout layout);

// Places the literal if it only filters, through an index that exists.
bool access_filter(Draft *draft, uint32_t literal);

#endif
