// The ways to read an atom or a negation, and what each is expected to cost and to yield.
#include "plan/draft.h"

#include <math.h>

// Columns are often correlated, and a plan that counts on few matches fails badly when they are.
#define LEAST_TEST_CHANCE 0.02

#define ROWS_IN_CACHE 50000

// An index with this many times fewer rows than another is worth having.
#define DENSER_INDEX 10

// One literal, as the draft finds it.
typedef struct Reading {
    const Literal *literal;
    Extent *extent;
    Extent *whole; // the relation of which `extent` may be the delta
    Columns used;
    Columns single; // the used columns that have one value already
    Columns sets;
    double runs;
    Columns joined; // with the delta; known only while the extent has no index
    bool is_pessimistic;
} Reading;

static Reading reading_of(const Draft *draft, uint32_t index) {
    const Search *search = draft->search;
    const Query *query = search->query;
    const Literal *literal = &search->body->literals[index];
    bool is_delta = !search->aggregate && index == query->delta_literal;
    Reading reading = {.literal = literal,
                       .extent = is_delta ? query->delta : query->extents[literal->relation],
                       .whole = query->extents[literal->relation],
                       .used = search->used[index],
                       .is_pessimistic = query->is_pessimistic,
                       .runs = is_delta ? 1 : query->runs};
    for (Columns rest = reading.used; rest; rest &= rest - 1) {
        uint32_t column = columns_first(rest);
        const Estimate *variable = draft_argument(draft, literal->arguments[column]);
        if (!variable || variable->binding == BINDING_VALUE) {
            reading.single |= column_bit(column);
        } else if (variable->binding == BINDING_SET) {
            reading.sets |= column_bit(column);
        }
        if (variable && !variable->is_wanted && !extent_primary(reading.extent) &&
            !search->aggregate && query->delta_literal != NO_LITERAL &&
            literal_uses(&search->body->literals[query->delta_literal],
                         literal->arguments[column].value)) {
            reading.joined |= column_bit(column);
        }
    }
    return reading;
}

// The number of distinct values of the columns, which an index may know exactly.
static double distinct(Extent *extent, Columns columns) {
    for (size_t i = 0; i < extent->indexes.count; i++) {
        const Index *index = extent->indexes.items[i];
        if (index->is_built && index->layout.keys == columns) {
            return fmax(1, index->table->count);
        }
        if (index->is_built && layout_columns(index->layout) == columns) {
            return fmax(1, (double)index->table->tuples);
        }
    }
    return fmax(1, sample_spread(extent_sample(extent), columns).distinct);
}

static double novelty(const Reading *reading) {
    return fmax(reading->is_pessimistic ? 0.05 : 0.01,
                1 - extent_sample(reading->extent)->repeated);
}

static double lookup_cost(const Reading *reading, Columns keys) {
    return distinct(reading->extent, keys) < ROWS_IN_CACHE ? COST_LOOKUP : 2.5 * COST_LOOKUP;
}

static double build_cost(const Reading *reading, Layout layout) {
    Extent *extent = reading->extent;
    if (extent_find(extent, layout)) {
        return 0;
    }
    if (extent->indexes.count == 0) {
        Columns all = columns_below(extent->arity);
        double rows = distinct(extent, all & ~column_bit(layout.value));
        // Later deltas will come looking for their columns, and need an index more if it is not
        // this.
        double indexes = (layout_columns(layout) == all ? 0.5 : 1.5) +
                         !!(reading->joined & column_bit(layout.value));
        return COST_INDEX_ROW * rows * indexes / reading->runs;
    }
    const Index *primary = extent_primary(extent);
    double rows = primary->table->count;
    double tuples = (double)primary->table->tuples;
    double cost = COST_INDEX_ROW * (rows + 8);
    if (layout.keys & column_bit(primary->layout.value)) {
        cost += COST_INDEX_ROW * tuples * fmax(0.1, novelty(reading));
    } else if (layout.value == primary->layout.value) {
        cost += COST_SET_VALUE * tuples * novelty(reading);
    }
    return cost / reading->runs;
}

// The atom's columns that have the variables of these columns of the literal; none if it lacks one.
static Columns columns_like(const Literal *atom, const Literal *literal, Columns columns) {
    Columns found = 0;
    for (; columns; columns &= columns - 1) {
        uint32_t variable = literal_variable(literal, columns_first(columns));
        if (variable == NO_VARIABLE || literal_uses(atom, variable) == 0) {
            return 0;
        }
        for (uint32_t i = 0; i < atom->argument_count; i++) {
            found |= literal_variable(atom, i) == variable ? column_bit(i) : 0;
        }
    }
    return found;
}

// Several columns that two atoms have in common are mostly one composite key, such as a context.
// Returns how many values of it the atoms that are placed have, or zero.
static double composite_domain(const Draft *draft, const Reading *reading, Columns columns) {
    const Search *search = draft->search;
    for (uint32_t i = 0; columns_count(columns) > 1 && i < search->body->count; i++) {
        const Literal *atom = &search->body->literals[i];
        Columns theirs = draft->is_placed[i] && atom->kind == LITERAL_ATOM
                             ? columns_like(atom, reading->literal, columns)
                             : 0;
        if (theirs) {
            return distinct(search->query->extents[atom->relation], theirs);
        }
    }
    return 0;
}

