// Small questions that the planner asks about the literals of a core program.
#ifndef FLOWLOG_PLAN_LITERAL_H
#define FLOWLOG_PLAN_LITERAL_H

#include "front/program.h"

#define NO_VARIABLE UINT32_MAX
#define NO_LITERAL UINT32_MAX

static inline bool literal_reads(const Literal *literal) {
    return literal->kind == LITERAL_ATOM || literal->kind == LITERAL_NEGATION;
}

// The argument's variable, or NO_VARIABLE.
static inline uint32_t literal_variable(const Literal *literal, uint32_t argument) {
    return literal->arguments[argument].kind == ARGUMENT_VARIABLE
               ? literal->arguments[argument].value
               : NO_VARIABLE;
}

// How many of its arguments are the variable.
static inline uint32_t literal_uses(const Literal *literal, uint32_t variable) {
    uint32_t count = 0;
    for (uint32_t i = 0; i < literal->argument_count; i++) {
        count += literal_variable(literal, i) == variable;
    }
    return count;
}

// Whether this literal of the rule's body reads the stratum of the rule's head.
static inline bool literal_is_recursive(const Program *program, const Rule *rule,
                                        uint32_t position) {
    const Literal *literal = &rule->body.literals[position];
    return literal->kind == LITERAL_ATOM && program->relations[literal->relation].stratum ==
                                                program->relations[rule->head.relation].stratum;
}

static inline bool rule_is_recursive(const Program *program, const Rule *rule) {
    for (uint32_t i = 0; i < rule->body.count; i++) {
        if (literal_is_recursive(program, rule, i)) {
            return true;
        }
    }
    return false;
}

static inline bool rule_has_optional_negation(const Rule *rule) {
    for (uint32_t i = 0; i < rule->body.count; i++) {
        if (rule->body.literals[i].is_optional) {
            return true;
        }
    }
    return false;
}

#endif
