#include "update/inquiry.h"

#include "update/slices.h"

#include <math.h>

enum {
    // What planning and running a rule on next to nothing counts as.
    ROWS_PER_RUN = 32,
    // Trying so many combinations of tuples takes less time than planning how not to.
    FEWEST_COMBINATIONS_TO_PLAN = 512
};

Inquiry inquiry_start(Workshop *workshop, const Rule *rule) {
    workshop->database->running = rule;
    return (Inquiry){.workshop = workshop, .rule = *rule};
}

static uint32_t add_source(Inquiry *inquiry, const Archive *archive) {
    vec_push(&inquiry->sources, archive);
    return (uint32_t)inquiry->sources.count - 1;
}

void inquiry_add_atom(Inquiry *inquiry, Arguments arguments, const Archive *archive) {
    inquiry->is_hopeless |= archive->rows == 0;
    vec_push(&inquiry->atoms, (Literal){.kind = LITERAL_ATOM,
                                        .arguments = arguments.items,
                                        .argument_count = arguments.count,
                                        .relation = add_source(inquiry, archive)});
}

static Literal resolve(Inquiry *inquiry, Literal literal, View view) {
    if (literal_reads(&literal)) {
        literal.relation = add_source(inquiry, view.archive(view.context, literal.relation));
    } else if (literal.kind == LITERAL_AGGREGATE) {
        Literal *inner = arena_array(&inquiry->storage, Literal, literal.body.count);
        for (uint32_t i = 0; i < literal.body.count; i++) {
            inner[i] = resolve(inquiry, literal.body.literals[i], view);
        }
        literal.body.literals = inner;
    }
    return literal;
}

void inquiry_add_literal(Inquiry *inquiry, const Literal *literal, View view) {
    if (literal->kind == LITERAL_ATOM) {
        inquiry_add_atom(inquiry, arguments_of(literal),
                         view.archive(view.context, literal->relation));
    } else if (!literal->is_optional || inquiry->workshop->heeds_optional) {
        vec_push(&inquiry->conditions, resolve(inquiry, *literal, view));
    }
}

void inquiry_add_body(Inquiry *inquiry, const Literal *left_out, View view) {
    const Body *body = &inquiry->rule.body;
    for (const Literal *literal = body->literals; literal < body->literals + body->count;
         literal++) {
        if (literal != left_out) {
            inquiry_add_literal(inquiry, literal, view);
        }
    }
}

static double count_combinations(const Inquiry *inquiry, const Body *body) {
    double combinations = 1;
    for (const Literal *literal = body->literals; literal < body->literals + body->count;
         literal++) {
        if (literal->kind == LITERAL_ATOM) {
            combinations *= fmax(1, (double)extent_size(&inquiry->slices[literal->relation]));
        } else if (literal->kind == LITERAL_AGGREGATE) {
            combinations *= count_combinations(inquiry, &literal->body);
        } else if (literal->kind == LITERAL_RANGE) {
            return INFINITY;
        }
    }
    return combinations;
}

static Pipeline *plan(Inquiry *inquiry, Layout layout) {
    bool is_trivial =
        count_combinations(inquiry, &inquiry->rule.body) < FEWEST_COMBINATIONS_TO_PLAN;
    Extent **extents = arena_array(&inquiry->storage, Extent *, inquiry->sources.count);
    for (size_t i = 0; i < inquiry->sources.count; i++) {
        extents[i] = &inquiry->slices[i];
        if (is_trivial) {
            extent_forgo_sample(extents[i]);
        }
    }
    unsigned disabled = inquiry->workshop->database->options.disabled;
    return pipeline_create(
        &(Query){.rule = &inquiry->rule,
                 .extents = extents,
                 .delta_literal = NO_LITERAL,
                 .head_layout = layout,
                 .runs = 1,
                 .disabled = is_trivial ? disabled | FLOWLOG_OPTIMIZE_PLAN | FLOWLOG_OPTIMIZE_SIP
                                        : disabled & ~(unsigned)FLOWLOG_OPTIMIZE_PLAN});
}

void inquiry_execute(Inquiry *inquiry, Arguments head, Layout layout, Table *target) {
    inquiry->rule.body = (Body){inquiry->atoms.items, (uint32_t)inquiry->atoms.count};
    inquiry->rule.head = (Literal){.kind = LITERAL_ATOM,
                                   .arguments = head.items,
                                   .argument_count = head.count,
                                   .relation = (uint32_t)inquiry->sources.count};
    Workshop *workshop = inquiry->workshop;
    Budget *budget = &workshop->budget;
    Pipeline *pipeline = plan(inquiry, layout);
    Errand errand = {.target = target, .patience = budget_patience(budget), .expected = 1};
    uint64_t before = table_work(target);
    budget->is_spent |= !executor_run(workshop->database->executor, pipeline, &errand);
    budget_spend(budget, ROWS_PER_RUN + table_work(target) - before);
    pipeline_destroy(pipeline);
    workshop->runs++;
}

bool inquiry_slice(Inquiry *inquiry) {
    if (inquiry->is_hopeless) {
        return false;
    }
    vec_append(&inquiry->atoms, inquiry->conditions.items, inquiry->conditions.count);
    inquiry->rule.body = (Body){inquiry->atoms.items, (uint32_t)inquiry->atoms.count};
    Workshop *workshop = inquiry->workshop;
    inquiry->slices = arena_array(&inquiry->storage, Extent, inquiry->sources.count);
    for (size_t i = 0; i < inquiry->sources.count; i++) {
        Columns columns = layout_columns(inquiry->sources.items[i]->shape.layout);
        inquiry->slices[i] = extent_empty(workshop->database->sink, columns_count(columns));
    }
    return slice_rule(&(Slicing){&inquiry->rule, inquiry->sources.items, inquiry->slices,
                                 workshop->vault, workshop->database->values, &workshop->budget,
                                 &inquiry->storage, workshop->locators});
}

void inquiry_end(Inquiry *inquiry) {
    for (size_t i = 0; inquiry->slices && i < inquiry->sources.count; i++) {
        extent_free(&inquiry->slices[i]);
    }
    vec_free(&inquiry->atoms);
    vec_free(&inquiry->conditions);
    vec_free(&inquiry->sources);
    arena_free(&inquiry->storage);
}

void inquiry_run(Inquiry *inquiry, Arguments head, Layout layout, Table *target) {
    if (inquiry_slice(inquiry)) {
        inquiry_execute(inquiry, head, layout, target);
    }
    inquiry_end(inquiry);
}
