// Gives nested records and generators variables of their own, so that each goal does one thing.
#include "front/renaming.h"

// What the wildcards of atoms become. Where solutions are counted, the core program has none.
typedef enum Wildcards {
    WILDCARDS_KEPT,
    WILDCARDS_NAMED,    // rows that differ only under a wildcard are distinct solutions
    WILDCARDS_PROJECTED // they are one
} Wildcards;

typedef struct Flattener {
    Translator *translator;
    Arena *arena;
    Node *body; // where goals go
    Wildcards wildcards;
} Flattener;

static void add_goals(Flattener *flattener, const Node *conjunction);
static void add_equation(Flattener *flattener, Node *variable, const Node *right);

static Node *to_variable(Flattener *flattener, const Node *node) {
    if (node->kind == NODE_VARIABLE) {
        return node_shell(flattener->arena, node);
    }
    Node *variable = fresh_variable(flattener->translator, NULL, node->place);
    if (node->kind != NODE_WILDCARD) {
        add_equation(flattener, node_shell(flattener->arena, variable), node);
    }
    return variable;
}

static Node *to_simple(Flattener *flattener, const Node *node) {
    return node->kind == NODE_WILDCARD || node_is_constant(node) ? node_copy(flattener->arena, node)
                                                                 : to_variable(flattener, node);
}

static Node *map_operands(Flattener *flattener, const Node *node,
                          Node *(*convert)(Flattener *, const Node *)) {
    Node *result = node_shell(flattener->arena, node);
    vec_each (operand, &node->operands) {
        node_add(flattener->arena, result, convert(flattener, *operand));
    }
    return result;
}

static Node *to_term(Flattener *flattener, const Node *node) {
    return node->kind == NODE_FUNCTOR ? map_operands(flattener, node, to_term)
                                      : to_simple(flattener, node);
}

// As in Souffle, an aggregate over one atom counts rows, and any other counts the assignments of
// its named variables.
static Wildcards wildcards_of(const Node *aggregate, const Node *conjunction) {
    if (aggregate->aggregate <= AGGREGATE_MAX) {
        return WILDCARDS_KEPT;
    }
    size_t atoms = 0;
    vec_each (goal, &conjunction->operands) {
        atoms += (*goal)->kind == NODE_ATOM;
    }
    return atoms == 1 && !node_has(conjunction, NODE_AGGREGATE) ? WILDCARDS_NAMED
                                                                : WILDCARDS_PROJECTED;
}

static Node *flatten_aggregate(const Flattener *outer, const Node *aggregate) {
    Arena *arena = outer->arena;
    Node *body = node_operand(aggregate, AGGREGATE_BODY);
    Flattener inner = {outer->translator, arena, node_new(arena, NODE_AND, body->place),
                       WILDCARDS_KEPT};
    NodeList alternatives = {0};
    if (expand_body(outer->translator, body, &alternatives) && alternatives.count > 1) {
        loader_error(outer->translator->loader, aggregate->place,
                     "a disjunction in an aggregate is not supported; name it as a relation");
    } else if (alternatives.count == 1) {
        inner.wildcards = wildcards_of(aggregate, alternatives.items[0]);
        add_goals(&inner, alternatives.items[0]);
    } else {
        node_add(arena, inner.body, node_number(arena, "0", body->place));
    }
    Node *result = node_shell(arena, aggregate);
    node_add(arena, result, to_term(&inner, node_operand(aggregate, AGGREGATE_TARGET)));
    node_add(arena, result, inner.body);
    if (node_has(result, NODE_COUNTER)) {
        loader_error(outer->translator->loader, aggregate->place,
                     "an aggregate cannot use autoinc()");
    }
    node_add(arena, result, node_new(arena, NODE_LIST, aggregate->place));
    return result;
}

static void add_equation(Flattener *flattener, Node *variable, const Node *right) {
    Node *flat;
    if (right->kind == NODE_AGGREGATE) {
        flat = flatten_aggregate(flattener, right);
    } else if (right->kind == NODE_WILDCARD) {
        flat = to_variable(flattener, right);
    } else {
        bool computes = right->kind == NODE_FUNCTOR || right->kind == NODE_RANGE;
        flat = map_operands(flattener, right, computes ? to_term : to_simple);
    }
    node_add(flattener->arena, flattener->body,
             node_with(flattener->arena, NODE_EQUATION, right->place, variable, flat));
}

