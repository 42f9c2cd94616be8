#include "plan/draft.h"

#include <math.h>

#define VALUES_WITHOUT_CORE 512.0

static void count_uses(Draft *draft, const Literal *literal, int change) {
    for (uint32_t i = 0; i < literal->argument_count; i++) {
        if (literal->arguments[i].kind == ARGUMENT_VARIABLE) {
            draft->variables[literal->arguments[i].value].uses += (uint32_t)change;
        }
    }
    for (uint32_t i = 0; i < literal->input_count; i++) {
        draft->variables[literal->inputs[i]].uses += (uint32_t)change;
    }
}

static void want_term(Draft *draft, const Term *term) {
    if (term->op == OP_VARIABLE) {
        draft->variables[term->value].is_wanted = true;
    }
    for (uint32_t i = 0; i < term->operand_count; i++) {
        want_term(draft, &term->operands[i]);
    }
}

static void want_results(const Search *search, Draft *draft) {
    const Literal *aggregate = search->aggregate;
    const Literal *head = &search->query->rule->head;
    for (uint32_t i = 0; !aggregate && i < head->argument_count; i++) {
        if (head->arguments[i].kind == ARGUMENT_VARIABLE) {
            draft->variables[head->arguments[i].value].is_wanted = true;
        }
    }
    if (!aggregate) {
        return;
    }
    want_term(draft, aggregate->term);
    bool counts = aggregate->aggregate != AGGREGATE_MIN && aggregate->aggregate != AGGREGATE_MAX;
    for (uint32_t i = 0; counts && i < search->variable_count; i++) {
        draft->variables[i].is_wanted |= draft->variables[i].uses > 0;
    }
    for (uint32_t i = 0; i < aggregate->input_count; i++) {
        Estimate *input = &draft->variables[aggregate->inputs[i]];
        input->binding = BINDING_VALUE;
        input->is_wanted = true;
        input->domain = 1;
    }
}

static Draft *allocate(Search *search) {
    if (search->spare.count) {
        return vec_pop(&search->spare);
    }
    Draft *draft = arena_new(&search->storage, Draft);
    draft->is_placed = arena_array(&search->storage, bool, search->body->count);
    draft->variables = arena_array(&search->storage, Estimate, search->variable_count);
    return draft;
}

static void reserve_steps(Search *search, Draft *draft, size_t count) {
    if (draft->step_capacity < count) {
        Step *steps = arena_array(&search->storage, Step, 2 * count);
        for (uint32_t i = 0; i < draft->step_count; i++) {
            steps[i] = draft->steps[i];
        }
        draft->steps = steps;
        draft->step_capacity = 2 * count;
    }
}

Draft *draft_start(Search *search) {
    const Body *body = search->body;
    search->variable_count = search->query->rule->variable_count;
    search->used = arena_array(&search->storage, Columns, body->count);
    Draft *draft = allocate(search);
    draft->search = search;
    draft->rows = 1;
    for (uint32_t i = 0; i < body->count; i++) {
        count_uses(draft, &body->literals[i], 1);
    }
    want_results(search, draft);
    for (uint32_t i = 0; i < body->count; i++) {
        const Literal *literal = &body->literals[i];
        for (uint32_t j = 0; literal_reads(literal) && j < literal->argument_count; j++) {
            const Estimate *variable = draft_argument(draft, literal->arguments[j]);
            bool matters = variable ? variable->uses > 1 || variable->is_wanted
                                    : literal->arguments[j].kind == ARGUMENT_CONSTANT;
            search->used[i] |= matters ? column_bit(j) : 0;
        }
    }
    return draft;
}

Draft *draft_copy(const Draft *draft) {
    Search *search = draft->search;
    Draft *copy = allocate(search);
    copy->step_count = 0;
    reserve_steps(search, copy, draft->step_count + 1);
    Draft memory = *copy;
    *copy = *draft;
    copy->is_placed = memcpy(memory.is_placed, draft->is_placed, search->body->count);
    copy->variables =
        memcpy(memory.variables, draft->variables, search->variable_count * sizeof(Estimate));
    copy->steps = memory.steps;
    copy->step_capacity = memory.step_capacity;
    for (uint32_t i = 0; i < draft->step_count; i++) {
        copy->steps[i] = draft->steps[i];
    }
    return copy;
}

void draft_discard(Draft *draft) {
    vec_push(&draft->search->spare, draft);
}

