// Rules that differ only in their optional negations, as the alternatives of one clause often do. A
// retraction leaves those out, and so needs just one of the rules.
#ifndef FLOWLOG_UPDATE_TWINS_H
#define FLOWLOG_UPDATE_TWINS_H

#include "base/vec.h"
#include "front/program.h"

typedef VEC(const Rule *) RuleList;

// Lists the stratum's rules, but for those that have an earlier twin.
void list_rules_without_twins(const Stratum *stratum, RuleList *rules);

#endif
