// Early projection within a route, and its last step: what happens to variables that are done with.
#include "plan/draft.h"

#include <math.h>

// Shorter loops gain less from a gather than it costs.
#define FEWEST_TO_GATHER 2.0

// The variables that changed at or after a step.
typedef struct Changes {
    uint32_t live_count;
    uint32_t live; // the last of those that are still needed
    uint32_t dead_values;
} Changes;

static Changes changes_since(const Draft *draft, uint32_t step) {
    Changes changes = {.live = NO_VARIABLE};
    for (uint32_t i = 0; i < draft->search->variable_count; i++) {
        const Estimate *variable = &draft->variables[i];
        if (variable->changed_at <= step) {
            continue;
        }
        if (variable->uses > 0 || variable->is_wanted) {
            changes.live_count++;
            changes.live = i;
        } else {
            changes.dead_values += variable->binding == BINDING_VALUE;
        }
    }
    return changes;
}

static uint32_t head_set_variable(const Search *search) {
    const Query *query = search->query;
    uint32_t column = query->head_layout.value;
    if (search->aggregate || column == NO_COLUMN ||
        query->rule->head.arguments[column].kind != ARGUMENT_VARIABLE) {
        return NO_VARIABLE;
    }
    return query->rule->head.arguments[column].value;
}

// Gathering pays when loops would repeat a value, or when the head takes the values as a set.
static bool is_worth_gathering(const Draft *draft, const Step *loop, Changes changes) {
    if (changes.live_count == 0) {
        return true;
    }
    double widest = draft->rows;
    for (const Step *step = loop; step < draft->steps + draft->step_count; step++) {
        widest = fmax(widest, step->arrivals);
    }
    if (draft->search->aggregate || widest < FEWEST_TO_GATHER * loop->arrivals * loop->novelty) {
        return false;
    }
    bool is_complete = draft->placed_count == draft->search->body->count;
    if (is_complete && changes.live == head_set_variable(draft->search)) {
        return true;
    }
    return changes.dead_values > 0 || draft->variables[changes.live].binding == BINDING_SET;
}

static void gather(Draft *draft, uint32_t first, uint32_t variable) {
    while (first > draft->outer_steps && draft->steps[first - 1].kind == STEP_RESTRICT) {
        first--;
    }
    double entries = draft->steps[first].arrivals;
    double solutions = draft->rows;
    if (variable == NO_VARIABLE) {
        // Solutions are not spread evenly, so stopping at the first saves less than it might.
        double earlier = draft->steps[first].earlier_cost;
        draft->cost =
            earlier + (draft->cost - earlier) * sqrt(fmin(1, entries / fmax(solutions, 1e-9)));
        draft_add(draft, STEP_GATHER, NO_LITERAL, variable, 0)->first = first;
    } else {
        Estimate *estimate = &draft->variables[variable];
        double cost = COST_VALUE + set_work(estimate->size) * estimate->novelty;
        draft_add(draft, STEP_GATHER, NO_LITERAL, variable, cost)->first = first;
        double values = estimate->size * fmax(1, solutions / fmax(entries, 1e-9));
        estimate->size = fmax(1, fmin(values, fmax(estimate->domain, estimate->size)));
        draft_bind(draft, variable, BINDING_SET);
    }
    draft->rows = fmin(entries, solutions);
    for (uint32_t i = 0; i < draft->search->variable_count; i++) {
        if (i != variable && draft->variables[i].changed_at > first) {
            draft->variables[i].changed_at = 0;
        }
    }
}

// Gathers the innermost loop that leaves at most one variable, and returns whether there was one.
static bool gather_innermost(Draft *draft) {
    for (uint32_t i = draft->step_count; i-- > draft->outer_steps;) {
        const Step *step = &draft->steps[i];
        if (step->kind == STEP_GATHER) {
            i = step->first;
        } else if (step->kind == STEP_DISTINCT) {
            return false;
        } else if (step->is_loop) {
            Changes changes = changes_since(draft, i);
            if (changes.live_count > 1) {
                return false;
            }
            if (is_worth_gathering(draft, step, changes)) {
                gather(draft, i, changes.live);
                return true;
            }
        }
    }
    return false;
}

