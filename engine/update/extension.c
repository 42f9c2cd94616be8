// Adds what the changes bring, and the retracted tuples that still have a derivation, by semi-naive
// evaluation. New tuples get ranks above all others.
#include "update/repair.h"

#include "eval/arrivals.h"
#include "plan/closure_shape.h"
#include "update/triggers.h"

static Set best_of(const Repair *repair, const Relation *relation, Set candidates) {
    const State *state = &repair->revision->state;
    const Type *type = relation->columns[relation->best_column].type;
    int sign = relation->best == AGGREGATE_MIN ? 1 : -1;
    Value best = set_greatest(candidates);
    SetReader reader;
    for (set_read(&reader, candidates); set_next_run(&reader, state->vault.store->kernels);) {
        for (uint32_t i = 0; i < reader.count; i++) {
            best = sign * value_compare(state->values, type, reader.values[i], best) < 0
                       ? reader.values[i]
                       : best;
        }
    }
    return set_of(best);
}

static void record_arrivals(const Repair *repair, const Member *member, const Table *news) {
    Table *arrivals = archive_table(&member->holding->history);
    uint32_t key[MOST_COLUMNS];
    key[news->width] = rank_take(repair->next_rank);
    for (size_t i = 0; i < news->count; i++) {
        memcpy(key, table_row(news, i), news->width * sizeof *key);
        table_append(arrivals, key, table_set(news, i));
    }
    archive_add(&member->holding->history, arrivals);
    table_destroy(arrivals);
}

// Moves the derived tuples that are new into the relation.
static void admit(const Repair *repair, Member *member) {
    Table *derived = member->derived;
    if (derived->count == 0 || !budget_spend(&repair->workshop->budget, derived->count)) {
        return;
    }
    Vault *vault = repair->workshop->vault;
    Archive *tuples = &member->holding->tuples;
    Table *news = archive_table(tuples);
    Table *replaced = archive_table(tuples);
    table_sort(derived);
    for (size_t i = 0; i < derived->count; i++) {
        const uint32_t *key = table_row(derived, i);
        Set old = archive_get(tuples, key);
        Set set = vault_share(vault, table_set(derived, i));
        if (member->declared->best != AGGREGATE_NONE) {
            set = best_of(repair, member->declared, vault_combine(vault, SET_UNITE, old, set));
        }
        set = vault_combine(vault, SET_SUBTRACT, set, old);
        if (set != SET_EMPTY) {
            table_append(news, key, set);
        }
        if (set != SET_EMPTY && old != SET_EMPTY && member->declared->best != AGGREGATE_NONE) {
            table_append(replaced, key, old);
        }
    }
    table_clear(derived);
    member_remove(member, replaced);
    archive_add(tuples, news);
    if (repair->stratum->is_recursive && news->count > 0) {
        record_arrivals(repair, member, news);
        archive_add(&member->fresh, news);
        archive_add(&member->frontier, news);
    }
    table_destroy(news);
    table_destroy(replaced);
}

// Adds to the head's `derived` table what the rule derives for the seed, on the relations as they
// are. The seed stands in for the atom, if that is not NULL.
static void derive(const Repair *repair, const Rule *rule, const Literal *atom, Arguments arguments,
                   const Archive *seed) {
    if (seed->rows == 0) {
        return;
    }
    Inquiry inquiry = inquiry_start(repair->workshop, rule);
    inquiry_add_atom(&inquiry, arguments, seed);
    inquiry_add_body(&inquiry, atom, view_now(repair->revision));
    const Member *head = member_of(repair, rule->head.relation);
    inquiry_run(&inquiry, arguments_of(&rule->head), head->retracted.shape.layout, head->derived);
}

// A key that has lost its best value gets the next best.
static void derive_again(const Repair *repair, const Rule *rule, const Member *head) {
    Argument arguments[MAX_ARITY];
    for (uint32_t i = 0; i < head->declared->arity; i++) {
        arguments[i] = rule->head.arguments[i];
    }
    if (head->declared->best != AGGREGATE_NONE) {
        arguments[head->declared->best_column].kind = ARGUMENT_WILDCARD;
    }
    derive(repair, rule, NULL, (Arguments){arguments, head->declared->arity}, &head->retracted);
}

