#include "update/slices.h"

#include "plan/literal.h"
#include "update/selection.h"

enum {
    // Less than it costs to find the cheapest atom.
    CHEAP_ROWS = 64,
    // A smaller slice is not worth going through again.
    FEWEST_ROWS_TO_THIN = 64
};

// The rule's body, or an aggregate's.
typedef struct Scope {
    const Slicing *slicing;
    const Body *body;
    Domain *domains;
    uint32_t *uses; // for each variable, by the literals that have yet to gain from its domain
    bool *is_sliced;
    uint32_t *order; // the positions of the atoms that are
    uint32_t sliced_count;
    Computation *computations;
    uint32_t computation_count;
} Scope;

static bool slice_body(const Slicing *slicing, const Body *body, const Domain *outer_domains);

static void count_uses(const Scope *scope, const Literal *literal, int sign) {
    for (uint32_t i = 0; i < literal->argument_count; i++) {
        if (literal_variable(literal, i) != NO_VARIABLE) {
            scope->uses[literal->arguments[i].value] += (uint32_t)sign;
        }
    }
    for (uint32_t i = 0; literal->kind != LITERAL_TEST && i < literal->input_count; i++) {
        scope->uses[literal->inputs[i]] += (uint32_t)sign;
    }
}

// The argument for a column of the key, or after the last of those for the sets. It may be NULL.
static const Argument *argument_at(const Literal *literal, Layout layout, uint32_t position) {
    Columns rest = layout.keys;
    for (; position > 0; position--) {
        rest &= rest - 1;
    }
    uint32_t column = rest ? columns_first(rest) : layout.value;
    return column == NO_COLUMN ? NULL : &literal->arguments[column];
}

static void describe(const Scope *scope, const Literal *literal, Selection *selection) {
    const Slicing *slicing = scope->slicing;
    selection->archive = slicing->sources[literal->relation];
    selection->arena = slicing->arena;
    selection->locators = slicing->locators;
    selection->needs_one_row = true;
    const Shape *shape = &selection->archive->shape;
    for (uint32_t i = 0; i <= shape_width(shape); i++) {
        const Argument *argument = argument_at(literal, shape->layout, i);
        Domain *domain = NULL;
        if (argument && argument->kind == ARGUMENT_CONSTANT) {
            domain = arena_new(slicing->arena, Domain);
            domain_narrow(domain, slicing->vault, set_of(argument->value));
        } else if (argument && argument->kind == ARGUMENT_VARIABLE) {
            domain = &scope->domains[argument->value];
            selection->needs_one_row = false;
        }
        selection->domains[i] = domain && domain->is_known ? domain : NULL;
    }
}

static const Table *slice_literal(const Scope *scope, const Literal *literal) {
    Selection selection;
    describe(scope, literal, &selection);
    Table *rows = extent_settle(&scope->slicing->slices[literal->relation],
                                selection.archive->shape.layout.value)
                      ->table;
    selection_run(&selection, rows, scope->slicing->budget);
    return rows;
}

static void learn_domains(const Scope *scope, const Literal *atom, const Table *rows) {
    Vault *vault = scope->slicing->vault;
    SetUnion *sum = &vault->store->workers->sum;
    Layout layout = scope->slicing->sources[atom->relation]->shape.layout;
    for (uint32_t i = 0; i <= rows->width; i++) {
        const Argument *argument = argument_at(atom, layout, i);
        if (!argument || argument->kind != ARGUMENT_VARIABLE || !scope->uses[argument->value]) {
            continue;
        }
        Set previous = SET_EMPTY;
        for (size_t row = 0; row < rows->count; row++) {
            Set set = i < rows->width ? set_of(table_row(rows, row)[i]) : table_set(rows, row);
            if (set != previous) {
                set_union_add(sum, set);
            }
            previous = set;
        }
        domain_narrow(&scope->domains[argument->value], vault, set_union_finish(sum));
    }
}

// Takes one step through the terms that costs less than looking at that many rows, if there is one.
static bool follow_computation(const Scope *scope, uint64_t rows) {
    const Slicing *slicing = scope->slicing;
    Computation *end = scope->computations + scope->computation_count;
    for (Computation *computation = scope->computations; computation < end; computation++) {
        if (computation_narrow(computation, scope->domains, scope->uses, rows, slicing->vault,
                               slicing->values, slicing->arena)) {
            return true;
        }
    }
    for (Computation *computation = scope->computations; computation < end; computation++) {
        if (computation_search(computation, scope->domains, rows, slicing->vault, slicing->arena)) {
            return true;
        }
    }
    return false;
}

static bool has_empty_domain(const Scope *scope) {
    for (uint32_t i = 0; i < scope->slicing->rule->variable_count; i++) {
        if (scope->domains[i].is_known && scope->domains[i].set == SET_EMPTY) {
            return true;
        }
    }
    return false;
}

// The position of the cheapest atom that is not sliced yet, or NO_LITERAL if none costs less than
// `least_cost`, which becomes its cost.
static uint32_t find_cheaper_atom(const Scope *scope, uint64_t *least_cost) {
    uint32_t cheapest = NO_LITERAL;
    for (uint32_t i = 0; i < scope->body->count && *least_cost > 0; i++) {
        if (scope->body->literals[i].kind == LITERAL_ATOM && !scope->is_sliced[i]) {
            Selection selection;
            describe(scope, &scope->body->literals[i], &selection);
            uint64_t cost = selection_cost(&selection, *least_cost);
            cheapest = cost < *least_cost ? i : cheapest;
            *least_cost = cost < *least_cost ? cost : *least_cost;
        }
    }
    return cheapest;
}