static bool has_atoms_left(const Draft *draft) {
    for (uint32_t i = 0; i < draft->search->body->count; i++) {
        if (!draft->is_placed[i] && draft->search->body->literals[i].kind == LITERAL_ATOM) {
            return true;
        }
    }
    return false;
}

// Where values were dropped but several variables live on, repeats are removed by hashing, if the
// live variables have so few combinations that there should be some.
static void drop_repeats(Draft *draft) {
    if (draft->search->aggregate || changes_since(draft, 0).dead_values == 0 ||
        !has_atoms_left(draft)) {
        return;
    }
    double combinations = 1;
    for (uint32_t i = 0; i < draft->search->variable_count; i++) {
        const Estimate *variable = &draft->variables[i];
        if (variable->binding != BINDING_FREE && (variable->uses > 0 || variable->is_wanted)) {
            combinations *= variable->binding == BINDING_VALUE || variable->size < 2
                                ? fmax(1, variable->domain)
                                : fmax(1, draft->rows * variable->novelty);
        }
    }
    if (combinations > 2 * draft->rows) {
        return;
    }
    draft_add(draft, STEP_DISTINCT, NO_LITERAL, NO_VARIABLE, COST_LOOKUP);
    draft->rows = fmin(draft->rows, combinations);
    for (uint32_t i = 0; i < draft->search->variable_count; i++) {
        if (draft->variables[i].uses == 0 && !draft->variables[i].is_wanted) {
            draft->variables[i].changed_at = 0;
        }
    }
}

void draft_project(Draft *draft) {
    if (draft->outer_steps == 0 && !draft->search->aggregate) {
        return;
    }
    while (gather_innermost(draft)) {
    }
    drop_repeats(draft);
}

// The largest set in a key column is left for the store to expand. The others become loops.
static void finish_head(Draft *draft) {
    const Literal *head = &draft->search->query->rule->head;
    uint32_t passed = head_set_variable(draft->search);
    uint32_t product = NO_VARIABLE;
    for (uint32_t i = 0; i < draft->search->variable_count; i++) {
        const Estimate *variable = &draft->variables[i];
        if (!variable->is_wanted || variable->binding != BINDING_SET) {
            continue;
        }
        if (literal_uses(head, i) > 1) {
            draft_expand(draft, i, NO_LITERAL);
        } else if (i != passed && product == NO_VARIABLE) {
            product = i;
        } else if (i != passed) {
            bool is_larger = variable->size > draft->variables[product].size;
            draft_expand(draft, is_larger ? product : i, NO_LITERAL);
            product = is_larger ? i : product;
        }
    }
    double cost = draft->search->query->head_layout.keys ? COST_EMIT : COST_SET;
    if (passed != NO_VARIABLE) {
        cost += set_work(draft->variables[passed].size) * draft->variables[passed].novelty;
    }
    if (product != NO_VARIABLE) {
        cost *= fmax(1, draft->variables[product].size * draft->variables[product].novelty);
    }
    draft_add(draft, STEP_FINISH, NO_LITERAL, product, cost);
}

void draft_finish(Draft *draft) {
    const Literal *aggregate = draft->search->aggregate;
    if (!aggregate) {
        finish_head(draft);
        return;
    }
    // A count multiplies the sizes of the sets that are left.
    for (uint32_t i = 0; i < draft->search->variable_count; i++) {
        if (aggregate->aggregate != AGGREGATE_COUNT && draft->variables[i].is_wanted) {
            draft_expand(draft, i, NO_LITERAL);
        }
    }
    draft_add(draft, STEP_FINISH, NO_LITERAL, NO_VARIABLE, COST_ROW);
}
