// Multiplies out disjunctions, and substitutes the inline relations that need it.
#include "front/renaming.h"

static bool expand(Translator *translator, Node *formula, bool is_negated, NodeList *alternatives);

static bool take_steps(Translator *translator, const Node *formula, size_t steps) {
    enum {
        MAX_STEPS = 2000000,
        MAX_DEPTH = 4 * MAX_NESTING
    };
    translator->expansion_steps += steps;
    return (translator->expansion_depth + formula->height <= MAX_DEPTH &&
            translator->expansion_steps <= MAX_STEPS) ||
           loader_error(translator->loader, formula->place,
                        "inline relations nest too deep here, or grow too large");
}

// Whether the rule can run without anything bound from outside.
static bool stands_alone(Translator *translator, ScopedItem source) {
    Clause clause;
    NodeList alternatives = {0};
    if (!resolve_rule(translator, source, &clause) ||
        !expand_body(translator, clause.body, &alternatives)) {
        return true;
    }
    if (clause.subsumer || node_has(clause.head, NODE_HEAD_AGGREGATE)) {
        return !loader_error(
            translator->loader, clause.head->place,
            "an inline relation cannot have subsumption or an aggregate in its head");
    }
    vec_each (alternative, &alternatives) {
        Clause flat;
        if (node_has(clause.head, NODE_WILDCARD) ||
            (flatten_clause(translator, &clause, *alternative, &flat) &&
             separate_scopes(translator, &flat) && schedule_clause(&flat))) {
            return false;
        }
    }
    return true;
}

bool is_substituted(Translator *translator, uint32_t index) {
    DeclaredRelation *relation = translator->schema->relations.items[index];
    if (relation->rules.count == 0 || relation->inlining == PROGRESS_DONE) {
        return relation->core.is_substituted;
    }
    if (relation->inlining == PROGRESS_STARTED) {
        return loader_error(translator->loader, relation->core.place,
                            "'%s' cannot be inline: it uses itself through inline relations only",
                            relation->core.name);
    }
    size_t errors = translator->loader->error_count;
    bool is_needed = false;
    relation->inlining = PROGRESS_STARTED;
    vec_each (rule, &relation->rules) {
        is_needed |= !stands_alone(translator, *rule);
    }
    relation->inlining = PROGRESS_DONE;
    bool is_plain = !(relation->qualifiers & QUALIFIER_EQREL) && !relation->core.choice_keys;
    relation->core.is_substituted =
        is_needed && is_plain && translator->loader->error_count == errors;
    return relation->core.is_substituted;
}

// The rule's body with its head's columns equal to the atom's. A negated atom cannot bind
// variables, so there the head's variables are replaced.
static Node *instantiate_rule(Translator *translator, const Clause *rule, const Node *atom,
                              bool is_negated) {
    Arena *arena = &translator->arena;
    const DeclaredRelation *relation = translator->schema->relations.items[atom->index];
    Renaming renaming = {.translator = translator};
    Node *pairs = node_new(arena, NODE_LIST, atom->place);
    for (uint32_t i = 0; i < atom->operands.count; i++) {
        Node *formal = node_operand(rule->head, i);
        Node *actual = node_with(arena, NODE_CAST, atom->place, node_operand(atom, i), NULL);
        actual->declared = relation->types[i];
        actual->narrows = !is_negated;
        if (formal->kind == NODE_WILDCARD || node_operand(atom, i)->kind == NODE_WILDCARD) {
            continue;
        }
        if (is_negated && formal->kind == NODE_VARIABLE && !renaming_has(&renaming, formal)) {
            renaming_add(&renaming, formal, actual);
        } else {
            node_add(arena, pairs, node_with(arena, NODE_LIST, atom->place, formal, actual));
        }
    }
    Node *conjunction = node_new(arena, NODE_AND, atom->place);
    vec_each (pair, &pairs->operands) {
        Node *formal = renaming_apply(&renaming, node_operand(*pair, 0));
        node_add(arena, conjunction,
                 node_functor(arena, OP_EQUAL, atom->place, formal, node_operand(*pair, 1)));
    }
    node_add(arena, conjunction, renaming_apply(&renaming, rule->body));
    renaming_free(&renaming);
    return conjunction;
}

static size_t tree_size(const Node *node) {
    size_t size = 1;
    vec_each (operand, &node->operands) {
        size += tree_size(*operand);
    }
    return size;
}

static bool substitute(Translator *translator, const Node *atom, bool is_negated,
                       NodeList *alternatives) {
    Node *disjunction = node_new(&translator->arena, NODE_OR, atom->place);
    vec_each (source, &translator->schema->relations.items[atom->index]->rules) {
        Clause rule;
        if (!resolve_rule(translator, *source, &rule)) {
            return false;
        }
        // A bound on the copy, in which each variable may become an operand of the atom.
        size_t size = tree_size(rule.head) + tree_size(rule.body);
        if (!take_steps(translator, atom, is_negated ? size * tree_size(atom) : size)) {
            return false;
        }
        node_add(&translator->arena, disjunction,
                 instantiate_rule(translator, &rule, atom, is_negated));
    }
    return expand(translator, disjunction, is_negated, alternatives);
}

