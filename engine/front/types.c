// Declared types, and their order as subtypes.
#include "front/schema.h"

static DeclaredType *add_type(Schema *schema, const char *name, ScopedItem source) {
    DeclaredType *type = arena_new(&schema->loader->arena, DeclaredType);
    *type = (DeclaredType){.name = name, .source = source, .index = (uint32_t)schema->types.count};
    vec_push(&schema->types, type);
    map_put(&schema->type_names, name_key(name), schema->types.count);
    return type;
}

static void add_builtin_types(Schema *schema) {
    Loader *loader = schema->loader;
    for (TypeKind kind = TYPE_SYMBOL; kind <= TYPE_FLOAT; kind++) {
        DeclaredType *type =
            add_type(schema, loader_string(loader, type_kind_name(kind)), (ScopedItem){0});
        type->meaning = type;
        type->type = type_primitive(kind);
    }
    map_put(&schema->type_names, name_key(loader_string(loader, "string")), TYPE_SYMBOL + 1);
    map_put(&schema->type_names, name_key(loader_string(loader, "int32")), TYPE_NUMBER + 1);
    map_put(&schema->type_names, name_key(loader_string(loader, "int16")), TYPE_NUMBER + 1);
}

static void add_declared_type(Schema *schema, ScopedItem source) {
    Loader *loader = schema->loader;
    const Node *written = source.item->name;
    const char *name =
        loader_join(loader, source.scope->prefix, scope_substitute(source.scope, written->text));
    uint64_t number = map_get(&schema->type_names, name_key(name), 0);
    const DeclaredType *first = number ? schema->types.items[number - 1] : NULL;
    // A program may give `string`, `int32` and `int16` a meaning of its own.
    if (first && first->source.item) {
        loader_redefinition(loader, written->place, name, first->source.item->name->place);
    } else if (first && first->name == name) {
        loader_error(loader, written->place, "'%s' is a built-in type", name);
    } else if (schema->types.count >= MAX_TYPES) {
        loader_error(loader, written->place, "the program has more than %d types", MAX_TYPES);
    } else {
        add_type(schema, name, source);
    }
}

static void define(Schema *schema, DeclaredType *type);

DeclaredType *schema_find_type(Schema *schema, const Scope *scope, const Node *name) {
    Loader *loader = schema->loader;
    Suggestion suggestion = {.written = scope_substitute(scope, name->text)};
    uint64_t number = scope_find(loader, scope, &schema->type_names, suggestion.written);
    if (!number) {
        vec_each (type, &schema->types) {
            scope_suggest(scope, (*type)->name, &suggestion);
        }
        loader_error(loader, name->place, "there is no type '%s'%s", suggestion.written,
                     suggestion_text(&loader->arena, &suggestion));
        return NULL;
    }
    DeclaredType *type = schema->types.items[number - 1];
    schema->is_flowlog_dialect |= !type->source.item && type->name != suggestion.written;
    if (type->progress == PROGRESS_STARTED) {
        loader_error(loader, name->place, "type '%s' is defined in terms of itself", type->name);
        return NULL;
    }
    define(schema, type);
    return type->meaning;
}

static bool is_union(const DeclaredType *type) {
    return type->source.item && type->source.item->kind == ITEM_UNION;
}

static DeclaredType *define_subtype(Schema *schema, DeclaredType *type) {
    const Node *name = type->source.item->parts.items[0];
    type->base = schema_find_type(schema, type->source.scope, name);
    if (!type->base) {
        return NULL;
    }
    if (type_has_fields(type->base->type) || is_union(type->base)) {
        loader_error(schema->loader, name->place, "'%s' %s, so it cannot have subtypes", name->text,
                     is_union(type->base) ? "is a union" : "has fields");
        return NULL;
    }
    type->type = type->base->type;
    return type;
}

static DeclaredType *define_union(Schema *schema, DeclaredType *type) {
    const NodeList *names = &type->source.item->parts;
    vec_each (name, names) {
        DeclaredType *member = schema_find_type(schema, type->source.scope, *name);
        if (!member || names->count == 1) {
            return member;
        }
        if (type_has_fields(member->type)) {
            loader_error(schema->loader, (*name)->place,
                         "'%s' has fields, so it cannot be in a union", member->name);
            return NULL;
        }
        if (type->type && type->type != member->type) {
            loader_error(schema->loader, (*name)->place, "union '%s' mixes %s with %s", type->name,
                         type_kind_name(type->type->kind), type_kind_name(member->type->kind));
            return NULL;
        }
        type->type = member->type;
    }
    return type;
}

