// Holds back what rules derive for a relation until the round ends, and then decides what enters.
//
// Choice and subsumption depend on which round a tuple arrives in. Behind gates a round sees only
// what earlier rounds derived, so the outcome depends on neither plans nor threads. A tuple is
// offered once: one that was turned away or removed does not come back.
#ifndef FLOWLOG_EVAL_GATE_H
#define FLOWLOG_EVAL_GATE_H

#include "eval/database.h"

typedef struct Gate {
    Table *offered;     // all that rules have derived
    Table *candidates;  // the part of it that is from this round
    Table *doomed;      // what subsumption is about to remove
    VEC(Table *) taken; // for each choice domain, its keys in use
} Gate;

Gate *gate_create(const RelationState *relation);
void gate_destroy(Gate *gate);

// Moves the candidates that may enter into the relation and its `fresh` table.
void gate_admit(RelationState *relation);

// Removes the doomed tuples from the relation and from its delta.
void gate_purge(RelationState *relation);

#endif
