// Which variables an aggregate shares with its surroundings, and which are its own.
#include "front/binding.h"
#include "front/renaming.h"

static Map copy_set(const Map *set) {
    Map copy = {0};
    for (const MapEntry *entry = map_next(set, NULL); entry; entry = map_next(set, entry)) {
        map_add(&copy, entry->key);
    }
    return copy;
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
        if (has_variable(kept, *variable)) {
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
        if (has_variable(&level->bound, variable) && !has_variable(shared, variable) &&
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
        if (has_variable(&shared, *variable) && map_add(&listed, name_key((*variable)->text))) {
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
