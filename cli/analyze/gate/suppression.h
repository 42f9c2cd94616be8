// Comments of the form "flowlog: ignore[first-rule, second-rule]".
#ifndef FLOWLOG_ANALYZE_SUPPRESSION_H
#define FLOWLOG_ANALYZE_SUPPRESSION_H

#include "text/sources.h"

// Whether one on the line, or on the line above, names the rule.
bool suppression_covers(Sources *sources, Place place, const char *rule);

#endif