static Node *negate(Arena *arena, Node *goal) {
    static const Operator opposites[] = {
        [OP_EQUAL] = OP_NOT_EQUAL,    [OP_NOT_EQUAL] = OP_EQUAL,    [OP_LESS] = OP_GREATER_EQUAL,
        [OP_LESS_EQUAL] = OP_GREATER, [OP_GREATER] = OP_LESS_EQUAL, [OP_GREATER_EQUAL] = OP_LESS,
    };
    if (goal->kind == NODE_ATOM) {
        return node_with(arena, NODE_NOT, goal->place, goal, NULL);
    }
    if (goal->op >= COUNT_OF(opposites)) {
        return node_functor(arena, OP_LOGICAL_NOT, goal->place, goal, NULL);
    }
    return node_functor(arena, opposites[goal->op], goal->place, node_operand(goal, 0),
                        node_operand(goal, 1));
}

static bool is_within_limits(Translator *translator, Place place, size_t alternatives,
                             size_t literals) {
    if (alternatives > MAX_ALTERNATIVES) {
        return loader_error(translator->loader, place,
                            "this rule multiplies out to more than %d rules; name some of its "
                            "disjunctions as relations",
                            MAX_ALTERNATIVES);
    }
    return literals <= MAX_LITERALS ||
           loader_error(translator->loader, place, "this rule has more than %d literals",
                        MAX_LITERALS);
}

// Replaces `product` with each of its conjunctions joined to each of `factor`.
static bool multiply(Translator *translator, NodeList *product, const NodeList *factor,
                     Place place) {
    Arena *arena = &translator->arena;
    NodeList result = {0};
    vec_each (left, product) {
        vec_each (right, factor) {
            Node *joined = right == &vec_last(factor) ? *left : node_shell(arena, *left);
            for (uint32_t i = 0; joined != *left && i < (*left)->operands.count; i++) {
                node_add(arena, joined, node_operand(*left, i));
            }
            vec_each (goal, &(*right)->operands) {
                node_add(arena, joined, *goal);
            }
            node_list_add(arena, &result, joined);
            if (!is_within_limits(translator, place, result.count, joined->operands.count)) {
                return false;
            }
        }
    }
    *product = result;
    return true;
}

static bool expand_conjunction(Translator *translator, const Node *formula, bool is_negated,
                               NodeList *alternatives) {
    Arena *arena = &translator->arena;
    NodeList product = {0};
    node_list_add(arena, &product, node_new(arena, NODE_AND, formula->place));
    vec_each (part, &formula->operands) {
        NodeList factor = {0};
        if (!expand(translator, *part, is_negated, &factor) ||
            !multiply(translator, &product, &factor, (*part)->place)) {
            return false;
        }
    }
    vec_each (conjunction, &product) {
        node_list_add(arena, alternatives, *conjunction);
    }
    return is_within_limits(translator, formula->place, alternatives->count, 0);
}

static bool expand_by_kind(Translator *translator, Node *formula, bool is_negated,
                           NodeList *alternatives) {
    Arena *arena = &translator->arena;
    if (formula->kind == NODE_NOT) {
        return expand(translator, node_operand(formula, 0), !is_negated, alternatives);
    }
    if (formula->kind == (is_negated ? NODE_OR : NODE_AND)) {
        return expand_conjunction(translator, formula, is_negated, alternatives);
    }
    if (formula->kind == NODE_OR || formula->kind == NODE_AND) {
        vec_each (part, &formula->operands) {
            if (!expand(translator, *part, is_negated, alternatives)) {
                return false;
            }
        }
        return true;
    }
    if (formula->kind == NODE_ATOM && is_substituted(translator, formula->index)) {
        return substitute(translator, formula, is_negated, alternatives);
    }
    Node *goal = is_negated ? negate(arena, formula) : formula;
    node_list_add(arena, alternatives, node_with(arena, NODE_AND, formula->place, goal, NULL));
    return is_within_limits(translator, formula->place, alternatives->count, 0);
}

static bool expand(Translator *translator, Node *formula, bool is_negated, NodeList *alternatives) {
    if (!take_steps(translator, formula, 1)) {
        return false;
    }
    translator->expansion_depth++;
    bool ok = expand_by_kind(translator, formula, is_negated, alternatives);
    translator->expansion_depth--;
    return ok;
}

bool expand_body(Translator *translator, Node *body, NodeList *alternatives) {
    return expand(translator, body, false, alternatives);
}
