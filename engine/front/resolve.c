// Looks up the names in a rule.
#include "front/clause.h"

#include <string.h>

typedef struct Resolver {
    Translator *translator;
    const Scope *scope;
} Resolver;

static void check_count(Loader *loader, const Node *node, const char *what, uint32_t count) {
    if (node->operands.count != count) {
        loader_error(loader, node->place, "'%s' has %u %s%s, not %u", node->text, count, what,
                     plural(count), node->operands.count);
    }
}

// match() and contains() look like atoms, and give way to relations of those names.
static bool resolve_constraint(const Resolver *resolver, Node *atom) {
    Schema *schema = resolver->translator->schema;
    Operator op = strcmp(atom->text, "match") == 0 ? OP_MATCH : OP_CONTAINS;
    if (strcmp(atom->text, operator_name(op)) != 0 ||
        scope_find(schema->loader, resolver->scope, &schema->relation_names, atom->text)) {
        return false;
    }
    check_count(schema->loader, atom, "argument", 2);
    atom->kind = NODE_FUNCTOR;
    atom->op = op;
    return true;
}

static void resolve_atom(const Resolver *resolver, Node *atom) {
    Schema *schema = resolver->translator->schema;
    if (schema_find_relation(schema, resolver->scope, atom, &atom->index)) {
        check_count(schema->loader, atom, "column",
                    schema->relations.items[atom->index]->core.arity);
    }
}

static void resolve_branch(const Resolver *resolver, Node *node) {
    Schema *schema = resolver->translator->schema;
    const DeclaredBranch *branch = schema_find_branch(schema, resolver->scope, node);
    if (branch) {
        node->declared = branch->owner;
        node->index = branch->index;
        check_count(schema->loader, node, "field", branch->field_count);
    }
}

static void resolve_operands(const Resolver *resolver, Node *parent, bool is_head) {
    Loader *loader = resolver->translator->loader;
    vec_each (operand, &parent->operands) {
        Node *node = *operand;
        if (node->kind == NODE_ATOM && !resolve_constraint(resolver, node)) {
            resolve_atom(resolver, node);
        } else if (node->kind == NODE_BRANCH) {
            resolve_branch(resolver, node);
        } else if (node->kind == NODE_CAST) {
            node->declared = schema_find_type(resolver->translator->schema, resolver->scope, node);
        } else if (node->kind == NODE_HEAD_AGGREGATE && !is_head) {
            loader_error(loader, node->place,
                         "%s() of one argument can only be a whole column of a head",
                         aggregate_name(node->aggregate));
        } else if (node->kind == NODE_RECORD && node->operands.count > MAX_ARITY) {
            loader_error(loader, node->place, "a record can have at most %d fields", MAX_ARITY);
        }
        resolve_operands(resolver, node, false);
    }
}

static void check_subsumption(Translator *translator, const Clause *clause) {
    if (clause->subsumer->index != clause->head->index) {
        loader_error(translator->loader, clause->subsumer->place,
                     "a row can only be subsumed by a row of the same relation");
    } else if (clause->head->operands.count == 0) {
        loader_error(translator->loader, clause->head->place,
                     "a relation without columns has no rows to subsume");
    }
}

bool resolve_rule(Translator *translator, ScopedItem source, Clause *clause) {
    Arena *arena = &translator->arena;
    const Item *item = source.item;
    Resolver resolver = {translator, source.scope};
    size_t errors = translator->loader->error_count;
    *clause = (Clause){.head = node_copy(arena, item->name),
                       .body = item->body ? node_copy(arena, item->body)
                                          : node_new(arena, NODE_AND, item->name->place)};
    resolve_atom(&resolver, clause->head);
    resolve_operands(&resolver, clause->head, item->parts.count == 0);
    if (item->parts.count > 0) {
        clause->subsumer = node_copy(arena, item->parts.items[0]);
        resolve_atom(&resolver, clause->subsumer);
        resolve_operands(&resolver, clause->subsumer, false);
    }
    resolve_operands(&resolver, clause->body, false);
    if (clause->subsumer && translator->loader->error_count == errors) {
        check_subsumption(translator, clause);
    }
    if (!item->body && node_has(clause->head, NODE_COUNTER)) {
        loader_error(translator->loader, clause->head->place, "a fact cannot use autoinc()");
    }
    return translator->loader->error_count == errors;
}
