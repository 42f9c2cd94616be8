// Which goal binds each variable, and which variables an aggregate shares with its surroundings.
//
// Sets of variables are maps whose keys are their names.
#include "front/renaming.h"

#include <string.h>

static bool has(const Map *set, const Node *variable) {
    return map_find(set, name_key(variable->text)) != NULL;
}

static Map copy_set(const Map *set) {
    Map copy = {0};
    for (const MapEntry *entry = map_next(set, NULL); entry; entry = map_next(set, entry)) {
        map_add(&copy, entry->key);
    }
    return copy;
}

// Adds the variables of the tree, but not those inside its aggregates.
static void add_variables(Map *set, const Node *node) {
    if (node->kind == NODE_VARIABLE) {
        map_add(set, name_key(node->text));
    }
    for (uint32_t i = 0; node->kind != NODE_AGGREGATE && i < node->operands.count; i++) {
        add_variables(set, node_operand(node, i));
    }
}

// Lists each occurrence of a variable, inside aggregates too.
static void list_variables(Arena *arena, NodeList *list, Node *node) {
    if (node->kind == NODE_VARIABLE) {
        node_list_add(arena, list, node);
    }
    vec_each (operand, &node->operands) {
        list_variables(arena, list, *operand);
    }
}

// Returns what keeps the tree from having a value, preferring a variable that the user wrote.
static const Node *find_unbound(const Node *node, const Map *bound) {
    if (node->kind == NODE_WILDCARD || node->kind == NODE_VARIABLE) {
        return node->kind == NODE_VARIABLE && has(bound, node) ? NULL : node;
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
    bool has_left = has(bound, node_operand(goal, 0));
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

// Moves the goals that can run to the front, and adds what they bind. Returns their number.
static uint32_t schedule_goals(const Node *body, Map *bound) {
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

// One body whose aggregates are being separated from it.
typedef struct Level {
    Translator *translator;
    Node *body;
    Map visible; // its variables, and those of the bodies around it
    Map bound;   // supposing that each aggregate has a value
} Level;

static Node *aggregate_in(const Node *goal) {
    bool is_aggregate =
        goal->kind == NODE_EQUATION && node_operand(goal, 1)->kind == NODE_AGGREGATE;
    return is_aggregate ? node_operand(goal, 1) : NULL;
}

// A copy of the aggregate in which only the variables of `kept` stay the same.
static Node *rename_except(Translator *translator, Node *aggregate, const Map *kept) {
    Renaming renaming = {.translator = translator};
    NodeList variables = {0};
    list_variables(&translator->arena, &variables, aggregate);
    vec_each (variable, &variables) {
        if (has(kept, *variable)) {
            renaming_add(&renaming, *variable, *variable);
        }
    }
    Node *copy = renaming_apply(&renaming, aggregate);
    renaming_free(&renaming);
    return copy;
}

// The bound variables that the aggregate takes in. One that it ranges over itself, such as x in
// `sum x : price(x)`, hides an outer one of the same name.
static Map find_shared(const Level *level, const Node *aggregate) {
    Map target = {0};
    add_variables(&target, node_operand(aggregate, AGGREGATE_TARGET));
    Map own = {0};
    const Map *bound = &level->bound;
    for (const MapEntry *entry = map_next(bound, NULL); entry; entry = map_next(bound, entry)) {
        if (!map_find(&target, entry->key)) {
            map_add(&own, entry->key);
        }
    }
    schedule_goals(node_operand(aggregate, AGGREGATE_BODY), &own);
    Map shared = {0};
    for (const MapEntry *entry = map_next(bound, NULL); entry; entry = map_next(bound, entry)) {
        if (!map_find(&target, entry->key) || !map_find(&own, entry->key)) {
            map_add(&shared, entry->key);
        }
    }
    map_free(&target);
    map_free(&own);
    return shared;
}

// A witness is a variable that only a min or a max binds, and that is used outside it. It is bound
// by a copy of the aggregate's body, whose target must equal the result.
static void bind_witnesses(Level *level, Node *equation) {
    Arena *arena = &level->translator->arena;
    Node *aggregate = aggregate_in(equation);
    Map shared = find_shared(level, aggregate);
    Map inner = copy_set(&shared);
    Map kept = copy_set(&shared);
    schedule_goals(node_operand(aggregate, AGGREGATE_BODY), &inner);
    for (const MapEntry *entry = map_next(&inner, NULL); entry; entry = map_next(&inner, entry)) {
        if (map_find(&level->visible, entry->key) && !map_find(&level->bound, entry->key)) {
            map_add(&kept, entry->key);
        }
    }
    if (kept.count > shared.count) {
        Node *copy = rename_except(level->translator, aggregate, &kept);
        equation->operands.items[1] = rename_except(level->translator, aggregate, &shared);
        vec_each (goal, &node_operand(copy, AGGREGATE_BODY)->operands) {
            node_add(arena, level->body, *goal);
        }
        node_add(arena, level->body,
                 node_with(arena, NODE_EQUATION, copy->place,
                           node_shell(arena, node_operand(equation, 0)),
                           node_operand(copy, AGGREGATE_TARGET)));
        add_variables(&level->visible, level->body);
        schedule_goals(node_copy(arena, level->body), &level->bound);
    }
    map_free(&shared);
    map_free(&inner);
    map_free(&kept);
}

static bool separate(Translator *translator, Node *body, const Node *result, const Map *outer);

static void warn_of_hiding(const Level *level, const Node *equation, const Map *shared) {
    NodeList variables = {0};
    list_variables(&level->translator->arena, &variables,
                   node_operand(aggregate_in(equation), AGGREGATE_TARGET));
    vec_each (each, &variables) {
        const Node *variable = *each;
        if (has(&level->bound, variable) && !has(shared, variable) &&
            variable->text != node_operand(equation, 0)->text) {
            loader_warning(
                level->translator->loader, variable->place,
                "the aggregate ranges over a '%s' of its own, which hides the one outside it",
                variable->text);
        }
    }
}

static bool separate_aggregate(const Level *level, Node *equation) {
    Translator *translator = level->translator;
    Map shared = find_shared(level, aggregate_in(equation));
    warn_of_hiding(level, equation, &shared);
    // An outer variable that nothing binds stays an input, so that it is reported.
    const Map *visible = &level->visible;
    for (const MapEntry *entry = map_next(visible, NULL); entry; entry = map_next(visible, entry)) {
        if (!map_find(&level->bound, entry->key)) {
            map_add(&shared, entry->key);
        }
    }
    Node *aggregate = rename_except(translator, aggregate_in(equation), &shared);
    equation->operands.items[1] = aggregate;
    bool ok = separate(translator, node_operand(aggregate, AGGREGATE_BODY),
                       node_operand(aggregate, AGGREGATE_TARGET), &shared);
    NodeList variables = {0};
    list_variables(&translator->arena, &variables, aggregate);
    Map listed = {0};
    vec_each (variable, &variables) {
        if (has(&shared, *variable) && map_add(&listed, name_key((*variable)->text))) {
            node_add(&translator->arena, node_operand(aggregate, AGGREGATE_INPUTS),
                     node_shell(&translator->arena, *variable));
        }
    }
    map_free(&shared);
    map_free(&listed);
    return ok;
}

static bool is_small_enough(Translator *translator, const Node *body) {
    return (body->operands.count <= MAX_LITERALS &&
            translator->aggregate_count <= MAX_AGGREGATES) ||
           loader_error(translator->loader, body->place,
                        "this rule has more than %d literals or %d aggregates, counting its nested "
                        "terms and witnesses",
                        MAX_LITERALS, MAX_AGGREGATES);
}

static bool separate(Translator *translator, Node *body, const Node *result, const Map *outer) {
    if (!is_small_enough(translator, body)) {
        return false;
    }
    if (!node_has(body, NODE_AGGREGATE)) {
        return true;
    }
    Level level = {translator, body, copy_set(outer), copy_set(outer)};
    add_variables(&level.visible, body);
    add_variables(&level.visible, result);
    schedule_goals(node_copy(&translator->arena, body), &level.bound);
    bool ok = true;
    for (uint32_t i = 0; ok && i < body->operands.count; i++) {
        const Node *aggregate = aggregate_in(node_operand(body, i));
        translator->aggregate_count += aggregate != NULL;
        ok = is_small_enough(translator, body);
        if (ok && aggregate && aggregate->aggregate <= AGGREGATE_MAX) {
            bind_witnesses(&level, node_operand(body, i));
        }
    }
    vec_each (goal, &body->operands) {
        ok = ok && (!aggregate_in(*goal) || separate_aggregate(&level, *goal));
    }
    map_free(&level.visible);
    map_free(&level.bound);
    return ok;
}

bool separate_scopes(Translator *translator, Clause *clause) {
    translator->aggregate_count = 0;
    return separate(translator, clause->body, clause->head, &(Map){0});
}
