#include "reference.h"

#include "base/interner.h"
#include "base/map.h"

#include <string.h>

// Every row that was ever offered. Rows with the same value in a column are chained.
typedef struct Rows {
    Interner offered;
    VEC(bool) is_present;
    Map latest; // by column and value: a row's number plus one
    U32Vec earlier;
    size_t visible; // rows from here on are of the current round
    U32Vec doomed;
} Rows;

struct Reference {
    const Program *program;
    Values *values;
    Rows *relations;
    int64_t budget;
};

typedef struct Search {
    Reference *reference;
    const Rule *rule;
    Value *variables;
    bool *is_bound;
    U32Vec trail;
} Search;

// A body, and where its solutions go: to an aggregate, or else to the head.
typedef struct Goal {
    const Body *body;
    const Literal *aggregate;
    Accumulator *accumulator;
} Goal;

static void solve(Search *search, const Goal *goal, uint32_t position);

static void load_row(const Rows *rows, size_t number, Value *row) {
    memcpy(row, interner_text(&rows->offered, (uint32_t)number),
           interner_length(&rows->offered, (uint32_t)number));
}

static void offer(Reference *reference, uint32_t relation, const Value *row) {
    Rows *rows = &reference->relations[relation];
    uint32_t arity = reference->program->relations[relation].arity;
    uint32_t number = interner_add(&rows->offered, (const char *)row, arity * sizeof *row);
    if (number < rows->is_present.count) {
        return;
    }
    reference->budget -= 20;
    vec_push(&rows->is_present, false);
    for (uint32_t i = 0; i < arity; i++) {
        uint64_t *latest = map_slot(&rows->latest, map_pair(i, row[i]));
        vec_push(&rows->earlier, (uint32_t)*latest);
        *latest = number + 1;
    }
}

static bool unify(Search *search, const Literal *literal, const Value *row) {
    for (uint32_t i = 0; i < literal->argument_count; i++) {
        Argument argument = literal->arguments[i];
        if (argument.kind == ARGUMENT_VARIABLE && !search->is_bound[argument.value]) {
            search->is_bound[argument.value] = true;
            search->variables[argument.value] = row[i];
            vec_push(&search->trail, argument.value);
        } else if (argument.kind != ARGUMENT_WILDCARD &&
                   row[i] != (argument.kind == ARGUMENT_CONSTANT
                                  ? argument.value
                                  : search->variables[argument.value])) {
            return false;
        }
    }
    return true;
}

// Goes on with the rest of the goal, if there is one, and tells whether the row matched.
static bool try_row(Search *search, const Literal *literal, const Value *row, const Goal *goal,
                    uint32_t position) {
    size_t mark = search->trail.count;
    bool matches = --search->reference->budget > 0 && unify(search, literal, row);
    if (matches && goal) {
        solve(search, goal, position + 1);
    }
    while (search->trail.count > mark) {
        search->is_bound[vec_pop(&search->trail)] = false;
    }
    return matches;
}

static bool try_rows(Search *search, const Literal *literal, const Goal *goal, uint32_t position) {
    const Rows *rows = &search->reference->relations[literal->relation];
    uint32_t arity = literal->argument_count;
    uint32_t column = 0;
    while (column < arity && !(literal->arguments[column].kind == ARGUMENT_VARIABLE &&
                               search->is_bound[literal->arguments[column].value])) {
        column++;
    }
    size_t next = rows->visible;
    if (column < arity) {
        Value value = search->variables[literal->arguments[column].value];
        next = map_get(&rows->latest, map_pair(column, value), 0);
    }
    bool found = false;
    while (next > 0 && search->reference->budget > 0) {
        size_t number = next - 1;
        Value row[MAX_ARITY];
        load_row(rows, number, row);
        found |= rows->is_present.items[number] && try_row(search, literal, row, goal, position);
        next = column < arity ? rows->earlier.items[number * arity + column] : number;
    }
    return found;
}

static bool evaluate(const Search *search, const Term *term, Value *result) {
    return term_evaluate(term, search->variables, search->reference->values, result);
}

