#include "plan/set_column.h"

#include "plan/literal.h"

#include <math.h>

enum {
    // Relations that recurse through each other settle on their columns together.
    PASSES = 3
};

// What a relation passes on to itself is most of it, so no number of other rules outweighs that.
// Rules over earlier strata run once, and weigh a few units.
#define WEIGHT_OF_SUBSUMPTION 1e6
#define WEIGHT_OF_OWN_RECURSION 1e4
#define WEIGHT_OF_STRATUM 1e2

// Within this, the later column wins: rules are mostly written to pass on their last.
#define MARGIN 0.15

typedef struct Ballot {
    const Program *program;
    Extent *const *extents;
    const uint32_t *columns;
    bool is_first_pass;
} Ballot;

static bool needs_single_values(const Literal *literal, uint32_t variable) {
    if (literal_reads(literal)) {
        return literal_uses(literal, variable) > 1;
    }
    if (literal->kind == LITERAL_TEST && literal->term->op <= OP_GREATER_EQUAL &&
        literal->term->operand_count == 2 && literal->term->operands[0].operand_count == 0 &&
        literal->term->operands[1].operand_count == 0) {
        return false;
    }
    for (uint32_t i = 0; i < literal->input_count; i++) {
        if (literal->inputs[i] == variable) {
            return true;
        }
    }
    return false;
}

// How good a source of sets the atom's column is for the head's.
static double source_weight(const Ballot *ballot, const Rule *rule, uint32_t head_column,
                            const Literal *atom, uint32_t column) {
    const Relation *relations = ballot->program->relations;
    if (relations[atom->relation].stratum == relations[rule->head.relation].stratum) {
        if (atom->relation == rule->head.relation) {
            return column == head_column ? WEIGHT_OF_OWN_RECURSION : 0;
        }
        if (atom->argument_count == 1) {
            return 1;
        }
        if (ballot->is_first_pass) {
            return WEIGHT_OF_STRATUM / 3;
        }
        return ballot->columns[atom->relation] == column ? WEIGHT_OF_STRATUM : 0;
    }
    Extent *extent = ballot->extents[atom->relation];
    Columns others = columns_below(extent->arity) & ~column_bit(column);
    Sample *sample = extent_sample(extent);
    double size = fmax(1, (double)sample->population / sample_spread(sample, others).distinct);
    const Index *primary = extent_primary(extent);
    // The more values the column has, the fewer keys the others make.
    double weight =
        fmin(3, log2(size) / 3) + log2(2 * sample_spread(sample, column_bit(column)).distinct) / 12;
    return primary && primary->layout.value != column ? weight / 4 : weight;
}

static double vote(const Ballot *ballot, const Rule *rule, uint32_t head_column) {
    Argument argument = rule->head.arguments[head_column];
    if (argument.kind != ARGUMENT_VARIABLE || literal_uses(&rule->head, argument.value) > 1) {
        return 0;
    }
    double best = 0;
    uint32_t joins = 0;
    for (uint32_t i = 0; i < rule->body.count; i++) {
        const Literal *literal = &rule->body.literals[i];
        if (needs_single_values(literal, argument.value)) {
            return 0;
        }
        joins += literal->argument_count > 1 && literal_uses(literal, argument.value);
        for (uint32_t j = 0; literal->kind == LITERAL_ATOM && j < literal->argument_count; j++) {
            if (literal->arguments[j].kind == ARGUMENT_VARIABLE &&
                literal->arguments[j].value == argument.value) {
                best = fmax(best, source_weight(ballot, rule, head_column, literal, j));
            }
        }
    }
    return joins > 1 ? best * 0.75 : best;
}

static uint32_t elect(const Ballot *ballot, const Stratum *stratum, uint32_t relation) {
    const Relation *declared = &ballot->program->relations[relation];
    if (declared->best != AGGREGATE_NONE || declared->arity <= 1) {
        return declared->arity ? declared->best_column * (declared->arity > 1) : NO_COLUMN;
    }
    double votes[MOST_COLUMNS] = {0};
    for (const Rule *rule = stratum->rules; rule < stratum->rules + stratum->rule_count; rule++) {
        for (uint32_t i = 0; rule->head.relation == relation && i < declared->arity; i++) {
            if (!rule->removes) {
                votes[i] += vote(ballot, rule, i);
            } else if (vote(ballot, rule, i) > 0 &&
                       !literal_uses(&rule->body.literals[1], rule->head.arguments[i].value)) {
                // The rival rows are then found under one key.
                votes[i] += WEIGHT_OF_SUBSUMPTION;
            }
        }
    }
    uint32_t winner = 0;
    for (uint32_t i = 1; i < declared->arity; i++) {
        winner = votes[i] + MARGIN >= votes[winner] ? i : winner;
    }
    return winner;
}

void choose_set_columns(const Program *program, const Stratum *stratum, Extent *const *extents,
                        uint32_t *columns) {
    Ballot ballot = {program, extents, columns, true};
    for (int pass = 0; pass < (stratum->relation_count > 1 ? PASSES : 1); pass++) {
        ballot.is_first_pass = pass == 0;
        for (uint32_t i = 0; i < stratum->relation_count; i++) {
            columns[stratum->relations[i]] = elect(&ballot, stratum, stratum->relations[i]);
        }
    }
}