// The chance that the relation has the values that these columns are bound to. Other than in a
// composite key, columns are taken to be halfway between independent and determined by each other.
static double match_chance(const Draft *draft, const Reading *reading, Columns columns) {
    if (reading->is_pessimistic) {
        return 1;
    }
    double domain = composite_domain(draft, reading, columns);
    if (domain > 0) {
        return fmin(1, distinct(reading->extent, columns) / domain);
    }
    double chance = 1;
    double combinations = 1;
    for (Columns rest = columns; rest; rest &= rest - 1) {
        uint32_t column = columns_first(rest);
        const Estimate *variable = draft_argument(draft, reading->literal->arguments[column]);
        double values = distinct(reading->extent, column_bit(column));
        chance *= variable ? fmin(1, values / fmax(1, variable->domain)) : 1;
        combinations *= values;
    }
    return fmax(1e-7, chance * sqrt(fmin(1, distinct(reading->extent, columns) / combinations)));
}

// How many values of `wider` go with one of `narrower`. Large groups are met more than their share.
static double fanout(const Reading *reading, Columns narrower, Columns wider) {
    Extent *extent = reading->extent;
    if (narrower == wider) {
        return 1;
    }
    double skew = sample_spread(extent_sample(extent), narrower).skew;
    double all = distinct(extent, wider);
    return fmin(all, fmax(1, all / distinct(extent, narrower) *
                                 (reading->is_pessimistic ? skew : sqrt(skew))));
}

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
        if (candidates & column_bit(column)) {
            count = add_layout(&reading, layout_over(reading.used, column), layouts, count);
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
        takes_value = DENSER_INDEX * distinct(reading->extent, others) > primary->table->count;
    }
    return takes_value ? reading->single : bound;
}

// Chooses between a scan and a grouping, and returns the cost of one visit.
static double choose_access(Draft *draft, const Reading *reading, Step *step, Columns bound,
                            double matches) {
    Layout layout = step->layout;
    if (bound == layout.keys) {
        step->access = ACCESS_LOOKUP;
        return bound ? lookup_cost(reading, bound) : 1;
    }
    double rows = distinct(reading->extent, layout.keys);
    const Index *index = extent_find(reading->extent, layout);
    const Grouping *grouping = index ? index_find_grouping(index, bound) : NULL;
    double build = grouping && grouping->covered ? 0 : COST_INDEX_ROW * (rows + 8) / reading->runs;
    double grouped = lookup_cost(reading, layout.keys) * (1 + matches / 2);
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
    double values = distinct(reading->whole, column_bit(column));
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

static double set_operation_cost(const Estimate *variable, double size) {
    return COST_SET + 2 * set_work(fmin(variable->size, size)) * variable->novelty;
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
        variable->novelty = is_primary ? novelty(reading) : 1;
        return;
    }
    double values = distinct(reading->extent, column_bit(column));
    double part = fmin(1, size / values);
    part = (size == values ? 1 : pow(part, reading->is_pessimistic ? 0.1 : 0.7)) *
           match_chance(draft, reading, column_bit(column));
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
    double matches =
        match_chance(draft, reading, bound) * fanout(reading, bound, layout.keys | bound);
    double visit = choose_access(draft, reading, step, bound, matches);
    draft->cost += draft->rows * visit;
    draft->rows *= matches;
    bind_keys(draft, reading, layout.keys);
    if (reading->used & ~bound & column_bit(layout.value)) {
        double size = bound ? fanout(reading, layout.keys, layout_columns(layout))
                            : distinct(reading->extent, layout_columns(layout)) /
                                  distinct(reading->extent, layout.keys);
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
    draft->cost += build_cost(&reading, layout);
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

// What narrowing a set by an index saves, less what it costs. Sets `kept` to the part that is left.
static double restriction_gain(const Draft *draft, const Reading *reading, Layout layout,
                               bool is_next, double *kept) {
    const Estimate *variable = draft_argument(draft, reading->literal->arguments[layout.value]);
    double size = fanout(reading, layout.keys, layout_columns(layout));
    double part =
        size / fmax(variable->domain, distinct(reading->extent, column_bit(layout.value)));
    *kept = fmin(1, pow(part, layout.keys ? 0.7 : 1));
    // Memos are forgotten between batches, so they save less than they could.
    double values = variable->size * sqrt(variable->novelty);
    double saved = values * (1 - *kept) * COST_LOOKUP * (is_next ? 1 : 3);
    double cost = (layout.keys ? COST_LOOKUP : 0) + set_operation_cost(variable, size);
    return draft->rows * (saved - cost) - build_cost(reading, layout);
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
    double size = fanout(&reading, layouts[best].keys, layout_columns(layouts[best]));
    // An atom that binds nothing else could make the same intersection by itself.
    bool is_whole = layout_columns(layouts[best]) == reading.used;
    double cost = is_whole ? COST_LOOKUP * 2.5 + set_operation_cost(estimate, size)
                           : set_operation_cost(estimate, estimate->size * kept[best]);
    Step *step = draft_add(draft, STEP_RESTRICT, literal, variable, cost);
    step->layout = layouts[best];
    step->columns = layout_columns(layouts[best]);
    draft->cost += build_cost(&reading, layouts[best]);
    draft->rows *= fmin(1, estimate->size * kept[best]);
    estimate->size = fmax(1, estimate->size * kept[best]);
    estimate->domain = fmax(1, estimate->domain * kept[best]);
    draft_bind(draft, variable, BINDING_SET);
}

void access_restrict(Draft *draft, uint32_t variable, uint32_t next) {
    const Body *body = draft->search->body;
    for (uint32_t i = 0; i < body->count && draft->variables[variable].size >= 3; i++) {
        if (!draft->is_placed[i] && body->literals[i].kind == LITERAL_ATOM) {
            restrict_by(draft, i, variable, i == next);
        }
    }
}
