#include "plan/reading.h"

Reading reading_of(const Draft *draft, uint32_t index) {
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

double distinct_values(Extent *extent, Columns columns) {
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

double reading_novelty(const Reading *reading) {
    return fmax(reading->is_pessimistic ? 0.05 : 0.01,
                1 - extent_sample(reading->extent)->repeated);
}

double reading_lookup_cost(const Reading *reading, Columns keys) {
    return distinct_values(reading->extent, keys) < ROWS_IN_CACHE ? COST_LOOKUP : 2.5 * COST_LOOKUP;
}

double reading_build_cost(const Reading *reading, Layout layout) {
    Extent *extent = reading->extent;
    if (extent_find(extent, layout)) {
        return 0;
    }
    if (extent->indexes.count == 0) {
        Columns all = columns_below(extent->arity);
        double rows = distinct_values(extent, all & ~column_bit(layout.value));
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
        cost += COST_INDEX_ROW * tuples * fmax(0.1, reading_novelty(reading));
    } else if (layout.value == primary->layout.value) {
        cost += COST_SET_VALUE * tuples * reading_novelty(reading);
    }
    // Rows beyond the cache cost their misses, and their memory.
    double made = distinct_values(extent, layout.keys);
    cost += made > ROWS_IN_CACHE ? 2 * COST_INDEX_ROW * made : 0;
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
            return distinct_values(search->query->extents[atom->relation], theirs);
        }
    }
    return 0;
}

double reading_match_chance(const Draft *draft, const Reading *reading, Columns columns) {
    if (reading->is_pessimistic) {
        return 1;
    }
    double domain = composite_domain(draft, reading, columns);
    if (domain > 0) {
        return fmin(1, distinct_values(reading->extent, columns) / domain);
    }
    double chance = 1;
    double combinations = 1;
    for (Columns rest = columns; rest; rest &= rest - 1) {
        uint32_t column = columns_first(rest);
        const Estimate *variable = draft_argument(draft, reading->literal->arguments[column]);
        double values = distinct_values(reading->extent, column_bit(column));
        chance *= variable ? fmin(1, values / fmax(1, variable->domain)) : 1;
        combinations *= values;
    }
    return fmax(1e-7,
                chance * sqrt(fmin(1, distinct_values(reading->extent, columns) / combinations)));
}

double reading_fanout(const Reading *reading, Columns narrower, Columns wider) {
    Extent *extent = reading->extent;
    if (narrower == wider) {
        return 1;
    }
    double skew = sample_spread(extent_sample(extent), narrower).skew;
    double all = distinct_values(extent, wider);
    return fmin(all, fmax(1, all / distinct_values(extent, narrower) *
                                 (reading->is_pessimistic ? skew : sqrt(skew))));
}
