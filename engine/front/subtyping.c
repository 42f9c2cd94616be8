// Checks subtypes and unions. A variable lies in the intersection of the types of the places that
// bind it. That must not be empty, and must lie within the type of its column in the head.
// Constants and the results of functors fit any type of their kind.
#include "front/renaming.h"

typedef struct Narrowed {
    uint64_t *members;
    const DeclaredType *narrowest; // for messages
} Narrowed;

typedef struct Checker {
    Translator *translator;
    const Schema *schema;
    VEC(Narrowed) list;
    Map variables; // for a name, its index in `list` plus one
    bool changed;
    bool failed;
} Checker;

static Narrowed *narrowed_of(const Checker *checker, const Node *node) {
    uint64_t number =
        node->kind == NODE_VARIABLE ? map_get(&checker->variables, name_key(node->text), 0) : 0;
    return number && checker->list.items ? &checker->list.items[number - 1] : NULL;
}

static const char *subject(Checker *checker, const Node *node) {
    return is_written_variable(node) ? arena_format(&checker->translator->arena, "'%s'", node->text)
                                     : "this";
}

static void narrow(Checker *checker, const Node *node, Narrowed bound) {
    size_t words = checker->schema->member_words;
    if (node->kind != NODE_VARIABLE || type_has_fields(node->type) || checker->failed) {
        return;
    }
    Narrowed *known = narrowed_of(checker, node);
    if (!known) {
        bound.members =
            arena_copy(&checker->translator->arena, bound.members, words, sizeof(uint64_t));
        vec_push(&checker->list, bound);
        map_put(&checker->variables, name_key(node->text), checker->list.count);
        checker->changed = true;
        return;
    }
    uint64_t lost = 0;
    uint64_t left = 0;
    for (size_t i = 0; i < words; i++) {
        lost |= known->members[i] & ~bound.members[i];
        left |= known->members[i] &= bound.members[i];
    }
    if (!left) {
        checker->failed = true;
        loader_error(checker->translator->loader, node->place,
                     "%s cannot be both a '%s' and a '%s'", subject(checker, node),
                     known->narrowest->name, bound.narrowest->name);
    } else if (lost) {
        known->narrowest = bound.narrowest;
        checker->changed = true;
    }
}

static Narrowed whole(const DeclaredType *type) {
    return (Narrowed){type->members, type};
}

static void narrow_operands(Checker *checker, const Node *node, const DeclaredType *const *types) {
    for (uint32_t i = 0; i < node->operands.count; i++) {
        narrow(checker, node_operand(node, i), whole(types[i]));
    }
}

static void narrow_to(Checker *checker, const Node *node, const Node *other) {
    const Narrowed *known = narrowed_of(checker, other);
    if (known) {
        narrow(checker, node, *known);
    }
}

static void narrow_body(Checker *checker, const Node *body);

static void narrow_equation(Checker *checker, const Node *left, const Node *right) {
    if (right->kind == NODE_VARIABLE || (right->kind == NODE_CAST && !right->text)) {
        const Node *other = right->kind == NODE_CAST ? node_operand(right, 0) : right;
        if (right->narrows) {
            narrow(checker, other, whole(right->declared));
        }
        narrow_to(checker, left, other);
        narrow_to(checker, other, left);
    } else if (right->kind == NODE_CAST) {
        narrow(checker, left, whole(right->declared));
    } else if (right->kind == NODE_AGGREGATE) {
        narrow_body(checker, node_operand(right, AGGREGATE_BODY));
    } else if (right->declared) {
        narrow_operands(checker, right, right->declared->branches[right->index].fields);
    }
}

static void narrow_body(Checker *checker, const Node *body) {
    vec_each (each, &body->operands) {
        const Node *goal = *each;
        if (goal->kind == NODE_ATOM) {
            narrow_operands(checker, goal, checker->schema->relations.items[goal->index]->types);
        } else if (goal->kind == NODE_EQUATION) {
            narrow_equation(checker, node_operand(goal, 0), node_operand(goal, 1));
        }
    }
}

static void check_column(Checker *checker, const Node *node, const DeclaredType *column) {
    const Narrowed *known = narrowed_of(checker, node);
    Narrowed found = known ? *known : whole(node->kind == NODE_CAST ? node->declared : column);
    uint64_t outside = 0;
    for (size_t i = 0; i < checker->schema->member_words; i++) {
        outside |= found.members[i] & ~column->members[i];
    }
    if (outside && !checker->failed) {
        checker->failed = true;
        loader_error(checker->translator->loader, node->place,
                     "%s is a '%s', which need not be a '%s'; as(..., %s) says that it is",
                     subject(checker, node), found.narrowest->name, column->name, column->name);
    }
}

bool check_subtypes(Translator *translator, const Clause *clause) {
    Checker checker = {.translator = translator, .schema = translator->schema, .changed = true};
    while (checker.changed && !checker.failed) {
        checker.changed = false;
        narrow_body(&checker, clause->body);
    }
    const DeclaredRelation *relation = translator->schema->relations.items[clause->head->index];
    for (uint32_t i = 0; i < relation->core.arity; i++) {
        check_column(&checker, node_operand(clause->head, i), relation->types[i]);
    }
    vec_free(&checker.list);
    map_free(&checker.variables);
    return !checker.failed;
}
