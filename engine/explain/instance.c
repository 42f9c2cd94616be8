#include "explain/instance.h"

#include <string.h>

// Each way to search a relation costs an index over all of it. A relation is searched only if it
// has less than this many times the rows that the best literal so far would have to try.
enum {
    ROWS_INDEXED_PER_TRY = 1 << 14
};

// A backtracking search for values of one rule's variables.
typedef struct Search {
    History *history;
    Instance instance;
    Arena *arena;
    uint32_t stratum;
    uint32_t round; // premises from the same stratum are older than this
    U32Vec trail;   // the variables that are bound, in that order
} Search;

// The rule's body, which needs one solution, or an aggregate's, which needs them all.
typedef struct Goal {
    Body body;
    bool *is_done; // for each literal
    const Literal *aggregate;
    Accumulator accumulator;
} Goal;

static bool solve(Search *search, Goal *goal);

static bool is_known(const Search *search, Argument argument) {
    return argument.kind == ARGUMENT_CONSTANT ||
           (argument.kind == ARGUMENT_VARIABLE && search->instance.is_bound[argument.value]);
}

static Value value_of(const Search *search, Argument argument) {
    return argument.kind == ARGUMENT_CONSTANT ? argument.value
                                              : search->instance.variables[argument.value];
}

static bool unify(Search *search, const Argument *arguments, const Value *values, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        Argument argument = arguments[i];
        if (is_known(search, argument) && value_of(search, argument) != values[i]) {
            return false;
        }
        if (argument.kind == ARGUMENT_VARIABLE && !is_known(search, argument)) {
            search->instance.variables[argument.value] = values[i];
            search->instance.is_bound[argument.value] = true;
            vec_push(&search->trail, argument.value);
        }
    }
    return true;
}

static void undo(Search *search, size_t mark) {
    while (search->trail.count > mark) {
        search->instance.is_bound[vec_pop(&search->trail)] = false;
    }
}

// Gives the literal's arguments these values, and goes on. A failure leaves nothing bound.
static bool try_values(Search *search, Goal *goal, const Literal *literal, const Value *values) {
    size_t mark = search->trail.count;
    if (unify(search, literal->arguments, values, literal->argument_count) && solve(search, goal)) {
        return true;
    }
    undo(search, mark);
    return false;
}

static bool evaluate(const Search *search, const Term *term, Value *value) {
    return term_evaluate(term, search->instance.variables, search->history->values, value);
}

static bool is_recursive(const Search *search, const Literal *atom) {
    return search->history->program->relations[atom->relation].stratum == search->stratum;
}

// `values` has room for the atom's columns.
static RowPattern pattern_of(const Search *search, const Literal *atom, Value *values) {
    RowPattern pattern = {0, values, is_recursive(search, atom) ? search->round : ANY_ROUND};
    for (uint32_t i = 0; i < atom->argument_count; i++) {
        if (is_known(search, atom->arguments[i])) {
            values[i] = value_of(search, atom->arguments[i]);
            pattern.columns |= (uint64_t)1 << i;
        }
    }
    return pattern;
}

static Ledger *ledger_for(const Search *search, const Literal *atom) {
    return history_ledger(search->history, atom->relation, is_recursive(search, atom));
}

static uint64_t count_rows(const Search *search, const Literal *atom, uint64_t enough) {
    Value values[MAX_ARITY];
    return ledger_search(ledger_for(search, atom), pattern_of(search, atom, values), enough, NULL);
}

static bool try_atom(Search *search, Goal *goal, const Literal *atom) {
    Value values[MAX_ARITY];
    U32Vec rows = history_find(search->history, atom->relation, is_recursive(search, atom),
                               pattern_of(search, atom, values));
    size_t at = 0;
    while (at < rows.count && !try_values(search, goal, atom, rows.items + at)) {
        at += atom->argument_count + 1;
    }
    bool found = at < rows.count;
    if (found) {
        search->instance.premises[atom - goal->body.literals] =
            arena_copy(search->arena, rows.items + at, atom->argument_count, sizeof(Value));
    }
    vec_free(&rows);
    return found;
}

static bool try_range(Search *search, Goal *goal, const Literal *literal) {
    const Term *term = literal->term;
    Value bounds[3] = {0};
    for (uint32_t i = 0; i < term->operand_count; i++) {
        if (!evaluate(search, &term->operands[i], &bounds[i])) {
            return false;
        }
    }
    Range range = range_start(term->type, bounds, term->operand_count);
    for (Value value; range_next(&range, &value);) {
        if (try_values(search, goal, literal, &value)) {
            return true;
        }
    }
    return false;
}

static bool aggregate(Search *search, const Literal *literal, Value *result) {
    Goal goal = {literal->body,
                 mem_zalloc(literal->body.count, sizeof(bool)),
                 literal,
                 {.aggregate = literal->aggregate, .type = literal->term->type}};
    solve(search, &goal);
    mem_free(goal.is_done);
    return accumulator_result(&goal.accumulator, result);
}

