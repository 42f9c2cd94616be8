#include "eval/closure.h"

#include "eval/arrivals.h"
#include "eval/clock.h"
#include "eval/wave.h"
#include "plan/closure_shape.h"

enum {
    // The graph costs about as much as sending this many deltas over each of its edges.
    DELTAS_PER_GRAPH = 24,
    VALUES_PER_DELTA = 2,
    EDGES_PER_NODE = 8,
    // Deltas that have not shrunk in so many rounds are likely to go on for many more.
    ROUNDS_OF_DEEP_GRAPH = 32
};

struct Closure {
    Database *database;
    RelationState *relation;
    VEC(ClosureShape) shapes;
    bool is_transitive;
    bool has_symmetry;
    bool is_alone;         // no other rule recurses, so the graph is complete and one wave will do
    uint64_t changed_rows; // over all rounds
    uint64_t rounds;
    Guards guards; // only a closure of one rule has any
    Wave *wave;
};

typedef struct EdgeReader {
    Wave *wave;
    const ClosureShape *shape;
    uint32_t width;
    bool is_satisfied;
} EdgeReader;

static bool has_closure_rule(const Database *database, const Stratum *stratum, uint32_t relation) {
    Layout layout = database->relations[relation].layout;
    ClosureShape shape;
    for (const Rule *rule = stratum->rules; rule < stratum->rules + stratum->rule_count; rule++) {
        if (rule->head.relation == relation &&
            (closure_shape_match(rule, layout, &shape) ||
             closure_shape_match_guarded(&database->program, rule, layout, &shape))) {
            return true;
        }
    }
    return false;
}

static void add_guarded_rule(Closure *closure, const Stratum *stratum, uint32_t relation) {
    ClosureShape shape;
    for (const Rule *rule = stratum->rules; rule < stratum->rules + stratum->rule_count; rule++) {
        if (rule->head.relation == relation &&
            closure_shape_match_guarded(&closure->database->program, rule,
                                        closure->relation->layout, &shape)) {
            vec_push(&closure->shapes, shape);
            closure->guards =
                (Guards){.shapes = closure->shapes.items->guards, .count = shape.guard_count};
            return;
        }
    }
}

Closure *closure_create(Database *database, const Stratum *stratum, uint32_t relation) {
    Closure closure = {.database = database, .relation = &database->relations[relation]};
    uint32_t recursive_rules = 0;
    for (uint32_t i = 0; i < stratum->rule_count; i++) {
        const Rule *rule = &stratum->rules[i];
        recursive_rules += rule_is_recursive(&database->program, rule);
        ClosureShape shape;
        // Edges that another closure adds at the end of a round would be missed.
        if (rule->head.relation == relation &&
            closure_shape_match(rule, closure.relation->layout, &shape) &&
            (shape.edge->relation == relation ||
             !has_closure_rule(database, stratum, shape.edge->relation))) {
            closure.is_transitive |= shape.edge->relation == relation;
            vec_push(&closure.shapes, shape);
        } else {
            closure.has_symmetry |= rule->head.relation == relation && rule->body.count == 1 &&
                                    literal_is_recursive(&database->program, rule, 0);
        }
    }
    if (closure.shapes.count == 0) {
        add_guarded_rule(&closure, stratum, relation);
    }
    closure.is_alone = recursive_rules == closure.shapes.count;
    // Other rules would see fewer of the values that a minimum or a maximum passes through.
    bool keeps_best = false;
    for (uint32_t i = 0; i < stratum->relation_count; i++) {
        keeps_best |= database->program.relations[stratum->relations[i]].best != AGGREGATE_NONE;
    }
    if (closure.shapes.count == 0 || (keeps_best && !closure.is_alone)) {
        vec_free(&closure.shapes);
        return NULL;
    }
    return memcpy(mem_alloc(1, sizeof closure), &closure, sizeof closure);
}

void closure_destroy(Closure *closure) {
    if (closure) {
        wave_destroy(closure->wave);
        guards_free(&closure->guards);
        vec_free(&closure->shapes);
        mem_free(closure);
    }
}

static bool read_edge(void *context, const uint32_t *tuple) {
    const EdgeReader *reader = context;
    const Literal *edge = reader->shape->edge;
    for (uint32_t i = 0; i < edge->argument_count; i++) {
        if (edge->arguments[i].kind == ARGUMENT_CONSTANT && edge->arguments[i].value != tuple[i]) {
            return true;
        }
    }
    uint32_t from[MOST_COLUMNS];
    uint32_t to[MOST_COLUMNS];
    for (uint32_t i = 0; i < reader->width; i++) {
        from[i] = tuple[reader->shape->from[i]];
        to[i] = tuple[reader->shape->to[i]];
    }
    wave_add_edge(reader->wave, from, to, reader->is_satisfied);
    return true;
}