// The types of the fields come later, since they may be this one.
static DeclaredType *define_fielded(Schema *schema, DeclaredType *declared) {
    Loader *loader = schema->loader;
    const Item *item = declared->source.item;
    bool is_variant = item->kind == ITEM_VARIANT;
    Arena *storage = &loader->program->storage;
    Type *type = arena_new(storage, Type);
    Branch *branches = arena_array(storage, Branch, item->parts.count);
    *type = (Type){is_variant ? TYPE_VARIANT : TYPE_RECORD, branches, item->parts.count, 0, 0};
    declared->branches = arena_array(&loader->arena, DeclaredBranch, item->parts.count);
    for (uint32_t i = 0; i < item->parts.count; i++) {
        const Node *written = item->parts.items[i];
        uint32_t count = written->operands.count;
        const char *name = loader_join(loader, declared->source.scope->prefix, written->text);
        branches[i] =
            (Branch){arena_string(storage, name), arena_array(storage, const Type *, count), count};
        declared->branches[i] = (DeclaredBranch){name, written->place, declared, i, NULL, count};
        type->width = count + is_variant > type->width ? count + is_variant : type->width;
        uint64_t first = is_variant ? map_get(&schema->branch_names, name_key(name), 0) : 0;
        if (first) {
            loader_redefinition(loader, written->place, name,
                                schema->branches.items[first - 1]->place);
        } else if (is_variant) {
            vec_push(&schema->branches, &declared->branches[i]);
            map_put(&schema->branch_names, name_key(name), schema->branches.count);
        }
    }
    values_add_table(loader->values, type);
    declared->type = type;
    return declared;
}

static void define(Schema *schema, DeclaredType *type) {
    if (type->source.item && type->progress == PROGRESS_NOT_STARTED) {
        ItemKind kind = type->source.item->kind;
        type->progress = PROGRESS_STARTED;
        type->meaning = kind == ITEM_SUBTYPE ? define_subtype(schema, type)
                        : kind == ITEM_UNION ? define_union(schema, type)
                                             : define_fielded(schema, type);
        type->progress = PROGRESS_DONE;
    }
}

const DeclaredType **schema_field_types(Schema *schema, const Scope *scope,
                                        const NodeList *fields) {
    const DeclaredType **types =
        arena_array(&schema->loader->arena, const DeclaredType *, fields->count);
    for (uint32_t i = 0; i < fields->count; i++) {
        const Node *field = fields->items[i];
        types[i] = schema_find_type(schema, scope, node_operand(field, 0));
        types[i] = types[i] ? types[i] : schema->types.items[TYPE_NUMBER];
        for (uint32_t j = 0; j < i; j++) {
            if (fields->items[j]->text == field->text) {
                loader_error(schema->loader, field->place, "two columns are named '%s'",
                             field->text);
            }
        }
    }
    return types;
}

static void define_fields(Schema *schema, DeclaredType *type) {
    for (uint32_t i = 0; i < type->type->branch_count; i++) {
        DeclaredBranch *branch = &type->branches[i];
        branch->fields = schema_field_types(schema, type->source.scope,
                                            &type->source.item->parts.items[i]->operands);
        for (uint32_t field = 0; field < branch->field_count; field++) {
            type->type->branches[i].fields[field] = branch->fields[field]->type;
        }
    }
}

static void gather_union(Schema *schema, DeclaredType *type) {
    if (type->members) {
        return;
    }
    type->members = arena_array(&schema->loader->arena, uint64_t, schema->member_words);
    vec_each (name, &type->source.item->parts) {
        DeclaredType *member = schema_find_type(schema, type->source.scope, *name);
        gather_union(schema, member);
        for (size_t word = 0; word < schema->member_words; word++) {
            type->members[word] |= member->members[word];
        }
    }
}

static void gather_members(Schema *schema) {
    schema->member_words = (schema->types.count + 63) / 64;
    vec_each (type, &schema->types) {
        for (DeclaredType *above = is_union(*type) ? NULL : *type; above; above = above->base) {
            if (!above->members) {
                above->members =
                    arena_array(&schema->loader->arena, uint64_t, schema->member_words);
            }
            above->members[(*type)->index / 64] |= UINT64_C(1) << (*type)->index % 64;
        }
    }
    vec_each (type, &schema->types) {
        gather_union(schema, *type);
    }
}

bool schema_declare_types(Schema *schema, const ScopedItems *items) {
    add_builtin_types(schema);
    vec_each (source, items) {
        if (source->item->kind <= ITEM_VARIANT) {
            add_declared_type(schema, *source);
        }
    }
    vec_each (type, &schema->types) {
        define(schema, *type);
    }
    vec_each (type, &schema->types) {
        if ((*type)->branches) {
            define_fields(schema, *type);
        }
    }
    if (schema->loader->error_count > 0) {
        return false;
    }
    gather_members(schema);
    return true;
}

const DeclaredBranch *schema_find_branch(Schema *schema, const Scope *scope, const Node *name) {
    uint64_t number = scope_find(schema->loader, scope, &schema->branch_names, name->text);
    if (number) {
        return schema->branches.items[number - 1];
    }
    Suggestion suggestion = {.written = name->text};
    vec_each (branch, &schema->branches) {
        scope_suggest(scope, (*branch)->name, &suggestion);
    }
    loader_error(schema->loader, name->place, "no type has a branch '%s'%s", name->text,
                 suggestion_text(&schema->loader->arena, &suggestion));
    return NULL;
}
