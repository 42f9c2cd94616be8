// Takes each rule through the steps of clause.h, and adds the rules that eqrel and aggregates in
// heads stand for.
#include "front/renaming.h"

static void suggest_variables(const Node *node, Suggestion *suggestion) {
    if (is_written_variable(node)) {
        suggestion_consider(suggestion, node->text);
    }
    vec_each (operand, &node->operands) {
        suggest_variables(*operand, suggestion);
    }
}

static bool report_unbound(Loader *loader, const Node *node, const Node *body) {
    if (!is_written_variable(node)) {
        return loader_error(loader, node->place,
                            node->kind == NODE_WILDCARD ? "'_' has no value here"
                                                        : "nothing gives this a value");
    }
    Suggestion suggestion = {.written = node->text};
    suggest_variables(body, &suggestion);
    return loader_error(loader, node->place,
                        "variable '%s' is not bound by a positive atom or an equation%s",
                        node->text, suggestion_text(&loader->arena, &suggestion));
}

static bool translate_alternative(Translator *translator, const Clause *clause,
                                  const Node *alternative) {
    Clause flat;
    if (!flatten_clause(translator, clause, alternative, &flat) ||
        !separate_scopes(translator, &flat)) {
        return false;
    }
    const Node *unbound = schedule_clause(&flat);
    if (!type_clause(translator, &flat)) {
        return false;
    }
    if (unbound) {
        return report_unbound(translator->loader, unbound, flat.body);
    }
    if (!check_subtypes(translator, &flat)) {
        return false;
    }
    lower_clause(translator, &flat);
    return true;
}

void translate_clause(Translator *translator, const Clause *clause) {
    NodeList alternatives = {0};
    bool ok = expand_body(translator, clause->body, &alternatives);
    vec_each (alternative, &alternatives) {
        ok = ok && translate_alternative(translator, clause, *alternative);
    }
}

// The relation that collects what a count or a sum ranges over. A count only tells values apart,
// so it collects their bits.
static uint32_t add_collector(Translator *translator, const DeclaredRelation *relation) {
    Schema *schema = translator->schema;
    const Relation *core = &relation->core;
    const DeclaredType **types =
        arena_copy(&translator->arena, relation->types, core->arity, sizeof *types);
    const Type *total = core->columns[relation->aggregate_column].type;
    bool is_sum = relation->aggregate != AGGREGATE_COUNT && !type_has_fields(total);
    types[relation->aggregate_column] = schema->types.items[is_sum ? total->kind : TYPE_NUMBER];
    return schema_add_relation(schema, loader_join(schema->loader, "@", core->name), core->place,
                               types, core->arity);
}

// Leaves the aggregate's operand in the head, and notes the aggregate in the relation.
static bool take_head_aggregate(Translator *translator, Node *head, uint32_t column) {
    DeclaredRelation *relation = translator->schema->relations.items[head->index];
    const Node *node = node_operand(head, column);
    if (!relation->aggregate) {
        relation->aggregate = node->aggregate;
        relation->aggregate_column = column;
        if (node->aggregate > AGGREGATE_MAX) {
            relation->collector = add_collector(translator, relation);
        }
    }
    if (relation->aggregate != node->aggregate || relation->aggregate_column != column) {
        return loader_error(translator->loader, node->place,
                            "'%s' already has %s() in column %u, and can have only one aggregate",
                            relation->core.name, aggregate_name(relation->aggregate),
                            relation->aggregate_column + 1);
    }
    Node *operand = node_operand(node, 0);
    if (node->aggregate == AGGREGATE_COUNT) {
        operand = node_functor(&translator->arena, OP_ORD, node->place, operand, NULL);
        operand->is_generated = true;
    }
    head->operands.items[column] = operand;
    return true;
}

static void translate_rule(Translator *translator, ScopedItem source) {
    Clause clause;
    if (!resolve_rule(translator, source, &clause) ||
        is_substituted(translator, clause.head->index)) {
        return;
    }
    DeclaredRelation *relation = translator->schema->relations.items[clause.head->index];
    relation->is_subsumed |= clause.subsumer != NULL;
    bool is_collected = false;
    for (uint32_t i = 0; i < clause.head->operands.count; i++) {
        if (node_operand(clause.head, i)->kind == NODE_HEAD_AGGREGATE) {
            if (!take_head_aggregate(translator, clause.head, i)) {
                return;
            }
            is_collected = relation->aggregate > AGGREGATE_MAX;
        }
    }
    clause.head->index = is_collected      ? relation->collector
                         : clause.subsumer ? clause.head->index
                                           : relation->core.receiver;
    translate_clause(translator, &clause);
}

