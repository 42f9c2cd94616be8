// Groups the relations that depend on each other, and checks that negation and aggregates only read
// relations that are complete. The negations of a lazy relation's rules need not.
#include "front/clause.h"

#include <assert.h>

#define NONE UINT32_MAX

typedef struct Vertex {
    U32Vec reads;
    size_t next_read;
    uint32_t arrival; // from 1
    uint32_t lowest;
    uint32_t stratum;
    uint32_t reached_from;
} Vertex;

typedef struct Graph {
    Translator *translator;
    Vertex *vertices; // by relation
    U32Vec order;     // relations, by stratum
    VEC(Stratum) strata;
} Graph;

static void add_read(void *vertex, uint32_t relation) {
    vec_push(&((Vertex *)vertex)->reads, relation);
}

static void close_stratum(Graph *graph, U32Vec *open, uint32_t root) {
    size_t first = graph->order.count;
    do {
        vec_push(&graph->order, vec_pop(open));
        graph->vertices[vec_last(&graph->order)].stratum = (uint32_t)graph->strata.count;
    } while (vec_last(&graph->order) != root);
    uint32_t count = (uint32_t)(graph->order.count - first);
    qsort(graph->order.items + first, count, sizeof(uint32_t), compare_u32);
    const uint32_t *relations = arena_copy(&graph->translator->loader->program->storage,
                                           graph->order.items + first, count, sizeof(uint32_t));
    vec_push(&graph->strata, (Stratum){.relations = relations, .relation_count = count});
}

// Tarjan's algorithm, with a stack of its own, since chains of relations can be long.
static void find_strata(Graph *graph, uint32_t start, uint32_t *arrivals) {
    U32Vec path = {0};
    U32Vec open = {0};
    vec_push(&path, start);
    while (path.count > 0) {
        uint32_t relation = vec_last(&path);
        Vertex *vertex = &graph->vertices[relation];
        if (!vertex->arrival) {
            vertex->arrival = vertex->lowest = ++*arrivals;
            vec_push(&open, relation);
        }
        if (vertex->next_read == vertex->reads.count) {
            path.count--;
            if (vertex->lowest == vertex->arrival) {
                close_stratum(graph, &open, relation);
            }
            continue;
        }
        uint32_t read = vertex->reads.items[vertex->next_read];
        const Vertex *other = &graph->vertices[read];
        if (!other->arrival) {
            vec_push(&path, read);
            continue;
        }
        if (other->stratum == NONE && other->lowest < vertex->lowest) {
            vertex->lowest = other->lowest;
        }
        vertex->next_read++;
    }
    vec_free(&path);
    vec_free(&open);
}

// A hidden relation goes by the name of the one that it was made for.
static const char *written_name(const Graph *graph, uint32_t relation) {
    const char *name = graph->translator->schema->relations.items[relation]->core.name;
    return name + (*name == '@');
}

// Adds a shortest way by which `from` depends on `to`, in the same stratum.
static void write_cycle(Graph *graph, uint32_t from, uint32_t to, Text *out) {
    U32Vec queue = {0};
    vec_push(&queue, from);
    graph->vertices[from].reached_from = from;
    for (size_t i = 0; graph->vertices[to].reached_from == NONE; i++) {
        vec_each (read, &graph->vertices[queue.items[i]].reads) {
            if (graph->vertices[*read].reached_from == NONE) {
                graph->vertices[*read].reached_from = queue.items[i];
                vec_push(&queue, *read);
            }
        }
    }
    U32Vec way = {0};
    for (uint32_t relation = to; relation != from;
         relation = graph->vertices[relation].reached_from) {
        vec_push(&way, relation);
    }
    text_format(out, "%s -> %s", written_name(graph, to), written_name(graph, from));
    while (way.count > 0) {
        text_format(out, " -> %s", written_name(graph, vec_pop(&way)));
    }
    vec_each (relation, &queue) {
        graph->vertices[*relation].reached_from = NONE;
    }
    vec_free(&queue);
    vec_free(&way);
}

