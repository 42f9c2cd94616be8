// Recognizes the rules that only carry a relation's sets along the edges of a graph:
//
//     reached(to, value) :- edge(from, to), reached(from, value).
//
// Keys may have several columns, and the edges may be the relation's own: that is transitivity.
// Guards, as in a data-flow analysis, say which values may enter or leave a key:
//
//     live(from, value) :- edge(from, to), live(to, value), !defined(from, value).
#ifndef FLOWLOG_PLAN_CLOSURE_SHAPE_H
#define FLOWLOG_PLAN_CLOSURE_SHAPE_H

#include "plan/literal.h"
#include "store/layout.h"

enum {
    MOST_GUARDS = 3
};

// An atom or a negation on the value and one end of the edge.
typedef struct GuardShape {
    const Literal *literal;
    Layout layout;
    bool is_on_source;
    uint8_t positions[MOST_COLUMNS]; // of its variables in the relation's key, by column
} GuardShape;

typedef struct ClosureShape {
    const Rule *rule;
    const Literal *edge;
    // For each key column of the relation, the edge's column that has it.
    uint8_t from[MOST_COLUMNS];
    uint8_t to[MOST_COLUMNS];
    GuardShape guards[MOST_GUARDS];
    uint32_t guard_count;
} ClosureShape;

// `layout` is that of the head's relation. This takes no rule with guards, and leaves out optional
// negations.
bool closure_shape_match(const Rule *rule, Layout layout, ClosureShape *shape);

// Takes only rules with guards. Those and the edges must be from earlier strata.
bool closure_shape_match_guarded(const Program *program, const Rule *rule, Layout layout,
                                 ClosureShape *shape);

#endif