static void add_equality(Flattener *flattener, const Node *left, const Node *right) {
    if (left->kind == NODE_RECORD && right->kind == NODE_RECORD &&
        left->operands.count == right->operands.count) {
        for (uint32_t i = 0; i < left->operands.count; i++) {
            add_equality(flattener, node_operand(left, i), node_operand(right, i));
        }
    } else if (right->kind == NODE_VARIABLE && left->kind != NODE_VARIABLE) {
        add_equation(flattener, to_variable(flattener, right), left);
    } else {
        add_equation(flattener, to_variable(flattener, left), right);
    }
}

static Node *to_named(Flattener *flattener, const Node *node) {
    return node->kind == NODE_WILDCARD ? to_variable(flattener, node) : to_simple(flattener, node);
}

static Node *flatten_atom(Flattener *flattener, const Node *atom) {
    if (flattener->wildcards == WILDCARDS_PROJECTED && node_has(atom, NODE_WILDCARD)) {
        atom = project_atom(flattener->translator, atom);
    }
    return map_operands(flattener, atom,
                        flattener->wildcards == WILDCARDS_KEPT ? to_simple : to_named);
}

// A record with a wildcard in it cannot be made, to be looked up.
static Node *flatten_negated_atom(Flattener *flattener, const Node *atom) {
    bool has_open_record = false;
    vec_each (operand, &atom->operands) {
        has_open_record |= (*operand)->kind != NODE_WILDCARD && node_has(*operand, NODE_WILDCARD);
    }
    return map_operands(
        flattener, has_open_record ? project_atom(flattener->translator, atom) : atom, to_simple);
}

static void add_goals(Flattener *flattener, const Node *conjunction) {
    Arena *arena = flattener->arena;
    vec_each (each, &conjunction->operands) {
        const Node *goal = *each;
        if (goal->kind == NODE_ATOM) {
            node_add(arena, flattener->body, flatten_atom(flattener, goal));
        } else if (goal->kind == NODE_NOT) {
            Node *atom = flatten_negated_atom(flattener, node_operand(goal, 0));
            node_add(arena, flattener->body, node_with(arena, NODE_NOT, goal->place, atom, NULL));
        } else if (goal->op == OP_EQUAL) {
            add_equality(flattener, node_operand(goal, 0), node_operand(goal, 1));
        } else {
            node_add(arena, flattener->body, to_term(flattener, goal));
        }
    }
}

// Adds the two atoms and the test that their rows differ. Returns the head.
static Node *add_subsumption(Flattener *flattener, const Clause *clause) {
    Arena *arena = flattener->arena;
    Node *removed = map_operands(flattener, clause->head, to_variable);
    Node *kept = map_operands(flattener, clause->subsumer, to_variable);
    Node *differ = NULL;
    for (uint32_t i = 0; i < removed->operands.count; i++) {
        Node *column = node_functor(arena, OP_NOT_EQUAL, kept->place,
                                    node_shell(arena, node_operand(removed, i)),
                                    node_shell(arena, node_operand(kept, i)));
        differ = differ ? node_functor(arena, OP_LOGICAL_OR, kept->place, differ, column) : column;
    }
    node_add(arena, flattener->body, removed);
    node_add(arena, flattener->body, kept);
    node_add(arena, flattener->body, differ);
    return node_copy(arena, removed);
}

bool flatten_clause(Translator *translator, const Clause *clause, const Node *alternative,
                    Clause *flat) {
    Arena *arena = &translator->arena;
    size_t errors = translator->loader->error_count;
    bool counts = node_has(clause->head, NODE_COUNTER) || node_has(alternative, NODE_COUNTER);
    *flat = (Clause){.subsumer = clause->subsumer,
                     .body = node_new(arena, NODE_AND, alternative->place)};
    Flattener flattener = {translator, arena, flat->body,
                           counts ? WILDCARDS_NAMED : WILDCARDS_KEPT};
    if (clause->subsumer) {
        flat->head = add_subsumption(&flattener, clause);
    }
    add_goals(&flattener, alternative);
    if (!clause->subsumer) {
        flat->head = map_operands(&flattener, clause->head, to_simple);
    }
    return translator->loader->error_count == errors;
}
