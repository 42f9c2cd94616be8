// The steps of a test with an incremental engine, through flowlog.h.
#ifndef FLOWLOG_TESTS_UPDATE_STEPS_H
#define FLOWLOG_TESTS_UPDATE_STEPS_H

#include "language/fixture.h"

FlowlogEngine *start(const char *program);

// `fact` is like "+edge a b", with at most two columns.
FlowlogStatus try_change(FlowlogEngine *engine, const char *fact);
void change(FlowlogEngine *engine, const char *fact);

// Returns the relation's changes, as "-ab+ac".
const char *commit(FlowlogEngine *engine, const char *relation);

FlowlogOutcome outcome(const FlowlogEngine *engine, const char *name);

#endif
