#include "update/eligibility.h"

#include "plan/literal.h"

// Follows the values of a rule's recursive atoms.
typedef struct Flow {
    const Rule *rule;
    bool *is_carrier; // by variable
} Flow;

static bool has_carrier(const Flow *flow, const Term *term) {
    bool has = term->op == OP_VARIABLE && flow->is_carrier[term->value];
    for (uint32_t i = 0; i < term->operand_count; i++) {
        has |= has_carrier(flow, &term->operands[i]);
    }
    return has;
}

// Whether the term gets better whenever a carrier in it does.
static bool is_increasing(const Flow *flow, const Term *term) {
    if (term->op == OP_ADD || term->op == OP_SUBTRACT) {
        return is_increasing(flow, &term->operands[0]) &&
               (term->op == OP_ADD ? is_increasing(flow, &term->operands[1])
                                   : !has_carrier(flow, &term->operands[1]));
    }
    return term->op == OP_VARIABLE || !has_carrier(flow, term);
}

// How often the variable is an argument or an input of the rule's literals and head.
static uint32_t count_mentions(const Rule *rule, uint32_t variable) {
    uint32_t count = literal_uses(&rule->head, variable);
    for (uint32_t i = 0; i < rule->body.count; i++) {
        const Literal *literal = &rule->body.literals[i];
        count += literal_uses(literal, variable);
        for (uint32_t j = 0; j < literal->input_count; j++) {
            count += literal->inputs[j] == variable;
        }
    }
    return count;
}

// A carrier has one source and one reader.
static bool add_carrier(const Flow *flow, uint32_t variable) {
    if (variable == NO_VARIABLE || count_mentions(flow->rule, variable) != 2) {
        return false;
    }
    flow->is_carrier[variable] = true;
    return true;
}

static bool follow_literal(const Program *program, const Flow *flow, uint32_t position) {
    const Literal *literal = &flow->rule->body.literals[position];
    if (literal_is_recursive(program, flow->rule, position)) {
        return add_carrier(
            flow, literal_variable(literal, program->relations[literal->relation].best_column));
    }
    bool reads_carrier = false;
    for (uint32_t i = 0; i < literal->input_count; i++) {
        reads_carrier |= flow->is_carrier[literal->inputs[i]];
    }
    return !reads_carrier || (literal->kind == LITERAL_BIND && is_increasing(flow, literal->term) &&
                              add_carrier(flow, literal_variable(literal, 0)));
}

// Whether the carrier's one reader is a binding, or the head's best column.
static bool is_passed_on(const Program *program, const Rule *rule, uint32_t carrier) {
    bool is_passed =
        literal_variable(&rule->head, program->relations[rule->head.relation].best_column) ==
        carrier;
    for (uint32_t i = 0; i < rule->body.count; i++) {
        const Literal *literal = &rule->body.literals[i];
        for (uint32_t j = 0; literal->kind == LITERAL_BIND && j < literal->input_count; j++) {
            is_passed |= literal->inputs[j] == carrier;
        }
    }
    return is_passed;
}

static bool is_monotone(const Program *program, const Rule *rule) {
    Flow flow = {rule, mem_zalloc(rule->variable_count, sizeof(bool))};
    bool ok = true;
    for (uint32_t i = 0; ok && i < rule->body.count; i++) {
        ok = follow_literal(program, &flow, i);
    }
    for (uint32_t i = 0; ok && i < rule->variable_count; i++) {
        ok = !flow.is_carrier[i] || is_passed_on(program, rule, i);
    }
    mem_free(flow.is_carrier);
    return ok;
}

bool stratum_can_be_updated(const Program *program, const Stratum *stratum) {
    Aggregate best = program->relations[stratum->relations[0]].best;
    bool ok = true;
    for (uint32_t i = 0; i < stratum->relation_count; i++) {
        const Relation *relation = &program->relations[stratum->relations[i]];
        // A history has one more column.
        ok &= relation->choice_key_count == 0 && relation->best == best &&
              (relation->arity < MAX_ARITY || !stratum->is_recursive);
    }
    for (uint32_t i = 0; ok && i < stratum->rule_count; i++) {
        ok = !stratum->rules[i].removes &&
             (best == AGGREGATE_NONE || is_monotone(program, &stratum->rules[i]));
    }
    return ok;
}
