// Makes rules out of parts of rules. Results live in the arena, and keep the variables' numbers.
#ifndef FLOWLOG_PLAN_REWRITE_H
#define FLOWLOG_PLAN_REWRITE_H

#include "plan/join_tree.h"

// A rule whose atoms are in an order that does not depend on the one that they were written in.
Rule rewrite_in_standard_order(const Rule *rule, Arena *arena);

// A part of a rule, as a rule of its own whose head has no relation yet.
typedef struct Subplan {
    Rule rule;
    uint32_t delta_literal;
    // The same for parts that differ only in the names of variables and the order of literals.
    // Such parts also have their heads' columns in the same order.
    const char *signature;
} Subplan;

Subplan rewrite_extract(const Program *program, const Values *values, const Rule *rule,
                        uint32_t delta_literal, const JoinNode *node, Arena *arena);

// Replaces the literals by one atom, which comes first. Updates `delta_literal`, which becomes
// NO_LITERAL if it was among them.
const Rule *rewrite_replace(const Rule *rule, Bits literals, const Literal *atom,
                            uint32_t *delta_literal, Arena *arena);

// The atom, less the rows that match no row of one of the `others`, with the variables that the
// rest of the rule needs.
Subplan rewrite_semijoin(const Rule *rule, uint32_t delta_literal, uint32_t atom, Bits others,
                         Arena *arena);

// The atoms in breadth-first order over the join graph. Returns their number.
uint32_t rewrite_breadth_first(const Rule *rule, uint32_t start, uint32_t *order);

// Whether the node is a join that could be stored as a relation, and no cross product.
bool join_node_is_subplan(const JoinNode *node);

#endif
