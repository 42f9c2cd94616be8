// A growing directed graph, with its cycles collapsed into components in topological order.
//
// Nodes and edges are added in constant time, at the price of a stale order: a new node is a last
// component of its own, and a new edge may point backward. condensation_refresh() puts that right,
// in time linear in the collapsed graph. A zeroed Condensation is empty.
#ifndef FLOWLOG_EVAL_CONDENSATION_H
#define FLOWLOG_EVAL_CONDENSATION_H

#include "base/vec.h"

// Its members and its successors are runs of the graph's arrays, up to those of the next component.
// More successors are in a list.
typedef struct Component {
    uint32_t first_member;
    uint32_t first_successor;
    uint32_t latest_edge; // a position in `recent` plus one, or zero
} Component;

typedef struct RecentEdge {
    uint32_t target;
    uint32_t earlier;
} RecentEdge;

typedef struct Condensation {
    U32Vec component_of; // by node
    VEC(Component) components;
    U32Vec members;
    U32Vec successors;
    VEC(RecentEdge) recent;
    size_t backward_edges;
    bool keeps_cycles; // each node stays a component, and the order is a reverse postorder
} Condensation;

// Visits a component's successors, some perhaps twice.
typedef struct SuccessorCursor {
    uint32_t position;
    uint32_t end;
    uint32_t edge;
} SuccessorCursor;

void condensation_add_node(Condensation *graph);
void condensation_add_edge(Condensation *graph, uint32_t from, uint32_t to);

// Renumbers the components.
void condensation_refresh(Condensation *graph);
void condensation_free(Condensation *graph);

static inline size_t condensation_size(const Condensation *graph) {
    return graph->component_of.count + graph->successors.count + graph->recent.count;
}

static inline const uint32_t *members_start(const Condensation *graph, uint32_t component) {
    return graph->members.items + graph->components.items[component].first_member;
}

static inline const uint32_t *members_end(const Condensation *graph, uint32_t component) {
    return component + 1 < graph->components.count ? members_start(graph, component + 1)
                                                   : graph->members.items + graph->members.count;
}

static inline SuccessorCursor successors_start(const Condensation *graph, uint32_t component) {
    const Component *from = &graph->components.items[component];
    uint32_t end = component + 1 < graph->components.count ? from[1].first_successor
                                                           : (uint32_t)graph->successors.count;
    return (SuccessorCursor){from->first_successor, end, from->latest_edge};
}

static inline bool successors_next(const Condensation *graph, SuccessorCursor *cursor,
                                   uint32_t *successor) {
    if (cursor->position < cursor->end) {
        *successor = graph->successors.items[cursor->position++];
        return true;
    }
    if (cursor->edge == 0) {
        return false;
    }
    RecentEdge edge = graph->recent.items[cursor->edge - 1];
    *successor = edge.target;
    cursor->edge = edge.earlier;
    return true;
}

#endif
