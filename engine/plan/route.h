// The order in which one rule's body is run, and how each literal is reached.
//
// A route is a nest of loops. At each point a variable is free, holds one value, or holds a set
// that stands for each of its values at once. Sets are narrowed and passed on whole, and are looped
// over only where a single value is needed.
#ifndef FLOWLOG_PLAN_ROUTE_H
#define FLOWLOG_PLAN_ROUTE_H

#include "plan/literal.h"
#include "store/extent.h"

typedef enum Binding {
    BINDING_FREE,
    BINDING_VALUE,
    BINDING_SET
} Binding;

typedef enum Access {
    ACCESS_LOOKUP,  // all key columns are bound
    ACCESS_GROUP,   // some are, and a grouping lists their rows
    ACCESS_SCAN,    // every row is tried
    ACCESS_PRESENCE // all that matters is whether the relation is empty
} Access;

typedef enum StepKind {
    // Finds the rows of an atom, or rules out those of a negation. Key columns get single values.
    // The value column gets the row's set, or is tested against it, or is narrowed by it.
    STEP_READ,
    // Narrows the set of `variable` to what an atom that comes later can match.
    STEP_RESTRICT,
    STEP_EXPAND,  // loops over the set of `variable`
    STEP_COMPUTE, // any other literal, on single values
    STEP_REPACK,  // an unpacking, backwards: finds the record that has the fields
    STEP_COMPARE, // narrows the set of `variable` by a comparison with one value
    // Ends the loops from step `first` on. Only `variable` is needed after them, and gets the set
    // of all its values. Without a variable, the loops end at their first solution.
    STEP_GATHER,
    STEP_DISTINCT, // may drop a binding of the live variables that has come by before
    STEP_FINISH    // gives the head its tuples, or the aggregate its solutions
} StepKind;

typedef struct Step {
    StepKind kind;
    uint32_t literal;
    uint32_t variable; // for STEP_FINISH, a set that is left for a key column of the head
    uint32_t first;
    Layout layout;
    Columns columns; // those of the literal that matter
    Access access;
    bool groups_by_value; // the value column is bound, and is among those of the grouping
    bool is_loop;
    bool is_last_use;          // of the variable in the value column
    double arrivals;           // how often the step is expected to run
    double earlier_cost;       // of the steps before it
    double novelty;            // the part of a loop's turns that no memo is expected to save
    const struct Route *inner; // of an aggregate
} Step;

typedef struct Route {
    const Body *body;
    const Step *steps;
    uint32_t count;
    double cost; // in nanoseconds, roughly
} Route;

// What to find a route for.
typedef struct Query {
    const Rule *rule;
    Extent *const *extents; // by relation
    uint32_t delta_literal; // this atom of the body reads `delta` instead; may be NO_LITERAL
    Extent *delta;
    Layout head_layout;
    double runs;         // over how many runs the building of an index pays off
    bool is_pessimistic; // expect every lookup to match, and to hit the largest groups
    unsigned disabled;   // FLOWLOG_OPTIMIZE_ bits
} Query;

// The cheapest route that a bounded search finds, by the sizes that the relations have now.
const Route *route_find(const Query *query, Arena *arena);

bool routes_equal(const Route *one, const Route *other);

// Adds a line for each step, after `indent` spaces.
void route_write(const Route *route, const Program *program, const Query *query,
                 const Values *values, int indent, Text *out);

// The operand of a comparison that is not `variable`.
static inline const Term *comparison_other(const Term *comparison, uint32_t variable) {
    const Term *left = &comparison->operands[0];
    return left->op == OP_VARIABLE && left->value == variable ? left + 1 : left;
}

#endif
