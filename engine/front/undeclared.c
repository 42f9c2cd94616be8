// In FlowLog's dialect, a relation that only passes rows from some rules to others need not be
// declared. Its columns take their types from one of its rules.
#include "front/schema.h"

static bool is_read(const Node *formula, const char *name) {
    vec_each (operand, &formula->operands) {
        if (is_read(*operand, name)) {
            return true;
        }
    }
    return formula->kind == NODE_ATOM && formula->text == name;
}

static bool is_read_anywhere(const ScopedItems *items, const char *name) {
    vec_each (source, items) {
        if (source->item->kind == ITEM_RULE && source->item->body &&
            is_read(source->item->body, name)) {
            return true;
        }
    }
    return false;
}

// The type of the first declared column that the variable is in, or NULL.
static const DeclaredType *type_in(const Schema *schema, const Node *formula,
                                   const char *variable) {
    uint64_t number = formula->kind == NODE_ATOM
                          ? map_get(&schema->relation_names, name_key(formula->text), 0)
                          : 0;
    const DeclaredRelation *relation = number ? schema->relations.items[number - 1] : NULL;
    const DeclaredType *type = NULL;
    for (uint32_t i = 0; !type && i < formula->operands.count; i++) {
        const Node *operand = node_operand(formula, i);
        bool is_column = relation && i < relation->core.arity && operand->kind == NODE_VARIABLE;
        type = is_column && operand->text == variable ? relation->types[i]
                                                      : type_in(schema, operand, variable);
    }
    return type;
}

static const DeclaredType *type_of(const Schema *schema, const Node *term, const Node *body) {
    if (term->kind == NODE_NUMBER || term->kind == NODE_SYMBOL) {
        return schema->types
            .items[term->kind == NODE_SYMBOL ? TYPE_SYMBOL : __builtin_ctz(term->kinds)];
    }
    if (term->kind == NODE_FUNCTOR && term->op >= OP_NEGATE && term->op <= OP_CAT) {
        const DeclaredType *operand = type_of(schema, node_operand(term, 0), body);
        return operand ? schema->types.items[operand->type->kind] : NULL;
    }
    return term->kind == NODE_VARIABLE ? type_in(schema, body, term->text) : NULL;
}

static bool declare_from_rule(Schema *schema, const ScopedItems *items, const Item *rule) {
    const Node *head = rule->name;
    const DeclaredType *types[MAX_ARITY];
    if (head->operands.count > MAX_ARITY ||
        map_find(&schema->relation_names, name_key(head->text))) {
        return false;
    }
    for (uint32_t i = 0; i < head->operands.count; i++) {
        types[i] = type_of(schema, node_operand(head, i), rule->body);
        if (!types[i]) {
            return false;
        }
    }
    if (!is_read_anywhere(items, head->text)) {
        return false;
    }
    loader_warning(schema->loader, head->place,
                   "relation '%s' is not declared, so it takes its types from this rule",
                   head->text);
    schema_add_relation(schema, head->text, head->place, types, head->operands.count);
    return true;
}

void schema_infer_relations(Schema *schema, const ScopedItems *items) {
    for (bool has_grown = schema->is_flowlog_dialect; has_grown;) {
        has_grown = false;
        vec_each (source, items) {
            if (source->item->kind == ITEM_RULE && source->item->body && !source->scope->outer) {
                has_grown |= declare_from_rule(schema, items, source->item);
            }
        }
    }
}
