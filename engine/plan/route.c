// A beam search over the orders of a body's literals and the layouts to read them through.
#include "plan/draft.h"

#include <math.h>

enum {
    NARROW_BEAM = 2,
    WIDE_BEAM = 24,
    LONG_BODY = 16,
    // What the search spends on one draft, in nanoseconds.
    COST_DRAFT = 600
};

// The most promising drafts that have placed a given number of literals.
typedef struct Beam {
    Draft *drafts[WIDE_BEAM];
    double scores[WIDE_BEAM];
    size_t count;
} Beam;

typedef struct Beams {
    Beam *levels;
    size_t width;
    Draft *best;
    size_t drafts_tried;
} Beams;

// The cost so far, and a guess at the rest: each binding, and each value in its sets, means work.
static double score(const Draft *draft) {
    double values = 1;
    for (uint32_t i = 0; i < draft->search->variable_count; i++) {
        const Estimate *variable = &draft->variables[i];
        if (variable->binding == BINDING_SET && (variable->uses > 0 || variable->is_wanted)) {
            values += variable->size * variable->novelty * (variable->uses > 0 ? 0.5 : 0.05);
        }
    }
    return draft->cost + draft->rows * values * COST_LOOKUP;
}

static void offer(Beams *beams, Draft *draft) {
    beams->drafts_tried++;
    draft_settle(draft);
    bool is_complete = draft->placed_count == draft->search->body->count;
    if (is_complete) {
        draft_finish(draft);
    }
    if (beams->best && !(draft->cost < beams->best->cost)) {
        draft_discard(draft);
        return;
    }
    if (is_complete) {
        beams->best = draft;
        return;
    }
    Beam *beam = &beams->levels[draft->placed_count];
    double rank = score(draft);
    if (beam->count == beams->width) {
        bool is_better = rank < beam->scores[beam->count - 1];
        draft_discard(is_better ? beam->drafts[--beam->count] : draft);
        if (!is_better) {
            return;
        }
    }
    size_t at = beam->count++;
    for (; at > 0 && beam->scores[at - 1] > rank; at--) {
        beam->drafts[at] = beam->drafts[at - 1];
        beam->scores[at] = beam->scores[at - 1];
    }
    beam->drafts[at] = draft;
    beam->scores[at] = rank;
}

// How promising it is to read the atom next, without the work of a draft: by its bound columns.
static uint32_t appeal(const Draft *draft, uint32_t position) {
    const Search *search = draft->search;
    const Literal *literal = &search->body->literals[position];
    uint32_t bound = 0;
    for (uint32_t i = 0; i < literal->argument_count; i++) {
        const Estimate *variable = draft_argument(draft, literal->arguments[i]);
        bound += variable ? variable->binding != BINDING_FREE
                          : literal->arguments[i].kind == ARGUMENT_CONSTANT;
    }
    return bound + (!search->aggregate && position == search->query->delta_literal);
}

// Offers each way to place one more literal.
static void branch(Beams *beams, const Draft *draft) {
    const Search *search = draft->search;
    bool keeps_order = search->query->disabled & FLOWLOG_OPTIMIZE_PLAN;
    bool has_atom = false;
    // In a long body, only a few atoms that touch what is bound are tried.
    bool is_long = search->body->count > LONG_BODY && !keeps_order;
    uint32_t least_appeal = 0;
    for (uint32_t i = 0; is_long && i < search->body->count; i++) {
        least_appeal |= !draft->is_placed[i] && search->body->literals[i].kind == LITERAL_ATOM &&
                        appeal(draft, i) > 0;
    }
    uint32_t tried = 0;
    for (uint32_t i = 0; i < search->body->count; i++) {
        const Literal *literal = &search->body->literals[i];
        bool is_atom = literal->kind == LITERAL_ATOM;
        if (draft->is_placed[i] || (is_atom && has_atom && keeps_order) ||
            !draft_can_compute(draft, i) || draft_postpones(draft, i)) {
            continue;
        }
        if (is_long && is_atom && (appeal(draft, i) < least_appeal || tried++ >= LONG_BODY)) {
            continue;
        }
        has_atom |= is_atom;
        Layout layouts[MOST_LAYOUTS];
        bool reads = literal_reads(literal);
        for (size_t j = 0, count = reads ? access_layouts(draft, i, layouts) : 1; j < count; j++) {
            Draft *next = draft_copy(draft);
            if (reads) {
                access_read(next, i, layouts[j]);
            } else {
                draft_compute(next, i);
            }
            offer(beams, next);
        }
    }
}

static void explore(Beams *beams, const Draft *start, size_t width) {
    beams->width = width;
    offer(beams, draft_copy(start));
    for (uint32_t level = 0; level < start->search->body->count; level++) {
        Beam *beam = &beams->levels[level];
        for (size_t i = 0; i < beam->count; i++) {
            branch(beams, beam->drafts[i]);
            draft_discard(beam->drafts[i]);
        }
        beam->count = 0;
    }
}

static const Route *find_route(const Query *query, const Literal *aggregate, double arrivals,
                               Arena *arena) {
    Search search = {.query = query,
                     .body = aggregate ? &aggregate->body : &query->rule->body,
                     .aggregate = aggregate};
    Draft *start = draft_start(&search);
    start->rows = fmax(1, arrivals);
    Beams beams = {.levels = arena_array(&search.storage, Beam, search.body->count + 1)};
    explore(&beams, start, NARROW_BEAM);
    if (!beams.best) {
        abort(); // every rule is safe, so some order works
    }
    // A wider search is worth a small part of the time that it may save.
    double affordable =
        beams.best->cost * query->runs / (4.0 * COST_DRAFT * (double)beams.drafts_tried);
    if (affordable > 2) {
        explore(&beams, start, (size_t)fmin(WIDE_BEAM, affordable * NARROW_BEAM));
    }
    Step *steps = arena_copy(arena, beams.best->steps, beams.best->step_count, sizeof(Step));
    Route *route = arena_new(arena, Route);
    *route = (Route){search.body, steps, beams.best->step_count, beams.best->cost};
    vec_free(&search.spare);
    arena_free(&search.storage);
    for (Step *step = steps; step < steps + route->count; step++) {
        if (step->kind == STEP_COMPUTE &&
            route->body->literals[step->literal].kind == LITERAL_AGGREGATE) {
            step->inner =
                find_route(query, &route->body->literals[step->literal], step->arrivals, arena);
        }
    }
    return route;
}

const Route *route_find(const Query *query, Arena *arena) {
    return find_route(query, NULL, 1, arena);
}

bool routes_equal(const Route *one, const Route *other) {
    bool is_equal = one->body == other->body && one->count == other->count;
    for (uint32_t i = 0; is_equal && i < one->count; i++) {
        const Step *left = &one->steps[i];
        const Step *right = &other->steps[i];
        is_equal = left->kind == right->kind && left->literal == right->literal &&
                   left->variable == right->variable && left->access == right->access &&
                   left->groups_by_value == right->groups_by_value &&
                   layouts_equal(left->layout, right->layout);
    }
    return is_equal;
}