static Node *atom_of(Translator *translator, uint32_t relation, Node *const *operands) {
    const Relation *core = &translator->schema->relations.items[relation]->core;
    Node *atom = node_new(&translator->arena, NODE_ATOM, core->place);
    atom->index = relation;
    for (uint32_t i = 0; i < core->arity; i++) {
        node_add(&translator->arena, atom, operands[i]);
    }
    return atom;
}

static void add_rule(Translator *translator, Node *head, Node *first, Node *second) {
    Node *body = node_with(&translator->arena, NODE_AND, head->place, first, second);
    translate_clause(translator, &(Clause){.head = head, .body = body});
}

// An eqrel holds the paths along its links, which go both ways. Its own rules and facts make links.
static void add_equivalence_rules(Translator *translator, uint32_t index) {
    Relation *core = &translator->schema->relations.items[index]->core;
    const char *name = loader_join(translator->loader, "@",
                                   arena_format(&translator->arena, "%s{links}", core->name));
    uint32_t links = schema_add_relation(translator->schema, name, core->place,
                                         translator->schema->relations.items[index]->types, 2);
    core->receiver = links;
    translator->schema->relations.items[links]->core.is_input = core->is_input;
    Node *x = fresh_variable(translator, "x", core->place);
    Node *y = fresh_variable(translator, "y", core->place);
    Node *z = fresh_variable(translator, "z", core->place);
    Node *link = atom_of(translator, links, (Node *[MAX_ARITY]){x, y});
    add_rule(translator, atom_of(translator, links, (Node *[MAX_ARITY]){y, x}), link, NULL);
    add_rule(translator, atom_of(translator, index, (Node *[MAX_ARITY]){x, y}), link, NULL);
    add_rule(translator, atom_of(translator, index, (Node *[MAX_ARITY]){x, z}), link,
             atom_of(translator, index, (Node *[MAX_ARITY]){y, z}));
}

// relation(key, total) :- collector(key, _), total = sum value : collector(key, value).
static void add_total_rule(Translator *translator, uint32_t index) {
    Arena *arena = &translator->arena;
    const DeclaredRelation *relation = translator->schema->relations.items[index];
    Place place = relation->core.place;
    Node *operands[MAX_ARITY] = {0};
    for (uint32_t i = 0; i < relation->core.arity; i++) {
        operands[i] = fresh_variable(translator, relation->core.columns[i].name, place);
    }
    Node **value = &operands[relation->aggregate_column];
    Node *target = relation->aggregate == AGGREGATE_COUNT ? node_number(arena, "1", place) : *value;
    Node *total = node_with(arena, NODE_AGGREGATE, place, target,
                            atom_of(translator, relation->collector, operands));
    total->aggregate = relation->aggregate;
    *value = node_new(arena, NODE_WILDCARD, place);
    Node *group = atom_of(translator, relation->collector, operands);
    *value = total;
    add_rule(translator, atom_of(translator, relation->core.receiver, operands), group, NULL);
}

static void finish_relation(Translator *translator, uint32_t index) {
    DeclaredRelation *relation = translator->schema->relations.items[index];
    Relation *core = &relation->core;
    bool is_eqrel = relation->qualifiers & QUALIFIER_EQREL;
    bool has_best = relation->aggregate == AGGREGATE_MIN || relation->aggregate == AGGREGATE_MAX;
    bool has_choice = core->choice_key_count > 0;
    core->is_lazy = relation->qualifiers & QUALIFIER_LAZY;
    if (is_eqrel + core->is_lazy + has_choice + relation->is_subsumed + has_best > 1) {
        loader_error(translator->loader, core->place,
                     "only one of eqrel, lazy, choice-domain, subsumption and min or max in a head "
                     "is supported for a relation");
    }

    if (has_best) {
        core->best = relation->aggregate;
        core->best_column = relation->aggregate_column;
    } else if (relation->aggregate) {
        add_total_rule(translator, index);
    }
}

bool translate_rules(Schema *schema, const ScopedItems *items) {
    Loader *loader = schema->loader;
    Translator translator = {.loader = loader, .schema = schema};
    for (uint32_t i = 0; i < schema->relations.count; i++) {
        if (schema->relations.items[i]->qualifiers & QUALIFIER_EQREL) {
            add_equivalence_rules(&translator, i);
        }
    }
    vec_each (source, items) {
        if (source->item->kind == ITEM_RULE && !loader_gave_up(loader)) {
            translate_rule(&translator, *source);
            arena_free(&translator.arena);
            translator.expansion_steps = 0;
        }
    }
    for (uint32_t i = 0; i < schema->relations.count; i++) {
        finish_relation(&translator, i);
        translator.expansion_steps = 0;
    }
    loader->program->shows_ids |= loader->program->shows_symbol_ids && translator.makes_symbols;
    bool ok = loader->error_count == 0 && stratify(&translator);
    arena_free(&translator.arena);
    vec_free(&translator.rules);
    vec_free(&translator.counting_rules);
    return ok;
}
