#include "eval/condensation.h"

#include <string.h>

#define FINISHED UINT32_MAX

typedef struct Visit {
    uint32_t component;
    uint32_t number;
    SuccessorCursor cursor;
} Visit;

// Tarjan's algorithm, over the old components. It finds the new ones last first.
typedef struct Tarjan {
    const Condensation *graph;
    uint32_t *lowest; // zero before the visit
    uint32_t visits;
    VEC(Visit) path;
    U32Vec open;
    U32Vec finished; // grouped by new component
    U32Vec starts;   // of those groups
} Tarjan;

void condensation_add_node(Condensation *graph) {
    uint32_t node = (uint32_t)graph->component_of.count;
    vec_push(&graph->component_of, (uint32_t)graph->components.count);
    vec_push(&graph->components, (Component){.first_member = node,
                                             .first_successor = (uint32_t)graph->successors.count});
    vec_push(&graph->members, node);
}

void condensation_add_edge(Condensation *graph, uint32_t from, uint32_t to) {
    uint32_t source = graph->component_of.items[from];
    uint32_t target = graph->component_of.items[to];
    uint32_t *latest = &graph->components.items[source].latest_edge;
    if (source == target || (*latest && graph->recent.items[*latest - 1].target == target)) {
        return;
    }
    if (graph->recent.count == UINT32_MAX) {
        heap_fail();
    }
    vec_push(&graph->recent, (RecentEdge){target, *latest});
    *latest = (uint32_t)graph->recent.count;
    graph->backward_edges += target < source;
}

static void enter(Tarjan *tarjan, uint32_t component) {
    tarjan->lowest[component] = ++tarjan->visits;
    vec_push(&tarjan->open, component);
    vec_push(&tarjan->path,
             (Visit){component, tarjan->visits, successors_start(tarjan->graph, component)});
}

static void leave(Tarjan *tarjan) {
    Visit visit = vec_pop(&tarjan->path);
    uint32_t *lowest = tarjan->lowest;
    if (lowest[visit.component] < visit.number && !tarjan->graph->keeps_cycles) {
        uint32_t *parent = &lowest[vec_last(&tarjan->path).component];
        *parent = lowest[visit.component] < *parent ? lowest[visit.component] : *parent;
        return;
    }
    vec_push(&tarjan->starts, (uint32_t)tarjan->finished.count);
    while (lowest[visit.component] != FINISHED) {
        uint32_t member = vec_pop(&tarjan->open);
        lowest[member] = FINISHED;
        vec_push(&tarjan->finished, member);
    }
}

static void search_from(Tarjan *tarjan, uint32_t root) {
    uint32_t *lowest = tarjan->lowest;
    enter(tarjan, root);
    while (tarjan->path.count > 0) {
        Visit *visit = &vec_last(&tarjan->path);
        uint32_t next;
        if (!successors_next(tarjan->graph, &visit->cursor, &next)) {
            leave(tarjan);
        } else if (lowest[next] == 0) {
            enter(tarjan, next);
        } else if (lowest[next] < lowest[visit->component]) {
            lowest[visit->component] = lowest[next];
        }
    }
}

// Adds the component that unites some old ones. `seen_by` tells who last listed each successor.
static void unite(Condensation *graph, const Condensation *old, const uint32_t *parts, size_t count,
                  const uint32_t *renumbered, uint32_t *seen_by) {
    uint32_t number = (uint32_t)graph->components.count;
    Component united = {.first_member = (uint32_t)graph->members.count,
                        .first_successor = (uint32_t)graph->successors.count};
    seen_by[number] = number;
    for (size_t i = 0; i < count; i++) {
        for (const uint32_t *node = members_start(old, parts[i]); node < members_end(old, parts[i]);
             node++) {
            graph->component_of.items[*node] = number;
            vec_push(&graph->members, *node);
        }
        SuccessorCursor cursor = successors_start(old, parts[i]);
        for (uint32_t next; successors_next(old, &cursor, &next);) {
            if (seen_by[renumbered[next]] != number) {
                seen_by[renumbered[next]] = number;
                vec_push(&graph->successors, renumbered[next]);
            }
        }
    }
    vec_push(&graph->components, united);
}

void condensation_refresh(Condensation *graph) {
    Condensation old = *graph;
    Tarjan tarjan = {.graph = &old, .lowest = mem_zalloc(old.components.count, sizeof(uint32_t))};
    // Going backward keeps the order of components that no path relates.
    for (size_t root = old.components.count; root-- > 0;) {
        if (tarjan.lowest[root] == 0) {
            search_from(&tarjan, (uint32_t)root);
        }
    }
    vec_free(&tarjan.path);
    vec_free(&tarjan.open);
    size_t count = tarjan.starts.count;
    vec_push(&tarjan.starts, (uint32_t)tarjan.finished.count);
    const uint32_t *starts = tarjan.starts.items;
    uint32_t *renumbered = tarjan.lowest;
    for (size_t group = 0; group < count; group++) {
        for (size_t i = starts[group]; i < starts[group + 1]; i++) {
            renumbered[tarjan.finished.items[i]] = (uint32_t)(count - 1 - group);
        }
    }
    uint32_t *seen_by = mem_alloc(count, sizeof *seen_by);
    memset(seen_by, 0xff, count * sizeof *seen_by);
    *graph = (Condensation){.component_of = old.component_of, .keeps_cycles = old.keeps_cycles};
    old.component_of = (U32Vec){0};
    vec_reserve(&graph->components, count);
    vec_reserve(&graph->members, old.members.count);
    for (size_t group = count; group-- > 0;) {
        unite(graph, &old, tarjan.finished.items + starts[group], starts[group + 1] - starts[group],
              renumbered, seen_by);
    }
    mem_free(seen_by);
    mem_free(renumbered);
    vec_free(&tarjan.finished);
    vec_free(&tarjan.starts);
    condensation_free(&old);
}

void condensation_free(Condensation *graph) {
    vec_free(&graph->component_of);
    vec_free(&graph->components);
    vec_free(&graph->members);
    vec_free(&graph->successors);
    vec_free(&graph->recent);
}
