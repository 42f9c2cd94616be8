// Declared relations.
#include "front/schema.h"

static void add_relation(Schema *schema, const char *name, Place place, const DeclaredType **types,
                         const Column *columns, uint32_t arity) {
    DeclaredRelation *relation = arena_new(&schema->loader->arena, DeclaredRelation);
    relation->core = (Relation){.name = arena_string(&schema->loader->program->storage, name),
                                .place = place,
                                .columns = columns,
                                .arity = arity};
    relation->core.receiver = (uint32_t)schema->relations.count;
    relation->types = types;
    vec_push(&schema->relations, relation);
    map_put(&schema->relation_names, name_key(name), schema->relations.count);
}

uint32_t schema_add_relation(Schema *schema, const char *name, Place place,
                             const DeclaredType *const *types, uint32_t arity) {
    Arena *storage = &schema->loader->program->storage;
    Column *columns = arena_array(storage, Column, arity);
    for (uint32_t i = 0; i < arity; i++) {
        columns[i] = (Column){arena_format(storage, "column%u", i + 1), types[i]->type};
    }
    add_relation(schema, name, place,
                 arena_copy(&schema->loader->arena, types, arity, sizeof *types), columns, arity);
    return (uint32_t)schema->relations.count - 1;
}

static uint64_t key_columns(Loader *loader, const NodeList *fields, const Node *key) {
    uint64_t columns = 0;
    vec_each (name, &key->operands) {
        Suggestion suggestion = {.written = (*name)->text};
        uint32_t column = 0;
        for (; column < fields->count && fields->items[column]->text != (*name)->text; column++) {
            suggestion_consider(&suggestion, fields->items[column]->text);
        }
        if (column < fields->count) {
            columns |= UINT64_C(1) << column;
        } else {
            loader_error(loader, (*name)->place, "the relation has no column '%s'%s", (*name)->text,
                         suggestion_text(&loader->arena, &suggestion));
        }
    }
    return columns;
}

static void apply_qualifiers(Loader *loader, DeclaredRelation *relation, const Item *item) {
    relation->qualifiers = item->qualifiers;
    if (item->qualifiers & QUALIFIER_NO_INLINE) {
        relation->qualifiers &= ~(unsigned)QUALIFIER_INLINE;
    }
    uint64_t *keys = arena_array(&loader->program->storage, uint64_t, item->keys.count);
    for (uint32_t i = 0; i < item->keys.count; i++) {
        keys[i] = key_columns(loader, &item->parts, item->keys.items[i]);
    }
    relation->core.choice_keys = item->keys.count ? keys : NULL;
    relation->core.choice_key_count = item->keys.count;
    if (!(item->qualifiers & QUALIFIER_EQREL)) {
        return;
    }
    if (relation->core.arity != 2 || relation->types[0] != relation->types[1]) {
        loader_error(loader, item->name->place, "an eqrel needs two columns of the same type");
    } else if (item->keys.count > 0) {
        loader_error(loader, item->name->place, "an eqrel with a choice-domain is not supported");
    }
}

static void declare_relation(Schema *schema, ScopedItem source) {
    Loader *loader = schema->loader;
    const Item *item = source.item;
    const char *name = loader_join(loader, source.scope->prefix, item->name->text);
    uint64_t first = map_get(&schema->relation_names, name_key(name), 0);
    if (first) {
        loader_redefinition(loader, item->name->place, name,
                            schema->relations.items[first - 1]->core.place);
        return;
    }
    const DeclaredType **types = schema_field_types(schema, source.scope, &item->parts);
    Arena *storage = &loader->program->storage;
    Column *columns = arena_array(storage, Column, item->parts.count);
    for (uint32_t i = 0; i < item->parts.count; i++) {
        columns[i] = (Column){arena_string(storage, item->parts.items[i]->text), types[i]->type};
    }
    add_relation(schema, name, item->name->place, types, columns, item->parts.count);
    apply_qualifiers(loader, vec_last(&schema->relations), item);
}

bool schema_declare_relations(Schema *schema, const ScopedItems *items) {
    Loader *loader = schema->loader;
    vec_each (source, items) {
        if (source->item->kind == ITEM_RELATION) {
            declare_relation(schema, *source);
        }
    }
    vec_each (source, items) {
        if (source->item->kind != ITEM_RULE) {
            continue;
        }
        uint64_t number =
            scope_find(loader, source->scope, &schema->relation_names, source->item->name->text);
        if (number && schema->relations.items[number - 1]->qualifiers & QUALIFIER_INLINE) {
            vec_push(&schema->relations.items[number - 1]->rules, *source);
        }
    }
    return loader->error_count == 0;
}

bool schema_find_relation(Schema *schema, const Scope *scope, const Node *name,
                          uint32_t *relation) {
    uint64_t number = scope_find(schema->loader, scope, &schema->relation_names, name->text);
    if (number) {
        *relation = (uint32_t)number - 1;
        return true;
    }
    Suggestion suggestion = {.written = name->text};
    vec_each (other, &schema->relations) {
        if (*(*other)->core.name != '@') {
            scope_suggest(scope, (*other)->core.name, &suggestion);
        }
    }
    return loader_error(schema->loader, name->place, "relation '%s' is not declared%s", name->text,
                        suggestion_text(&schema->loader->arena, &suggestion));
}

void schema_free(Schema *schema) {
    vec_each (relation, &schema->relations) {
        vec_free(&(*relation)->rules);
        vec_free(&(*relation)->facts);
    }
    vec_free(&schema->types);
    vec_free(&schema->branches);
    vec_free(&schema->relations);
    vec_free(&schema->transfers);
    map_free(&schema->type_names);
    map_free(&schema->branch_names);
    map_free(&schema->relation_names);
}
