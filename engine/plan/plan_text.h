// Shows the logical plans of rules.
#ifndef FLOWLOG_PLAN_PLAN_TEXT_H
#define FLOWLOG_PLAN_PLAN_TEXT_H

#include "plan/sharing.h"

typedef struct PlanWriter {
    const Program *program;
    const Values *values;
    Sharing *sharing;
    unsigned disabled; // FLOWLOG_OPTIMIZE_ bits
    U32Vec shown;      // the shared subplans so far, in order
    Text *out;
} PlanWriter;

// Adds the rule's cost and its tree of operators, each above its inputs.
void plan_write(PlanWriter *writer, const Rule *rule);

#endif
