// The ways to read an atom or a negation, and what each does to a draft.
#include "plan/reading.h"

// Columns are often correlated, and a plan that counts on few matches fails badly when they are.
#define LEAST_TEST_CHANCE 0.02

// An index with this many times fewer rows than another is worth having.
#define DENSER_INDEX 10

static bool can_read(const Reading *reading, Layout layout) {
    return (layout_columns(layout) & reading->used) == reading->used &&
           (reading->literal->kind == LITERAL_ATOM || (layout.keys & ~reading->used) == 0);
}

static size_t add_layout(const Reading *reading, Layout layout, Layout *layouts, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (layouts_equal(layouts[i], layout)) {
            return count;
        }
    }
    if (count < MOST_LAYOUTS && can_read(reading, layout)) {
        layouts[count++] = layout;
    }
    return count;
}

// A second copy of a large, sparse table does little that a grouping of the first cannot, as long
// as the columns to search by have single values.
static bool is_needless_copy(const Reading *reading, Layout layout) {
    const Index *primary = extent_primary(reading->extent);
    return primary && !reading->sets && primary->table->count > ROWS_IN_CACHE &&
           table_is_sparse(primary->table) &&
           layout_columns(layout) == layout_columns(primary->layout) &&
           DENSER_INDEX * distinct_values(reading->extent, layout.keys) > primary->table->count;
}

size_t access_layouts(const Draft *draft, uint32_t literal, Layout *layouts) {
    Reading reading = reading_of(draft, literal);
    const Extent *extent = reading.extent;
    size_t count = 0;
    vec_each (index, &extent->indexes) {
        if ((*index)->is_built && !(*index)->owner && count < MOST_LAYOUTS / 2) {
            count = add_layout(&reading, (*index)->layout, layouts, count);
        }
    }
    if (extent->is_volatile) {
        return count;
    }
    // Columns that are still open make the better value columns, and later ones are tried first.
    Columns open = reading.used & ~reading.single;
    Columns candidates = open && extent_primary(extent) ? open : reading.used;
    for (uint32_t column = extent->arity; column-- > 0;) {
        if (!extent_primary(extent)) {
            count = add_layout(&reading, layout_over(columns_below(extent->arity), column), layouts,
                               count);
        }
        Layout layout = layout_over(reading.used, column);
        if (candidates & column_bit(column) && !is_needless_copy(&reading, layout)) {
            count = add_layout(&reading, layout, layouts, count);
        }
    }
    return count;
}

// The columns that find the rows. In a sparse table, a grouping that takes in the value column does
// the work of a second index in a fraction of the memory.
static Columns searched_columns(const Reading *reading, Layout layout) {
    Columns bound = reading->single & layout.keys;
    const Index *primary = extent_primary(reading->extent);
    bool takes_value = bound != layout.keys && bound != reading->single && primary &&
                       layouts_equal(primary->layout, layout) && !reading->extent->is_volatile &&
                       table_is_sparse(primary->table);
    // An index with far fewer rows is better still.
    for (Columns open = layout.keys & ~bound; takes_value && open; open &= open - 1) {
        Columns others = layout_columns(layout) & ~column_bit(columns_first(open));
        takes_value =
            DENSER_INDEX * distinct_values(reading->extent, others) > primary->table->count;
    }
    return takes_value ? reading->single : bound;
}

// Chooses between a scan and a grouping, and returns the cost of one visit.
static double choose_access(Draft *draft, const Reading *reading, Step *step, Columns bound,
                            double matches) {
    Layout layout = step->layout;
    if (bound == layout.keys) {
        step->access = ACCESS_LOOKUP;
        return bound ? reading_lookup_cost(reading, bound) : 1;
    }
    double rows = distinct_values(reading->extent, layout.keys);
    const Index *index = extent_find(reading->extent, layout);
    const Grouping *grouping = index ? index_find_grouping(index, bound) : NULL;
    double build = grouping && grouping->covered ? 0 : COST_INDEX_ROW * (rows + 8) / reading->runs;
    double grouped = reading_lookup_cost(reading, layout.keys) * (1 + matches / 2);
    step->is_loop = true;
    if (!bound || draft->rows * rows * COST_ROW <= build + draft->rows * grouped) {
        step->access = ACCESS_SCAN;
        // Threads share out only the outermost loop, which is of no use if that has one turn.
        bool is_unshared = draft->outer_steps > 0 && draft->rows < 2 && rows > ROWS_IN_CACHE;
        return rows * (is_unshared ? 2 * COST_LOOKUP : COST_ROW);
    }
    step->access = ACCESS_GROUP;
    step->groups_by_value = bound & column_bit(layout.value);
    draft->cost += build;
    return grouped;
}

static void narrow_domain(const Reading *reading, Estimate *variable, uint32_t column) {
    double values = distinct_values(reading->whole, column_bit(column));
    variable->domain = variable->binding == BINDING_FREE ? values : fmin(variable->domain, values);
}