// The position of the atom whose sets a closure rule carries, or NO_LITERAL for other rules.
static uint32_t find_carrier(const Repair *repair, const Rule *rule) {
    ClosureShape shape;
    Layout layout = repair->revision->state.holdings[rule->head.relation].tuples.shape.layout;
    bool is_lazy = repair->program->relations[rule->head.relation].is_lazy;
    return !is_lazy && closure_shape_match(rule, layout, &shape) ? shape.edge == rule->body.literals
                                                                 : NO_LITERAL;
}

// Long chains of cheap steps are followed to their ends, before the costly rules see any of it.
static void close_relation(const Repair *repair, Member *member) {
    const Stratum *stratum = repair->stratum;
    while (member->frontier.rows > 0 && !repair->workshop->budget.is_spent) {
        for (const Rule *rule = stratum->rules; rule < stratum->rules + stratum->rule_count;
             rule++) {
            uint32_t carrier = &repair->program->relations[rule->head.relation] == member->declared
                                   ? find_carrier(repair, rule)
                                   : NO_LITERAL;
            if (carrier != NO_LITERAL) {
                const Literal *atom = &rule->body.literals[carrier];
                derive(repair, rule, atom, arguments_of(atom), &member->frontier);
            }
        }
        archive_clear(&member->frontier);
        admit(repair, member);
    }
}

static void run_round(const Repair *repair) {
    const Stratum *stratum = repair->stratum;
    for (const Rule *rule = stratum->rules; rule < stratum->rules + stratum->rule_count; rule++) {
        uint32_t carrier = find_carrier(repair, rule);
        for (uint32_t i = 0; i < rule->body.count; i++) {
            if (i != carrier && literal_is_recursive(repair->program, rule, i)) {
                const Literal *atom = &rule->body.literals[i];
                derive(repair, rule, atom, arguments_of(atom),
                       &member_of(repair, atom->relation)->delta);
            }
        }
        admit(repair, member_of(repair, rule->head.relation));
    }
}

// Makes the fresh tuples the deltas, and returns whether there are any.
static bool next_round(const Repair *repair, bool holds_back_lazy) {
    bool has_delta = false;
    for (uint32_t i = 0; i < repair->stratum->relation_count; i++) {
        Member *member = &repair->members[i];
        archive_clear(&member->delta);
        if (holds_back_lazy && member->declared->is_lazy) {
            continue;
        }
        member->delta = member->fresh;
        member->fresh = archive_empty(member->delta.shape);
        has_delta |= member->delta.rows > 0;
    }
    return has_delta;
}

// If the budget ends it, the deltas and the fresh tuples are all that some rule has yet to see.
static void run_rounds(const Repair *repair) {
    for (;;) {
        for (uint32_t i = 0; i < repair->stratum->relation_count; i++) {
            close_relation(repair, &repair->members[i]);
        }
        if (repair->workshop->budget.is_spent ||
            (!next_round(repair, true) && !next_round(repair, false))) {
            return;
        }
        run_round(repair);
    }
}

// Makes up for the solutions that an optional negation has stopped, and no longer would.
static void lift_negation(const Repair *repair, const Rule *rule, const Literal *negation) {
    derive(repair, rule, NULL, arguments_of(negation),
           &member_of(repair, negation->relation)->retracted);
    admit(repair, member_of(repair, rule->head.relation));
}

Progress extend(const Repair *repair) {
    const Stratum *stratum = repair->stratum;
    for (const Rule *rule = stratum->rules; rule < stratum->rules + stratum->rule_count; rule++) {
        Member *head = member_of(repair, rule->head.relation);
        if (head->retracted.rows > 0 &&
            (rule_is_recursive(repair->program, rule) || head->declared->best != AGGREGATE_NONE)) {
            derive_again(repair, rule, head);
        }
        derive_from_changes(repair->workshop, repair->revision, rule, SIDE_GAINED, head->derived);
        admit(repair, head);
    }
    const Budget *budget = &repair->workshop->budget;
    if (budget->is_spent) {
        return PROGRESS_NONE;
    }
    run_rounds(repair);
    // By now, most of what was retracted for no good reason is back.
    for (const Rule *rule = stratum->rules; rule < stratum->rules + stratum->rule_count; rule++) {
        for (uint32_t i = 0; i < rule->body.count; i++) {
            if (rule->body.literals[i].is_optional) {
                lift_negation(repair, rule, &rule->body.literals[i]);
            }
        }
    }
    run_rounds(repair);
    bool keeps_best = repair->members->declared->best != AGGREGATE_NONE;
    return !budget->is_spent ? PROGRESS_COMPLETE : keeps_best ? PROGRESS_NONE : PROGRESS_PENDING;
}