static void conclude(Search *search, const Goal *goal) {
    Value row[MAX_ARITY] = {0};
    if (goal->aggregate) {
        if (evaluate(search, goal->aggregate->term, row)) {
            accumulator_add(goal->accumulator, search->reference->values, row[0]);
        }
        return;
    }
    const Literal *head = &search->rule->head;
    for (uint32_t i = 0; i < head->argument_count; i++) {
        Argument argument = head->arguments[i];
        row[i] =
            argument.kind == ARGUMENT_CONSTANT ? argument.value : search->variables[argument.value];
    }
    Rows *rows = &search->reference->relations[head->relation];
    if (search->rule->removes) {
        vec_push(&rows->doomed, interner_find(&rows->offered, (const char *)row,
                                              head->argument_count * sizeof *row));
    } else {
        offer(search->reference, head->relation, row);
    }
}

static void try_range(Search *search, const Literal *literal, const Goal *goal, uint32_t position) {
    Value bounds[3];
    for (uint32_t i = 0; i < literal->term->operand_count; i++) {
        if (!evaluate(search, &literal->term->operands[i], &bounds[i])) {
            return;
        }
    }
    Range range = range_start(literal->term->type, bounds, literal->term->operand_count);
    for (Value row[MAX_ARITY] = {0}; search->reference->budget > 0 && range_next(&range, row);) {
        try_row(search, literal, row, goal, position);
    }
}

static void solve(Search *search, const Goal *goal, uint32_t position) {
    if (position == goal->body->count) {
        conclude(search, goal);
        return;
    }
    const Literal *literal = &goal->body->literals[position];
    Value result[MAX_ARITY] = {0};
    const Value *row = NULL;
    if (literal->kind == LITERAL_ATOM) {
        try_rows(search, literal, goal, position);
    } else if (literal->kind == LITERAL_NEGATION) {
        if (!try_rows(search, literal, NULL, 0)) {
            solve(search, goal, position + 1);
        }
    } else if (literal->kind == LITERAL_RANGE) {
        try_range(search, literal, goal, position);
    } else if (literal->kind == LITERAL_AGGREGATE) {
        Accumulator accumulator = {.aggregate = literal->aggregate, .type = literal->term->type};
        solve(search, &(Goal){&literal->body, literal, &accumulator}, 0);
        row = accumulator_result(&accumulator, result) ? result : NULL;
    } else if (!evaluate(search, literal->term, result)) {
        return;
    } else if (literal->kind == LITERAL_UNPACK) {
        row = values_unpack(search->reference->values, literal->term->type, result[0]);
    } else {
        row = literal->kind == LITERAL_BIND || result[0] ? result : NULL;
    }
    if (row) {
        try_row(search, literal, row, goal, position);
    }
}

static void run_rules(Reference *reference, const Stratum *stratum, bool removals) {
    for (uint32_t i = 0; i < stratum->rule_count; i++) {
        const Rule *rule = &stratum->rules[i];
        Search search = {.reference = reference,
                         .rule = rule,
                         .variables = mem_zalloc(rule->variable_count, sizeof(Value)),
                         .is_bound = mem_zalloc(rule->variable_count, sizeof(bool))};
        if (rule->removes == removals) {
            solve(&search, &(Goal){.body = &rule->body}, 0);
        }
        mem_free(search.variables);
        mem_free(search.is_bound);
        vec_free(&search.trail);
    }
}

typedef struct Contest {
    const Reference *reference;
    const Relation *relation;
    const Rows *rows;
} Contest;

// Compares two rows on the given columns.
static int compare_rows(const Contest *contest, uint32_t one, uint32_t other, uint64_t columns) {
    Value left[MAX_ARITY];
    Value right[MAX_ARITY];
    load_row(contest->rows, one, left);
    load_row(contest->rows, other, right);
    int order = 0;
    for (uint32_t i = 0; order == 0 && i < contest->relation->arity; i++) {
        if (columns >> i & 1) {
            order = value_compare_for_choice(contest->reference->values,
                                             contest->relation->columns[i].type, left[i], right[i]);
        }
    }
    return order;
}

static int compare_whole_rows(const void *one, const void *other, void *contest) {
    return compare_rows(contest, *(const uint32_t *)one, *(const uint32_t *)other, UINT64_MAX);
}