static void bind_keys(Draft *draft, const Reading *reading, Columns keys) {
    for (Columns rest = keys & reading->used; rest; rest &= rest - 1) {
        uint32_t column = columns_first(rest);
        Argument argument = reading->literal->arguments[column];
        Estimate *variable = draft_argument(draft, argument);
        if (variable) {
            narrow_domain(reading, variable, column);
        }
        if (variable && variable->binding == BINDING_FREE) {
            draft_bind(draft, argument.value, BINDING_VALUE);
        }
    }
}

// Accounts for meeting the value column with sets of `size` values.
static void meet_values(Draft *draft, const Reading *reading, uint32_t column, double size) {
    Argument argument = reading->literal->arguments[column];
    Estimate *variable = draft_argument(draft, argument);
    if (variable && variable->binding == BINDING_FREE) {
        narrow_domain(reading, variable, column);
        draft_bind(draft, argument.value, BINDING_SET);
        variable->size = size;
        bool is_primary = reading->extent->indexes.count > 0 &&
                          extent_primary(reading->extent)->layout.value == column;
        variable->novelty = is_primary ? reading_novelty(reading) : 1;
        return;
    }
    double values = distinct_values(reading->extent, column_bit(column));
    double part = fmin(1, size / values);
    part = (size == values ? 1 : pow(part, reading->is_pessimistic ? 0.1 : 0.7)) *
           reading_match_chance(draft, reading, column_bit(column));
    if (!variable || variable->binding == BINDING_VALUE) {
        // A rule that asks for a variable twice in one row expects such rows.
        bool repeats = variable && literal_uses(reading->literal, argument.value) > 1;
        draft->cost += draft->rows * COST_ROW;
        draft->rows *= repeats ? 0.5 : fmax(part, LEAST_TEST_CHANCE);
        return;
    }
    draft->cost += draft->rows * set_operation_cost(variable, size);
    double common = fmin(size, variable->size * part);
    draft->rows *= fmin(1, common);
    variable->size = fmax(1, common);
    narrow_domain(reading, variable, column);
    draft_bind(draft, argument.value, BINDING_SET);
}

static void read_negation(Draft *draft, const Reading *reading, Layout layout) {
    draft->cost += draft->rows * COST_LOOKUP;
    if (reading->sets & column_bit(layout.value)) {
        Argument argument = reading->literal->arguments[layout.value];
        Estimate *variable = &draft->variables[argument.value];
        draft->cost += draft->rows * set_operation_cost(variable, variable->size);
        variable->size = fmax(1, variable->size * 0.8);
        draft_bind(draft, argument.value, BINDING_SET);
    } else {
        draft->rows *= 0.8;
    }
}

static void read_atom(Draft *draft, const Reading *reading, Step *step) {
    Layout layout = step->layout;
    Columns bound = searched_columns(reading, layout);
    double matches = reading_match_chance(draft, reading, bound) *
                     reading_fanout(reading, bound, layout.keys | bound);
    double visit = choose_access(draft, reading, step, bound, matches);
    draft->cost += draft->rows * visit;
    draft->rows *= matches;
    bind_keys(draft, reading, layout.keys);
    if (reading->used & ~bound & column_bit(layout.value)) {
        double size = bound ? reading_fanout(reading, layout.keys, layout_columns(layout))
                            : distinct_values(reading->extent, layout_columns(layout)) /
                                  distinct_values(reading->extent, layout.keys);
        meet_values(draft, reading, layout.value, fmax(1, size));
    }
    if (draft->outer_steps == 0 && !draft->search->aggregate) {
        draft->outer_steps = draft->step_count;
    }
}

void access_read(Draft *draft, uint32_t literal, Layout layout) {
    Reading reading = reading_of(draft, literal);
    for (Columns rest = reading.sets & layout.keys; rest; rest &= rest - 1) {
        draft_expand(draft, reading.literal->arguments[columns_first(rest)].value, literal);
    }
    reading = reading.sets & layout.keys ? reading_of(draft, literal) : reading;
    Step *step = draft_add(draft, STEP_READ, literal, NO_VARIABLE, 0);
    step->layout = layout;
    step->columns = reading.used;
    draft->cost += reading_build_cost(&reading, layout);
    if (reading.literal->kind == LITERAL_NEGATION) {
        read_negation(draft, &reading, layout);
    } else {
        read_atom(draft, &reading, step);
    }
    draft_mark_placed(draft, literal);
    const Estimate *variable = draft_argument(draft, reading.literal->arguments[layout.value]);
    step->is_last_use = variable && variable->uses == 0 && !variable->is_wanted;
}

bool access_filter(Draft *draft, uint32_t literal) {
    Reading reading = reading_of(draft, literal);
    if (reading.used == 0) {
        draft_add(draft, STEP_READ, literal, NO_VARIABLE, 1)->access = ACCESS_PRESENCE;
        draft_mark_placed(draft, literal);
        return true;
    }
    if ((reading.single | reading.sets) != reading.used || draft->outer_steps == 0) {
        return false;
    }
    vec_each (index, &reading.extent->indexes) {
        Layout layout = (*index)->layout;
        if ((*index)->is_built && !(*index)->owner && (layout.keys & ~reading.single) == 0 &&
            can_read(&reading, layout)) {
            access_read(draft, literal, layout);
            return true;
        }
    }
    return false;
}
