// What the analyses say about their rules, through rule_description and rule_cwe.
#ifndef FLOWLOG_ANALYZE_RULES_H
#define FLOWLOG_ANALYZE_RULES_H

#include "solve/analysis.h"

typedef struct RuleDescription {
    const char *name;
    const char *summary; // this and `help` are NULL for a rule that only its findings name
    const char *help;
    U32Vec weaknesses; // numbers in the Common Weakness Enumeration
} RuleDescription;

// A zeroed Rules is empty.
typedef struct Rules {
    VEC(RuleDescription) list; // by name
    Arena arena;
} Rules;

// Before solving.
void rules_prepare(Analysis *analysis);

// All rules that are described, or have a finding.
void rules_read(Rules *rules, Analysis *analysis);

const RuleDescription *rules_find(const Rules *rules, const char *name);

#endif
