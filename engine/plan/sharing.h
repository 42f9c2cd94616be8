// Finds the subplans that occur more than once in a program, by their signatures.
#ifndef FLOWLOG_PLAN_SHARING_H
#define FLOWLOG_PLAN_SHARING_H

#include "base/interner.h"
#include "plan/rewrite.h"

typedef struct SubplanUses {
    uint32_t count;
    uint32_t last_stratum;
} SubplanUses;

// A zeroed Sharing knows of no subplan.
typedef struct Sharing {
    Interner signatures;
    VEC(SubplanUses) uses; // by signature
} Sharing;

// Counts the subplans of one more rule. Rules must come in the order of their strata.
void sharing_add_rule(Sharing *sharing, const Program *program, const Values *values,
                      const Rule *rule, bool keeps_order);

// The signature's number, which is added if it is new.
uint32_t sharing_number(Sharing *sharing, const char *signature);

void sharing_free(Sharing *sharing);

#endif