static void admit(Reference *reference, const Contest *contest, Rows *rows, uint32_t number) {
    const Relation *relation = contest->relation;
    bool has_rivals = relation->best != AGGREGATE_NONE || relation->choice_key_count > 0;
    uint64_t best = (uint64_t)1 << relation->best_column;
    for (uint32_t rival = 0; has_rivals && rival < rows->is_present.count; rival++) {
        if (--reference->budget < 0 || !rows->is_present.items[rival]) {
            continue;
        }
        for (uint32_t i = 0; i < relation->choice_key_count; i++) {
            if (compare_rows(contest, number, rival, relation->choice_keys[i]) == 0) {
                return;
            }
        }
        if (relation->best != AGGREGATE_NONE && compare_rows(contest, number, rival, ~best) == 0) {
            if ((compare_rows(contest, number, rival, best) < 0) !=
                (relation->best == AGGREGATE_MIN)) {
                return;
            }
            rows->is_present.items[rival] = false;
        }
    }
    rows->is_present.items[number] = true;
}

// Lets in the rows of this round, and tells whether there were any.
static bool end_round(Reference *reference, const Stratum *stratum) {
    bool changed = false;
    for (uint32_t i = 0; i < stratum->relation_count; i++) {
        Rows *rows = &reference->relations[stratum->relations[i]];
        Contest contest = {reference, &reference->program->relations[stratum->relations[i]], rows};
        U32Vec order = {0};
        for (; rows->visible < rows->is_present.count; rows->visible++) {
            vec_push(&order, (uint32_t)rows->visible);
            changed = true;
        }
        if (order.count > 1 && contest.relation->choice_key_count > 0) {
            qsort_r(order.items, order.count, sizeof(uint32_t), compare_whole_rows, &contest);
        }
        for (size_t j = 0; j < order.count && reference->budget > 0; j++) {
            admit(reference, &contest, rows, order.items[j]);
        }
        vec_free(&order);
    }
    run_rules(reference, stratum, true);
    for (uint32_t i = 0; i < stratum->relation_count; i++) {
        Rows *rows = &reference->relations[stratum->relations[i]];
        while (rows->doomed.count) {
            rows->is_present.items[vec_pop(&rows->doomed)] = false;
        }
    }
    return changed;
}

Reference *reference_run(const Program *program, Values *values, uint64_t budget) {
    Reference *reference = mem_zalloc(1, sizeof *reference);
    *reference = (Reference){program, values, mem_zalloc(program->relation_count, sizeof(Rows)),
                             (int64_t)budget};
    for (uint32_t i = 0; i < program->relation_count; i++) {
        const Relation *relation = &program->relations[i];
        for (size_t j = 0; j < relation->fact_count; j++) {
            offer(reference, i, relation->arity ? relation->facts + j * relation->arity : &i);
        }
    }
    for (uint32_t i = 0; i < program->stratum_count; i++) {
        do {
            run_rules(reference, &program->strata[i], false);
        } while (end_round(reference, &program->strata[i]) && program->strata[i].is_recursive &&
                 reference->budget > 0);
    }
    if (reference->budget <= 0) {
        reference_destroy(reference);
        return NULL;
    }
    return reference;
}

void reference_destroy(Reference *reference) {
    for (uint32_t i = 0; i < reference->program->relation_count; i++) {
        Rows *rows = &reference->relations[i];
        interner_free(&rows->offered);
        vec_free(&rows->is_present);
        map_free(&rows->latest);
        vec_free(&rows->earlier);
        vec_free(&rows->doomed);
    }
    mem_free(reference->relations);
    mem_free(reference);
}

uint64_t reference_size(const Reference *reference, uint32_t relation) {
    uint64_t size = 0;
    vec_each (is_present, &reference->relations[relation].is_present) {
        size += *is_present;
    }
    return size;
}

bool reference_has(const Reference *reference, uint32_t relation, const Value *row) {
    const Rows *rows = &reference->relations[relation];
    size_t bytes = reference->program->relations[relation].arity * sizeof *row;
    uint32_t number = interner_find(&rows->offered, (const char *)row, bytes);
    return number != INTERNER_MISSING && rows->is_present.items[number];
}