Step *draft_add(Draft *draft, StepKind kind, uint32_t literal, uint32_t variable, double cost) {
    reserve_steps(draft->search, draft, draft->step_count + 1);
    Step *step = &draft->steps[draft->step_count++];
    *step = (Step){.kind = kind,
                   .literal = literal,
                   .variable = variable,
                   .arrivals = draft->rows,
                   .earlier_cost = draft->cost,
                   .novelty = 1};
    draft->cost += draft->rows * cost;
    return step;
}

void draft_bind(Draft *draft, uint32_t variable, Binding binding) {
    Estimate *estimate = &draft->variables[variable];
    estimate->binding = binding;
    estimate->changed_at = draft->step_count;
    if (binding == BINDING_VALUE) {
        estimate->size = estimate->novelty = 1;
    }
}

void draft_mark_placed(Draft *draft, uint32_t literal) {
    draft->is_placed[literal] = true;
    draft->placed_count++;
    count_uses(draft, &draft->search->body->literals[literal], -1);
}

void draft_expand(Draft *draft, uint32_t variable, uint32_t next) {
    Estimate *estimate = &draft->variables[variable];
    if (estimate->binding != BINDING_SET) {
        return;
    }
    if (!(draft->search->query->disabled & FLOWLOG_OPTIMIZE_SIP)) {
        draft_restrict(draft, variable, next);
    }
    double values = fmax(1, estimate->size * estimate->novelty);
    // Large sets that are often equal are otherwise nearly so, and a gather skips their common
    // core.
    if (estimate->novelty < 0.5 && estimate->size > VALUES_WITHOUT_CORE) {
        values *= sqrt(VALUES_WITHOUT_CORE / estimate->size);
    }
    Step *step =
        draft_add(draft, STEP_EXPAND, NO_LITERAL, variable, COST_ROW + values * COST_VALUE);
    step->is_loop = true;
    step->novelty = values / estimate->size;
    draft->rows *= values;
    draft_bind(draft, variable, BINDING_VALUE);
}

static bool has_bound_arguments(const Draft *draft, const Literal *literal) {
    for (uint32_t i = 0; i < literal->argument_count; i++) {
        const Estimate *variable = draft_argument(draft, literal->arguments[i]);
        if (literal->arguments[i].kind == ARGUMENT_WILDCARD ||
            (variable && variable->binding == BINDING_FREE)) {
            return false;
        }
    }
    return true;
}

static uint32_t count_inputs(const Draft *draft, const Literal *literal, Binding binding) {
    uint32_t count = 0;
    for (uint32_t i = 0; i < literal->input_count; i++) {
        count += draft->variables[literal->inputs[i]].binding == binding;
    }
    return count;
}

// Only a record that some relation holds is sure to have been made.
static bool awaits_atom(const Draft *draft, uint32_t variable) {
    const Body *body = draft->search->body;
    for (uint32_t i = 0; i < body->count; i++) {
        if (body->literals[i].kind == LITERAL_ATOM && literal_uses(&body->literals[i], variable)) {
            return true;
        }
    }
    return false;
}

bool draft_can_compute(const Draft *draft, uint32_t position) {
    const Literal *literal = &draft->search->body->literals[position];
    return count_inputs(draft, literal, BINDING_FREE) == 0 ||
           (literal->kind == LITERAL_UNPACK && has_bound_arguments(draft, literal) &&
            awaits_atom(draft, literal->term->value));
}

// The variable whose whole set the test can narrow, or NO_VARIABLE.
static uint32_t compared_set(const Draft *draft, const Literal *literal) {
    const Term *term = literal->term;
    if (literal->kind != LITERAL_TEST || term->op < OP_EQUAL || term->op > OP_GREATER_EQUAL ||
        count_inputs(draft, literal, BINDING_SET) != 1) {
        return NO_VARIABLE;
    }
    TypeKind kind = term->operands[0].type->kind;
    if (term->op > OP_NOT_EQUAL && kind != TYPE_NUMBER && kind != TYPE_UNSIGNED) {
        return NO_VARIABLE;
    }
    uint32_t found = NO_VARIABLE;
    for (int side = 0; side < 2; side++) {
        const Term *operand = &term->operands[side];
        bool is_set =
            operand->op == OP_VARIABLE && draft->variables[operand->value].binding == BINDING_SET;
        if ((operand->op != OP_VARIABLE && operand->op != OP_CONSTANT) ||
            (is_set && found != NO_VARIABLE)) {
            return NO_VARIABLE;
        }
        found = is_set ? operand->value : found;
    }
    return found;
}

