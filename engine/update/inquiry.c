#include "update/inquiry.h"

#include "state/state.h"
#include "update/slices.h"

enum {
    // What planning and running a rule on next to nothing counts as.
    ROWS_PER_RUN = 32
};

Inquiry inquiry_start(Workshop *workshop, const Rule *rule) {
    workshop->database->running = rule;
    return (Inquiry){.workshop = workshop, .rule = *rule, .rank = NO_VARIABLE};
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
    } else {
        vec_push(&inquiry->conditions, resolve(inquiry, *literal, view));
    }
}

static uint32_t add_rank_variable(Inquiry *inquiry) {
    Rule *rule = &inquiry->rule;
    const Type **types = arena_array(&inquiry->storage, const Type *, rule->variable_count + 1);
    for (uint32_t i = 0; i < rule->variable_count; i++) {
        types[i] = rule->variable_types[i];
    }
    types[rule->variable_count] = type_primitive(TYPE_UNSIGNED);
    rule->variable_types = types;
    return rule->variable_count++;
}

static Arguments append_rank(Inquiry *inquiry, Arguments arguments, uint32_t rank) {
    uint32_t column = rank_column(arguments.count);
    Argument *items = arena_array(&inquiry->storage, Argument, column + 1);
    for (uint32_t i = 0; i < column; i++) {
        items[i] = arguments.count ? arguments.items[i] : (Argument){ARGUMENT_CONSTANT, 0};
    }
    items[column] = (Argument){ARGUMENT_VARIABLE, rank};
    return (Arguments){items, column + 1};
}

// Returns a new variable that is the greater of the two.
static uint32_t add_maximum(Inquiry *inquiry, uint32_t one, uint32_t other) {
    Arena *storage = &inquiry->storage;
    const Type *type = type_primitive(TYPE_UNSIGNED);
    Term operands[] = {{OP_VARIABLE, one, type, NULL, 0}, {OP_VARIABLE, other, type, NULL, 0}};
    Term maximum = {OP_MAX, 0, type, arena_copy(storage, operands, 2, sizeof(Term)), 2};
    Argument result = {ARGUMENT_VARIABLE, add_rank_variable(inquiry)};
    vec_push(&inquiry->conditions,
             (Literal){.kind = LITERAL_BIND,
                       .inputs = arena_copy(storage, (uint32_t[]){one, other}, 2, sizeof one),
                       .input_count = 2,
                       .arguments = arena_copy(storage, &result, 1, sizeof result),
                       .argument_count = 1,
                       .term = arena_copy(storage, &maximum, 1, sizeof maximum)});
    return result.value;
}

void inquiry_add_ranked(Inquiry *inquiry, Arguments arguments, const Archive *history) {
    uint32_t rank = add_rank_variable(inquiry);
    inquiry_add_atom(inquiry, append_rank(inquiry, arguments, rank), history);
    inquiry->rank = inquiry->rank == NO_VARIABLE ? rank : add_maximum(inquiry, inquiry->rank, rank);
}

Arguments inquiry_with_rank(Inquiry *inquiry, Arguments arguments) {
    return append_rank(inquiry, arguments, inquiry->rank);
}

static void execute(Inquiry *inquiry, Extent *slices, Layout layout, Table *target) {
    Workshop *workshop = inquiry->workshop;
    Budget *budget = &workshop->budget;
    Extent **extents = arena_array(&inquiry->storage, Extent *, inquiry->sources.count);
    for (size_t i = 0; i < inquiry->sources.count; i++) {
        extents[i] = &slices[i];
    }
    Pipeline *pipeline = pipeline_create(&(Query){.rule = &inquiry->rule,
                                                  .extents = extents,
                                                  .delta_literal = NO_LITERAL,
                                                  .head_layout = layout,
                                                  .runs = 1,
                                                  .disabled = workshop->database->options.disabled &
                                                              ~(unsigned)FLOWLOG_OPTIMIZE_PLAN});
    Errand errand = {.target = target, .patience = budget_patience(budget), .expected = 1};
    uint32_t before = target->count;
    budget->is_spent |= !executor_run(workshop->database->executor, pipeline, &errand);
    budget_spend(budget, ROWS_PER_RUN + target->count - before);
    pipeline_destroy(pipeline);
    workshop->runs++;
}

static void slice_and_execute(Inquiry *inquiry, Layout layout, Table *target) {
    Workshop *workshop = inquiry->workshop;
    Extent *slices = arena_array(&inquiry->storage, Extent, inquiry->sources.count);
    for (size_t i = 0; i < inquiry->sources.count; i++) {
        Columns columns = layout_columns(inquiry->sources.items[i]->shape.layout);
        slices[i] = extent_empty(workshop->database->sink, columns_count(columns));
    }
    if (slice_rule(&(Slicing){&inquiry->rule, inquiry->sources.items, slices, workshop->vault,
                              workshop->database->values, &workshop->budget, &inquiry->storage})) {
        execute(inquiry, slices, layout, target);
    }
    for (size_t i = 0; i < inquiry->sources.count; i++) {
        extent_free(&slices[i]);
    }
}

void inquiry_run(Inquiry *inquiry, Arguments head, Layout layout, Table *target) {
    if (!inquiry->is_hopeless) {
        vec_append(&inquiry->atoms, inquiry->conditions.items, inquiry->conditions.count);
        inquiry->rule.body = (Body){inquiry->atoms.items, (uint32_t)inquiry->atoms.count};
        inquiry->rule.head = (Literal){.kind = LITERAL_ATOM,
                                       .arguments = head.items,
                                       .argument_count = head.count,
                                       .relation = (uint32_t)inquiry->sources.count};
        slice_and_execute(inquiry, layout, target);
    }
    vec_free(&inquiry->atoms);
    vec_free(&inquiry->conditions);
    vec_free(&inquiry->sources);
    arena_free(&inquiry->storage);
}
