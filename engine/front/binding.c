#include "front/binding.h"

#include "front/renaming.h"

#include <string.h>

void add_variables(Map *set, const Node *node) {
    if (node->kind == NODE_VARIABLE) {
        map_add(set, name_key(node->text));
    }
    for (uint32_t i = 0; node->kind != NODE_AGGREGATE && i < node->operands.count; i++) {
        add_variables(set, node_operand(node, i));
    }
}

// Returns what keeps the tree from having a value, preferring a variable that the user wrote.
static const Node *find_unbound(const Node *node, const Map *bound) {
    if (node->kind == NODE_WILDCARD || node->kind == NODE_VARIABLE) {
        return node->kind == NODE_VARIABLE && has_variable(bound, node) ? NULL : node;
    }
    if (node->kind == NODE_AGGREGATE) {
        node = node_operand(node, AGGREGATE_INPUTS);
    }
    bool skips_wildcards = node->kind == NODE_NOT;
    const Node *found = NULL;
    vec_each (operand, &(skips_wildcards ? node_operand(node, 0) : node)->operands) {
        const Node *unbound = find_unbound(*operand, bound);
        if (unbound && is_written_variable(unbound)) {
            return unbound;
        }
        found = found || (skips_wildcards && (*operand)->kind == NODE_WILDCARD) ? found : unbound;
    }
    return found;
}

// Goals run in this order where they can. Records are made late, so that none is made that taking
// one apart would have spared, and counters last, since they number whole solutions.
typedef enum Urgency {
    URGENCY_ATOM,
    URGENCY_USUAL,
    URGENCY_PACK,
    URGENCY_COUNTER,
    URGENCY_NOT_READY
} Urgency;

static Urgency urgency_of(Node *goal, const Map *bound) {
    if (goal->kind == NODE_ATOM) {
        return URGENCY_ATOM;
    }
    if (goal->kind != NODE_EQUATION) {
        return find_unbound(goal, bound) ? URGENCY_NOT_READY : URGENCY_USUAL;
    }
    const Node *right = node_operand(goal, 1);
    bool has_left = has_variable(bound, node_operand(goal, 0));
    bool has_right = !find_unbound(right, bound);
    bool has_fields = right->kind == NODE_RECORD || right->kind == NODE_BRANCH;
    bool is_invertible = has_fields || right->kind == NODE_VARIABLE || right->kind == NODE_CAST;
    if (has_left && (has_right || is_invertible)) {
        goal->direction = has_right && !has_fields ? DIRECTION_TEST : DIRECTION_BACKWARD;
        return right->kind == NODE_COUNTER ? URGENCY_COUNTER : URGENCY_USUAL;
    }
    goal->direction = DIRECTION_FORWARD;
    return !has_right                    ? URGENCY_NOT_READY
           : has_fields                  ? URGENCY_PACK
           : right->kind == NODE_COUNTER ? URGENCY_COUNTER
                                         : URGENCY_USUAL;
}

uint32_t schedule_goals(const Node *body, Map *bound) {
    Node **goals = body->operands.items;
    uint32_t done = 0;
    for (Urgency allowed = URGENCY_ATOM;
         allowed < URGENCY_NOT_READY && done < body->operands.count;) {
        uint32_t before = done;
        for (uint32_t i = done; i < body->operands.count; i++) {
            Node *goal = goals[i];
            if (urgency_of(goal, bound) > allowed) {
                continue;
            }
            memmove(goals + done + 1, goals + done, (i - done) * sizeof *goals);
            goals[done++] = goal;
            add_variables(bound, goal);
            allowed = allowed > URGENCY_USUAL ? URGENCY_USUAL : allowed;
        }
        allowed += done == before;
    }
    return done;
}

// `result` is the head, or an aggregate's target.
static const Node *schedule(const Node *body, const Node *result, Map *bound) {
    uint32_t done = schedule_goals(body, bound);
    const Node *unbound = NULL;
    // A variable on the left of an equation is seldom the cause, so those are blamed last.
    for (uint32_t i = done; i < body->operands.count && !(unbound && is_written_variable(unbound));
         i++) {
        const Node *goal = node_operand(body, i);
        const Node *found =
            find_unbound(goal->kind == NODE_EQUATION ? node_operand(goal, 1) : goal, bound);
        unbound = !unbound || is_written_variable(found) || found->kind == NODE_WILDCARD ? found
                                                                                         : unbound;
    }
    unbound = unbound ? unbound : find_unbound(result, bound);
    for (uint32_t i = 0; !unbound && i < done; i++) {
        const Node *goal = node_operand(body, i);
        const Node *right = goal->kind == NODE_EQUATION ? node_operand(goal, 1) : goal;
        if (right->kind == NODE_AGGREGATE) {
            Map inner = {0};
            add_variables(&inner, node_operand(right, AGGREGATE_INPUTS));
            unbound = schedule(node_operand(right, AGGREGATE_BODY),
                               node_operand(right, AGGREGATE_TARGET), &inner);
            map_free(&inner);
        }
    }
    return unbound;
}

const Node *schedule_clause(Clause *clause) {
    Map bound = {0};
    const Node *unbound = schedule(clause->body, clause->head, &bound);
    map_free(&bound);
    return unbound;
}