// Returns whether the body reads the stratum of the rule's head.
static bool check_body(Graph *graph, uint32_t head, Body body, bool is_aggregated) {
    Loader *loader = graph->translator->loader;
    bool is_recursive = false;
    for (uint32_t i = 0; i < body.count; i++) {
        const Literal *literal = &body.literals[i];
        bool is_negation = literal->kind == LITERAL_NEGATION;
        check_body(graph, head, literal->body, true);
        if ((literal->kind != LITERAL_ATOM && !is_negation) ||
            graph->vertices[literal->relation].stratum != graph->vertices[head].stratum) {
            continue;
        }
        is_recursive = true;
        if (is_negation && !is_aggregated &&
            graph->translator->schema->relations.items[head]->core.is_lazy) {
            ((Literal *)literal)->is_optional = true;
        } else if ((is_negation || is_aggregated) && !loader_gave_up(loader)) {
            Text cycle = {0};
            write_cycle(graph, literal->relation, head, &cycle);
            loader_error(loader, literal->place,
                         "'%s' depends on itself through %s (%s), so it cannot be stratified",
                         written_name(graph, head), is_aggregated ? "an aggregate" : "negation",
                         cycle.bytes);
            text_free(&cycle);
        }
    }
    return is_recursive;
}

static Stratum *stratum_of(const Graph *graph, const Rule *rule) {
    assert(graph->strata.items);
    return &graph->strata.items[graph->vertices[rule->head.relation].stratum];
}

static void place_rules(Graph *graph, Program *program) {
    Translator *translator = graph->translator;
    Rule *rules = arena_array(&program->storage, Rule, translator->rules.count);
    vec_each (rule, &translator->rules) {
        stratum_of(graph, rule)->rule_count++;
    }
    vec_each (stratum, &graph->strata) {
        stratum->rules = rules + program->rule_count;
        program->rule_count += stratum->rule_count;
        stratum->rule_count = 0;
    }
    vec_each (rule, &translator->rules) {
        Stratum *stratum = stratum_of(graph, rule);
        rules[stratum->rules - rules + stratum->rule_count++] = *rule;
        stratum->is_recursive |= check_body(graph, rule->head.relation, rule->body, false);
    }
    vec_each (index, &translator->counting_rules) {
        const Rule *rule = &translator->rules.items[*index];
        if (check_body(graph, rule->head.relation, rule->body, false)) {
            loader_error(translator->loader, rule->place, "a recursive rule cannot use autoinc()");
        }
    }
    program->rules = rules;
    program->strata =
        arena_copy(&program->storage, graph->strata.items, graph->strata.count, sizeof(Stratum));
    program->stratum_count = (uint32_t)graph->strata.count;
}

bool stratify(Translator *translator) {
    const Schema *schema = translator->schema;
    Program *program = translator->loader->program;
    uint32_t count = (uint32_t)schema->relations.count;
    Graph graph = {.translator = translator,
                   .vertices = arena_array(&translator->arena, Vertex, count)};
    for (uint32_t i = 0; i < count; i++) {
        graph.vertices[i].stratum = graph.vertices[i].reached_from = NONE;
    }
    vec_each (rule, &translator->rules) {
        body_visit_relations(&rule->body, add_read, &graph.vertices[rule->head.relation]);
    }
    Relation *relations = arena_array(&program->storage, Relation, count);
    uint32_t arrivals = 0;
    for (uint32_t i = 0; i < count; i++) {
        if (!graph.vertices[i].arrival) {
            find_strata(&graph, i, &arrivals);
        }
        const DeclaredRelation *declared = schema->relations.items[i];
        relations[i] = declared->core;
        relations[i].stratum = graph.vertices[i].stratum;
        relations[i].facts = arena_copy(&program->storage, declared->facts.items,
                                        declared->facts.count, sizeof(Value));
    }
    program->relations = relations;
    program->relation_count = count;
    place_rules(&graph, program);
    for (uint32_t i = 0; i < count; i++) {
        vec_free(&graph.vertices[i].reads);
    }
    vec_free(&graph.order);
    vec_free(&graph.strata);
    return translator->loader->error_count == 0;
}