// Finding out what a costly atom costs is costly too, so the cheap ones get their chance first.
static uint32_t choose_atom(const Scope *scope, uint64_t *cost) {
    static const uint64_t limits[] = {1 << 9, 1 << 13, UINT64_MAX};
    uint32_t position = NO_LITERAL;
    for (size_t i = 0; i < COUNT_OF(limits) && position == NO_LITERAL; i++) {
        *cost = limits[i];
        position = find_cheaper_atom(scope, cost);
    }
    return position;
}

// What the negations and aggregates would have to read if nothing were known.
static uint64_t count_other_rows(const Scope *scope) {
    uint64_t rows = 0;
    for (const Literal *literal = scope->body->literals;
         literal < scope->body->literals + scope->body->count; literal++) {
        if (literal->kind == LITERAL_AGGREGATE) {
            return UINT64_MAX;
        }
        if (literal->kind == LITERAL_NEGATION) {
            rows += scope->slicing->sources[literal->relation]->rows;
        }
    }
    return rows;
}

static bool slice_atoms(Scope *scope) {
    while (!scope->slicing->budget->is_spent && !has_empty_domain(scope)) {
        if (follow_computation(scope, CHEAP_ROWS)) {
            continue;
        }
        uint64_t cost;
        uint32_t position = choose_atom(scope, &cost);
        if (follow_computation(scope, position == NO_LITERAL ? count_other_rows(scope) : cost)) {
            continue;
        }
        if (position == NO_LITERAL || cost == 0) {
            return position == NO_LITERAL;
        }
        const Literal *atom = &scope->body->literals[position];
        const Table *rows = slice_literal(scope, atom);
        if (rows->count == 0) {
            return false;
        }
        scope->is_sliced[position] = true;
        scope->order[scope->sliced_count++] = position;
        count_uses(scope, atom, -1);
        learn_domains(scope, atom, rows);
    }
    return false;
}

static Table *slice_of(const Scope *scope, const Literal *atom) {
    return extent_primary(&scope->slicing->slices[atom->relation])->table;
}

// The early slices were selected when little was known. Going back, the later ones thin them out.
static bool thin_slices(const Scope *scope) {
    const Literal *literals = scope->body->literals;
    size_t least = store_threshold(scope->slicing->vault->store, FEWEST_ROWS_TO_THIN);
    uint32_t first = 0;
    while (first < scope->sliced_count &&
           slice_of(scope, &literals[scope->order[first]])->count < least) {
        first++;
    }
    memset(scope->uses, 0, scope->slicing->rule->variable_count * sizeof *scope->uses);
    for (uint32_t i = first; i < scope->sliced_count; i++) {
        count_uses(scope, &literals[scope->order[i]], 1);
    }
    for (uint32_t i = scope->sliced_count; i-- > first;) {
        const Literal *atom = &literals[scope->order[i]];
        Table *rows = slice_of(scope, atom);
        if (i + 1 < scope->sliced_count) {
            Selection selection;
            describe(scope, atom, &selection);
            selection_thin(&selection, rows);
        }
        count_uses(scope, atom, -1);
        learn_domains(scope, atom, rows);
        if (rows->count == 0 || has_empty_domain(scope)) {
            return false;
        }
    }
    return true;
}

// An aggregate whose body has no solution is left with an empty slice of some atom, or with slices
// that have no solution either.
static bool slice_body(const Slicing *slicing, const Body *body, const Domain *outer_domains) {
    Arena *arena = slicing->arena;
    uint32_t variables = slicing->rule->variable_count;
    Scope scope = {.slicing = slicing,
                   .body = body,
                   .domains = arena_copy(arena, outer_domains, variables, sizeof(Domain)),
                   .uses = arena_array(arena, uint32_t, variables),
                   .is_sliced = arena_array(arena, bool, body->count),
                   .order = arena_array(arena, uint32_t, body->count),
                   .computations = arena_array(arena, Computation, body->count)};
    const Literal *end = body->literals + body->count;
    for (const Literal *literal = body->literals; literal < end; literal++) {
        count_uses(&scope, literal, 1);
        if (literal->kind == LITERAL_BIND || literal->kind == LITERAL_UNPACK) {
            scope.computations[scope.computation_count++].literal = literal;
        }
    }
    if (!slice_atoms(&scope) || !thin_slices(&scope)) {
        return false;
    }
    for (const Literal *literal = body->literals; literal < end; literal++) {
        if (literal->kind == LITERAL_NEGATION) {
            slice_literal(&scope, literal);
        } else if (literal->kind == LITERAL_AGGREGATE) {
            slice_body(slicing, &literal->body, scope.domains);
        }
    }
    return !slicing->budget->is_spent;
}

bool slice_rule(const Slicing *slicing) {
    return slice_body(slicing, &slicing->rule->body,
                      arena_array(slicing->arena, Domain, slicing->rule->variable_count));
}
