// Recognizes the rules that only carry a relation's sets along the edges of a graph:
//
//     reached(to, value) :- edge(from, to), reached(from, value).
//
// Keys may have several columns, and the edges may be the relation's own: that is transitivity.
#ifndef FLOWLOG_PLAN_CLOSURE_SHAPE_H
#define FLOWLOG_PLAN_CLOSURE_SHAPE_H

#include "plan/literal.h"
#include "store/layout.h"

typedef struct ClosureShape {
    const Rule *rule;
    const Literal *edge;
    // For each key column of the relation, the edge's column that has it.
    uint8_t from[MOST_COLUMNS];
    uint8_t to[MOST_COLUMNS];
} ClosureShape;

// `layout` is that of the head's relation.
bool closure_shape_match(const Rule *rule, Layout layout, ClosureShape *shape);

#endif