static void read_edges(const Closure *closure, const ClosureShape *shape, bool is_fresh) {
    RelationState *edges = &closure->database->relations[shape->edge->relation];
    const Index *primary = extent_settle(edges->full, shape->to[0]);
    const Table *table = is_fresh ? edges->fresh : primary->table;
    // Optional negations have kept values from passing along the old edges.
    bool is_satisfied = !is_fresh && shape->rule->body.count == 2 + shape->guard_count;
    EdgeReader reader = {closure->wave, shape, relation_table(closure->relation)->width,
                         is_satisfied};
    bool is_graph =
        reader.width == 1 && edges->declared->arity == 2 && shape->from[0] != shape->to[0];
    for (size_t row = 0; table && row < table->count; row++) {
        Set set = table_set(table, row);
        if (!is_graph || !set_is_shared(set) ||
            !wave_has_met(closure->wave, table_row(table, row), set, shape)) {
            convert_row_to_tuples(table, primary->layout, row, read_edge, &reader);
        }
    }
}

static bool has_paid_for_graph(Closure *closure) {
    const Table *table = relation_table(closure->relation);
    closure->changed_rows += closure->relation->fresh->count;
    closure->rounds++;
    uint64_t edges = 0;
    vec_each (shape, &closure->shapes) {
        edges += extent_size(closure->database->extents.items[shape->edge->relation]);
    }
    uint64_t nodes = edges / EDGES_PER_NODE > table->count ? edges / EDGES_PER_NODE : table->count;
    if (closure->is_transitive) {
        // A rule for symmetry gets to turn the first edges around. Otherwise it would turn their
        // whole closure around, and each of those tuples would be an edge.
        return !closure->has_symmetry || closure->changed_rows > closure->relation->fresh->count;
    }
    bool is_deep = closure->is_alone && closure->rounds >= ROUNDS_OF_DEEP_GRAPH &&
                   closure->changed_rows > edges / EDGES_PER_NODE &&
                   2 * closure->rounds * closure->relation->fresh->count > closure->changed_rows;
    // A wave passes over optional negations, so it has to save more than the copying of large sets.
    uint64_t copies = closure->relation->declared->is_lazy ? 0 : table->tuples / VALUES_PER_DELTA;
    return closure->database->added_stake > 0 || is_deep ||
           closure->changed_rows + copies > DELTAS_PER_GRAPH * nodes;
}

void closure_end_round(Closure *closure) {
    bool has_news = closure->relation->fresh->count > 0;
    vec_each (shape, &closure->shapes) {
        const Table *edges = closure->database->relations[shape->edge->relation].fresh;
        has_news |= edges && edges->count > 0;
    }
    if (!has_news || (!closure->wave && !has_paid_for_graph(closure))) {
        return;
    }
    const Rule *rule = closure->shapes.items[0].rule;
    closure->database->running = rule;
    uint64_t start = clock_nanoseconds();
    Table *table = relation_table(closure->relation);
    uint64_t before = table->tuples;
    for (uint32_t i = 0; i < closure->guards.count; i++) {
        const GuardShape *guard = &closure->guards.shapes[i];
        Extent *extent = closure->database->extents.items[guard->literal->relation];
        closure->guards.tables[i] = extent_index(extent, guard->layout, true, NULL)->table;
    }
    if (!closure->wave) {
        closure->wave = wave_create(table, &closure->guards);
        vec_each (shape, &closure->shapes) {
            read_edges(closure, shape, false);
        }
        store_forget(table->store);
    }
    vec_each (shape, &closure->shapes) {
        read_edges(closure, shape, true);
    }
    U32Vec ends = {0};
    wave_run(closure->wave, closure->relation->fresh, closure->relation->arrivals ? &ends : NULL);
    vec_each (end, &ends) {
        arrivals_record(closure->database, closure->relation, *end);
    }
    vec_free(&ends);
    database_account(closure->database, rule, clock_nanoseconds() - start, table->tuples - before);
    database_profile(closure->database, rule)->is_closure = true;
}

bool closure_is_running(const Closure *closure) {
    return closure && closure->wave;
}

bool closure_covers(const Closure *closure, const Rule *rule) {
    for (size_t i = 0; closure_is_running(closure) && i < closure->shapes.count; i++) {
        if (closure->shapes.items[i].rule == rule) {
            return true;
        }
    }
    return false;
}
