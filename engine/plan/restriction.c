// Sideways information passing within a route: a set is narrowed before the loop over it.
#include "plan/reading.h"

// What narrowing a set by an index saves, less what it costs. Sets `kept` to the part that is left.
static double restriction_gain(const Draft *draft, const Reading *reading, Layout layout,
                               bool is_next, double *kept) {
    const Estimate *variable = draft_argument(draft, reading->literal->arguments[layout.value]);
    double size = reading_fanout(reading, layout.keys, layout_columns(layout));
    double part =
        size / fmax(variable->domain, distinct_values(reading->extent, column_bit(layout.value)));
    *kept = fmin(1, pow(part, layout.keys ? 0.7 : 1));
    // Memos are forgotten between batches, so they save less than they could.
    double values = variable->size * sqrt(variable->novelty);
    double saved = values * (1 - *kept) * COST_LOOKUP * (is_next ? 1 : 3);
    double cost = (layout.keys ? COST_LOOKUP : 0) + set_operation_cost(variable, size);
    return draft->rows * (saved - cost) - reading_build_cost(reading, layout);
}

static void restrict_by(Draft *draft, uint32_t literal, uint32_t variable, bool is_next) {
    Reading reading = reading_of(draft, literal);
    uint32_t column = 0;
    while (column < reading.literal->argument_count &&
           draft_argument(draft, reading.literal->arguments[column]) !=
               &draft->variables[variable]) {
        column++;
    }
    if (column == reading.literal->argument_count || reading.extent->is_volatile) {
        return;
    }
    Layout layouts[] = {{0, column}, {reading.single, column}};
    double kept[2] = {1, 1};
    double gains[2] = {restriction_gain(draft, &reading, layouts[0], is_next, &kept[0]), 0};
    if (reading.single) {
        gains[1] = restriction_gain(draft, &reading, layouts[1], is_next, &kept[1]);
    }
    int best = gains[1] > gains[0];
    if (gains[best] <= 0) {
        return;
    }
    Estimate *estimate = &draft->variables[variable];
    double size = reading_fanout(&reading, layouts[best].keys, layout_columns(layouts[best]));
    // An atom that binds nothing else could make the same intersection by itself.
    bool is_whole = layout_columns(layouts[best]) == reading.used;
    double cost = is_whole ? COST_LOOKUP * 2.5 + set_operation_cost(estimate, size)
                           : set_operation_cost(estimate, estimate->size * kept[best]);
    Step *step = draft_add(draft, STEP_RESTRICT, literal, variable, cost);
    step->layout = layouts[best];
    step->columns = layout_columns(layouts[best]);
    draft->cost += reading_build_cost(&reading, layouts[best]);
    draft->rows *= fmin(1, estimate->size * kept[best]);
    estimate->size = fmax(1, estimate->size * kept[best]);
    estimate->domain = fmax(1, estimate->domain * kept[best]);
    draft_bind(draft, variable, BINDING_SET);
}

void draft_restrict(Draft *draft, uint32_t variable, uint32_t next) {
    const Body *body = draft->search->body;
    for (uint32_t i = 0; i < body->count && draft->variables[variable].size >= 3; i++) {
        if (!draft->is_placed[i] && body->literals[i].kind == LITERAL_ATOM) {
            restrict_by(draft, i, variable, i == next);
        }
    }
}