static void compare_set(Draft *draft, uint32_t position, uint32_t variable) {
    Estimate *estimate = &draft->variables[variable];
    draft_add(draft, STEP_COMPARE, position, variable,
              COST_SET + estimate->size * COST_SET_VALUE / 4);
    if (draft->search->body->literals[position].term->op != OP_NOT_EQUAL) {
        estimate->size = fmax(1, estimate->size / 2);
    }
    draft_bind(draft, variable, BINDING_SET);
    draft_mark_placed(draft, position);
}

// A set that meets a computed value is tested for it, and becomes that value.
static void bind_computed(Draft *draft, uint32_t variable) {
    Estimate *estimate = &draft->variables[variable];
    if (estimate->binding == BINDING_FREE) {
        estimate->domain = draft->rows;
    } else {
        draft->rows *= fmin(1, fmax(0.1, estimate->size / fmax(1, estimate->domain)));
    }
    if (estimate->binding != BINDING_VALUE) {
        draft_bind(draft, variable, BINDING_VALUE);
    }
}

void draft_compute(Draft *draft, uint32_t position) {
    const Literal *literal = &draft->search->body->literals[position];
    if (count_inputs(draft, literal, BINDING_FREE) > 0) {
        for (uint32_t i = 0; i < literal->argument_count; i++) {
            if (literal->arguments[i].kind == ARGUMENT_VARIABLE) {
                draft_expand(draft, literal->arguments[i].value, position);
            }
        }
        draft_add(draft, STEP_REPACK, position, literal->term->value, COST_LOOKUP);
        bind_computed(draft, literal->term->value);
        draft_mark_placed(draft, position);
        return;
    }
    for (uint32_t i = 0; i < literal->input_count; i++) {
        draft_expand(draft, literal->inputs[i], position);
    }
    double cost = literal->kind == LITERAL_AGGREGATE ? COST_AGGREGATE : COST_SET;
    draft_add(draft, STEP_COMPUTE, position, NO_VARIABLE, cost)->is_loop =
        literal->kind == LITERAL_RANGE;
    if (literal->kind == LITERAL_TEST) {
        draft->rows *= literal->term->op == OP_NOT_EQUAL ? 0.95 : 0.5;
    } else if (literal->kind == LITERAL_RANGE) {
        draft->rows *= 16;
    }
    for (uint32_t i = 0; i < literal->argument_count; i++) {
        if (literal->arguments[i].kind == ARGUMENT_VARIABLE) {
            bind_computed(draft, literal->arguments[i].value);
        }
    }
    draft_mark_placed(draft, position);
}

// A value that no other literal waits for is computed last, for solutions only.
static bool is_only_for_result(const Draft *draft, const Literal *literal) {
    const Estimate *target =
        literal->kind == LITERAL_BIND ? draft_argument(draft, literal->arguments[0]) : NULL;
    return target && target->binding == BINDING_FREE && target->uses == 1;
}

bool draft_postpones(const Draft *draft, uint32_t position) {
    const Body *body = draft->search->body;
    if (!is_only_for_result(draft, &body->literals[position])) {
        return false;
    }
    for (uint32_t i = 0; i < body->count; i++) {
        if (!draft->is_placed[i] && !is_only_for_result(draft, &body->literals[i])) {
            return true;
        }
    }
    return false;
}

// Places the literal if that takes no loop and can only help.
static bool place_if_free(Draft *draft, uint32_t position) {
    const Literal *literal = &draft->search->body->literals[position];
    if (literal_reads(literal)) {
        return access_filter(draft, position);
    }
    if (literal->kind == LITERAL_RANGE || literal->kind == LITERAL_AGGREGATE ||
        count_inputs(draft, literal, BINDING_FREE) > 0) {
        return false;
    }
    uint32_t compared = compared_set(draft, literal);
    if (compared != NO_VARIABLE) {
        compare_set(draft, position, compared);
        return true;
    }
    if (count_inputs(draft, literal, BINDING_SET) > 0 || draft_postpones(draft, position)) {
        return false;
    }
    draft_compute(draft, position);
    return true;
}

void draft_settle(Draft *draft) {
    for (bool placed = true; placed;) {
        placed = false;
        for (uint32_t i = 0; i < draft->search->body->count; i++) {
            placed |= !draft->is_placed[i] && place_if_free(draft, i);
        }
    }
    draft_project(draft);
}