static bool try_literal(Search *search, Goal *goal, const Literal *literal) {
    Value value = 0;
    switch (literal->kind) {
    case LITERAL_ATOM:
        return try_atom(search, goal, literal);
    case LITERAL_NEGATION:
        return (literal->is_optional || count_rows(search, literal, 1) == 0) && solve(search, goal);
    case LITERAL_TEST:
        return evaluate(search, literal->term, &value) && value && solve(search, goal);
    case LITERAL_BIND:
        return evaluate(search, literal->term, &value) && try_values(search, goal, literal, &value);
    case LITERAL_UNPACK:
        return evaluate(search, literal->term, &value) && value != VALUE_NIL &&
               try_values(search, goal, literal,
                          values_unpack(search->history->values, literal->term->type, value));
    case LITERAL_RANGE:
        return try_range(search, goal, literal);
    case LITERAL_AGGREGATE:
        return aggregate(search, literal, &value) && try_values(search, goal, literal, &value);
    }
    return false;
}

static bool is_ready(const Search *search, const Literal *literal) {
    for (uint32_t i = 0; i < literal->input_count; i++) {
        if (!search->instance.is_bound[literal->inputs[i]]) {
            return false;
        }
    }
    return true;
}

// The rows of the literal's relation, or a guess at those that it yields.
static uint64_t size_of(const Search *search, const Literal *literal) {
    if (literal->kind == LITERAL_ATOM) {
        return ledger_for(search, literal)->row_count;
    }
    return literal->kind == LITERAL_RANGE ? UINT32_MAX : 1;
}

// The literal with the fewest rows to try. Those of small relations are looked at first.
static const Literal *choose_literal(const Search *search, const Goal *goal) {
    const Literal *best = NULL;
    uint64_t fewest = (uint64_t)UINT32_MAX + 1;
    for (uint64_t low = 0, high = 2; low < fewest * ROWS_INDEXED_PER_TRY && low <= UINT32_MAX;
         low = high, high *= 16) {
        for (uint32_t i = 0; i < goal->body.count; i++) {
            const Literal *literal = &goal->body.literals[i];
            uint64_t rows = goal->is_done[i] || !is_ready(search, literal)
                                ? UINT64_MAX
                                : size_of(search, literal);
            if (rows < low || rows >= high) {
                continue;
            }
            rows = literal->kind == LITERAL_ATOM ? count_rows(search, literal, fewest) : rows;
            if (rows < fewest) {
                best = literal;
                fewest = rows;
            }
        }
    }
    return best;
}

static bool solve(Search *search, Goal *goal) {
    const Literal *literal = choose_literal(search, goal);
    if (!literal) {
        Value value;
        if (goal->aggregate && evaluate(search, goal->aggregate->term, &value)) {
            accumulator_add(&goal->accumulator, search->history->values, value);
        }
        return !goal->aggregate;
    }
    bool *is_done = &goal->is_done[literal - goal->body.literals];
    *is_done = true;
    bool found = try_literal(search, goal, literal);
    *is_done = false;
    return found;
}

// A record in the head tells what its fields were, which spares a search for them.
static bool take_apart(Search *search, const Term *term, Value value) {
    if (term->op == OP_VARIABLE) {
        return unify(search, &(Argument){ARGUMENT_VARIABLE, term->value}, &value, 1);
    }
    if (term->op != OP_PACK) {
        return term->op != OP_CONSTANT || term->value == value;
    }
    const Value *fields = values_unpack(search->history->values, term->type, value);
    bool fits = fields != NULL;
    for (uint32_t i = 0; fits && i < term->operand_count; i++) {
        fits = take_apart(search, &term->operands[i], fields[i]);
    }
    return fits;
}

static bool match_head(Search *search, const Value *row) {
    const Rule *rule = search->instance.rule;
    bool fits = unify(search, rule->head.arguments, row, rule->head.argument_count);
    for (uint32_t i = rule->body.count; fits && i-- > 0;) {
        const Literal *literal = &rule->body.literals[i];
        if (literal->kind == LITERAL_BIND && is_known(search, literal->arguments[0])) {
            fits = take_apart(search, literal->term, value_of(search, literal->arguments[0]));
        }
    }
    return fits;
}

Instance instance_find(History *history, uint32_t relation, const Value *row, Arena *arena) {
    const Relation *declared = &history->program->relations[relation];
    const Stratum *stratum = &history->program->strata[declared->stratum];
    Search search = {.history = history, .arena = arena, .stratum = declared->stratum};
    if (stratum->is_recursive) {
        uint64_t all = declared->arity ? UINT64_MAX >> (MAX_ARITY - declared->arity) : 0;
        U32Vec arrival = history_find(history, relation, true, (RowPattern){all, row, ANY_ROUND});
        search.round = arrival.count ? vec_last(&arrival) : 0;
        vec_free(&arrival);
    }
    bool found = false;
    for (uint32_t i = 0; i < stratum->rule_count && !found; i++) {
        const Rule *rule = &stratum->rules[i];
        if (rule->head.relation == relation && !rule->removes) {
            search.trail.count = 0;
            search.instance = (Instance){rule, arena_array(arena, Value, rule->variable_count),
                                         arena_array(arena, bool, rule->variable_count),
                                         arena_array(arena, const Value *, rule->body.count)};
            Goal goal = {.body = rule->body, .is_done = arena_array(arena, bool, rule->body.count)};
            found = match_head(&search, row) && solve(&search, &goal);
        }
    }
    vec_free(&search.trail);
    return found ? search.instance : (Instance){0};
}
