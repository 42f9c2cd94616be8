// What the planner expects of an atom or a negation: its sizes, and the cost of its indexes.
#ifndef FLOWLOG_PLAN_READING_H
#define FLOWLOG_PLAN_READING_H

#include "plan/draft.h"

#include <math.h>

#define ROWS_IN_CACHE 50000

// One literal, as the draft finds it.
typedef struct Reading {
    const Literal *literal;
    Extent *extent;
    Extent *whole; // the relation of which `extent` may be the delta
    Columns used;
    Columns single; // the used columns that have one value already
    Columns sets;
    double runs;
    Columns joined; // with the delta; known only while the extent has no index
    bool is_pessimistic;
} Reading;

Reading reading_of(const Draft *draft, uint32_t index);

// The number of distinct values of the columns, which an index may know exactly.
double distinct_values(Extent *extent, Columns columns);

// The part of the work on its sets that no memo saves.
double reading_novelty(const Reading *reading);

double reading_lookup_cost(const Reading *reading, Columns keys);

// What this run is charged for the index, which is nothing if it exists.
double reading_build_cost(const Reading *reading, Layout layout);

// The chance that the relation has the values that these columns are bound to. Other than in a
// composite key, columns are taken to be halfway between independent and determined by each other.
double reading_match_chance(const Draft *draft, const Reading *reading, Columns columns);

// How many values of `wider` go with one of `narrower`. Large groups are met more than their share.
double reading_fanout(const Reading *reading, Columns narrower, Columns wider);

// Of the variable's set with another of `size` values.
static inline double set_operation_cost(const Estimate *variable, double size) {
    return COST_SET + 2 * set_work(fmin(variable->size, size)) * variable->novelty;
}

#endif
