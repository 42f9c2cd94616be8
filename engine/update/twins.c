#include "update/twins.h"

#include "plan/literal.h"

static bool bodies_match(const Body *one, const Body *other);

static bool terms_equal(const Term *one, const Term *other) {
    if (!one || !other) {
        return one == other;
    }
    bool is_equal = one->op == other->op && one->value == other->value &&
                    one->type == other->type && one->operand_count == other->operand_count;
    for (uint32_t i = 0; is_equal && i < one->operand_count; i++) {
        is_equal = terms_equal(&one->operands[i], &other->operands[i]);
    }
    return is_equal;
}

static bool literals_equal(const Literal *one, const Literal *other) {
    bool is_equal = one->kind == other->kind && one->relation == other->relation &&
                    one->argument_count == other->argument_count &&
                    one->aggregate == other->aggregate;
    for (uint32_t i = 0; is_equal && i < one->argument_count; i++) {
        is_equal = one->arguments[i].kind == other->arguments[i].kind &&
                   one->arguments[i].value == other->arguments[i].value;
    }
    return is_equal && terms_equal(one->term, other->term) &&
           bodies_match(&one->body, &other->body);
}

// The position of the first literal from there on that is not optional, or the body's length.
static uint32_t skip_optional(const Body *body, uint32_t position) {
    while (position < body->count && body->literals[position].is_optional) {
        position++;
    }
    return position;
}

static bool bodies_match(const Body *one, const Body *other) {
    uint32_t left = skip_optional(one, 0);
    uint32_t right = skip_optional(other, 0);
    while (left < one->count && right < other->count &&
           literals_equal(&one->literals[left], &other->literals[right])) {
        left = skip_optional(one, left + 1);
        right = skip_optional(other, right + 1);
    }
    return left == one->count && right == other->count;
}

static bool has_twin(const Rule *rule, const RuleList *rules) {
    vec_each (other, rules) {
        if (literals_equal(&rule->head, &(*other)->head) &&
            bodies_match(&rule->body, &(*other)->body)) {
            return true;
        }
    }
    return false;
}

void list_rules_without_twins(const Stratum *stratum, RuleList *rules) {
    for (const Rule *rule = stratum->rules; rule < stratum->rules + stratum->rule_count; rule++) {
        if (!rule_has_optional_negation(rule) || !has_twin(rule, rules)) {
            vec_push(rules, rule);
        }
    }
}
