// The logical plan of a rule: a tree of joins and projections, chosen without looking at data.
//
// The join graph has a node for each atom, and an edge weighs as many variables as its atoms share.
// A plan contracts the edges of a maximum spanning tree one by one, and drops each variable as soon
// as nothing outside needs it. A join's structural cost is the number of variables that take part
// in it, and a plan's is that of its costliest join: over n values, no result exceeds n to that
// power.
#ifndef FLOWLOG_PLAN_JOIN_TREE_H
#define FLOWLOG_PLAN_JOIN_TREE_H

#include "plan/literal.h"

// A set of a rule's literals, or of its variables. It is aligned as an arena aligns.
__extension__ typedef unsigned __int128 Bits __attribute__((aligned(8)));

enum {
    MOST_BITS = 128
};

static inline Bits bit(uint32_t position) {
    return (Bits)1 << position % MOST_BITS;
}

static inline uint32_t bits_count(Bits bits) {
    return (uint32_t)(__builtin_popcountll((uint64_t)bits) +
                      __builtin_popcountll((uint64_t)(bits >> 64)));
}

static inline uint32_t bits_first(Bits bits) {
    return bits_count((bits & -bits) - 1);
}

typedef struct JoinNode JoinNode;
struct JoinNode {
    const JoinNode *left; // NULL for a single atom
    const JoinNode *right;
    Bits atoms;
    Bits literals;  // those, and the tests and negations that are pushed down to here or below
    Bits variables; // that take part in this join
    Bits outputs;   // that are needed above it
    uint32_t cost;  // the highest at or below it
    bool is_semijoin;
    bool is_recursive; // some atom is of the stratum that is being computed
};

// Whether the rule has few enough literals and variables for Bits. Others run as one join.
bool join_tree_fits(const Rule *rule);

// Those of a literal's arguments and inputs.
Bits literal_variables(const Literal *literal);

// The node that joins these atoms, without its children.
JoinNode join_node_of(const Rule *rule, Bits atoms);

// The tree of least cost, or the left-deep one if it `keeps_order`. Among equals it prefers those
// that join the earlier strata among themselves, then narrow and shallow ones. Returns NULL for a
// rule that has no atom or does not fit.
const JoinNode *join_tree_find(const Program *program, const Rule *rule, uint32_t stratum,
                               bool keeps_order, Arena *arena);

// Whether the atoms have no join tree in which each variable's atoms are connected.
bool join_graph_is_cyclic(const Rule *rule);

#endif
