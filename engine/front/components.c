#include "front/components.h"

#include <string.h>

typedef struct Instantiation {
    Loader *loader;
    ScopedItems *items;
    size_t work;
    unsigned depth;
    bool is_too_large;
} Instantiation;

// The components whose .override directives apply to what is being inherited, most derived last.
typedef struct Heir {
    const Item *component;
    const struct Heir *heir;
} Heir;

const char *scope_substitute(const Scope *scope, const char *name) {
    for (; scope->outer; scope = scope->outer) {
        const NodeList *parameters = &scope->component->name->operands;
        for (uint32_t i = 0; i < parameters->count; i++) {
            if (parameters->items[i]->text == name) {
                return scope->arguments[i];
            }
        }
    }
    return name;
}

uint64_t scope_find(Loader *loader, const Scope *scope, const Map *names, const char *name) {
    for (; scope->outer; scope = scope->outer) {
        uint64_t found = map_get(names, name_key(loader_join(loader, scope->prefix, name)), 0);
        if (found) {
            return found;
        }
    }
    return map_get(names, name_key(name), 0);
}

void scope_suggest(const Scope *scope, const char *full_name, Suggestion *suggestion) {
    while (!starts_with(full_name, scope->prefix)) {
        scope = scope->outer;
    }
    suggestion_consider(suggestion, full_name + strlen(scope->prefix));
}

static const Item *find_member(const Item *component, ItemKind kind, const char *name) {
    const Item *member = component->members;
    while (member && (member->kind != kind || member->name->text != name)) {
        member = member->next;
    }
    return member;
}

// Looks among the members of `from` and of its bases, then in the components around it.
static const Item *find_component(Instantiation *state, const Item *from, const char *name,
                                  unsigned depth) {
    for (; from && depth < MAX_COMPONENT_DEPTH && state->work++ < MAX_INSTANCE_ITEMS;
         from = from->parent) {
        const Item *found = find_member(from, ITEM_COMPONENT, name);
        vec_each (reference, &from->parts) {
            const Item *base =
                found ? NULL : find_component(state, from->parent, (*reference)->text, depth + 1);
            found = base ? find_member(base, ITEM_COMPONENT, name) : found;
        }
        if (found) {
            return found;
        }
    }
    return NULL;
}

static const Item *resolve_component(Instantiation *state, const Scope *scope,
                                     const Node *reference) {
    Suggestion suggestion = {.written = scope_substitute(scope, reference->text)};
    for (const Scope *from = scope; from; from = from->outer) {
        const Item *found = find_component(state, from->component, suggestion.written, 0);
        if (found) {
            return found;
        }
        for (const Item *member = from->component->members; member; member = member->next) {
            if (member->kind == ITEM_COMPONENT) {
                suggestion_consider(&suggestion, member->name->text);
            }
        }
    }
    loader_error(state->loader, reference->place, "there is no component '%s'%s",
                 suggestion.written, suggestion_text(&state->loader->arena, &suggestion));
    return NULL;
}

static void add_members(Instantiation *state, const Scope *scope, const Heir *heir);

// Adds the component that `reference` names in `user`, under the prefix and outer scope of `like`.
static void add_component(Instantiation *state, const Scope *user, const Node *reference,
                          Scope like, const Heir *heir) {
    Loader *loader = state->loader;
    if (!state->is_too_large &&
        (state->depth == MAX_COMPONENT_DEPTH || state->work > MAX_INSTANCE_ITEMS)) {
        state->is_too_large = true;
        loader_error(loader, reference->place,
                     "components nest more than %d deep or have more than %d members in all; does "
                     "'%s' contain itself?",
                     MAX_COMPONENT_DEPTH, MAX_INSTANCE_ITEMS, reference->text);
    }
    like.component = state->is_too_large ? NULL : resolve_component(state, user, reference);
    if (!like.component) {
        return;
    }
    uint32_t count = like.component->name->operands.count;
    if (reference->operands.count != count) {
        loader_error(loader, reference->place, "component '%s' takes %u argument%s, not %u",
                     like.component->name->text, count, plural(count), reference->operands.count);
        return;
    }
    like.arguments = arena_array(&loader->arena, const char *, count);
    for (uint32_t i = 0; i < count; i++) {
        like.arguments[i] = scope_substitute(user, node_operand(reference, i)->text);
    }
    state->depth++;
    add_members(state, arena_copy(&loader->arena, &like, 1, sizeof like), heir);
    state->depth--;
}

// The items from `first_inherited` on came from the scope's bases.
static void check_override(Instantiation *state, const Scope *scope, const Node *name,
                           size_t first_inherited) {
    // A base that is a parameter cannot know what will be overridden.
    bool has_open_base = false;
    vec_each (base, &scope->component->parts) {
        has_open_base |= scope_substitute(scope, (*base)->text) != (*base)->text;
    }
    for (size_t i = first_inherited; i < state->items->count; i++) {
        ScopedItem inherited = state->items->items[i];
        if (inherited.item->kind == ITEM_RELATION && inherited.item->name->text == name->text &&
            inherited.scope->prefix == scope->prefix && inherited.scope != scope) {
            if (!(inherited.item->qualifiers & QUALIFIER_OVERRIDABLE) && !has_open_base) {
                loader_error(state->loader, name->place, "'%s' is not declared overridable",
                             name->text);
            }
            return;
        }
    }
    loader_error(state->loader, name->place, "no relation '%s' is inherited here", name->text);
}

static bool is_overridden(const Item *rule, const Heir *heir) {
    while (heir && !find_member(heir->component, ITEM_OVERRIDE, rule->name->text)) {
        heir = heir->heir;
    }
    return heir != NULL;
}

static void add_members(Instantiation *state, const Scope *scope, const Heir *heir) {
    size_t first_inherited = state->items->count;
    vec_each (base, &scope->component->parts) {
        add_component(state, scope, *base, *scope, &(Heir){scope->component, heir});
    }
    for (const Item *item = scope->component->members; item; item = item->next) {
        state->work += scope->outer != NULL;
        if (item->kind == ITEM_INSTANCE) {
            const char *prefix =
                arena_format(&state->loader->arena, "%s%s.", scope->prefix, item->name->text);
            add_component(state, scope, item->parts.items[0],
                          (Scope){.prefix = prefix, .outer = scope}, NULL);
        } else if (item->kind == ITEM_OVERRIDE) {
            check_override(state, scope, item->name, first_inherited);
        } else if (item->kind != ITEM_COMPONENT &&
                   (item->kind != ITEM_RULE || !is_overridden(item, heir))) {
            vec_push(state->items, (ScopedItem){item, scope});
        }
    }
}

// Types, relations, components and instances share the names of the component that holds them.
static void check_names(Loader *loader, const Item *component) {
    VEC(Place) places = {0};
    Map numbers = {0};
    for (const Item *item = component->members; item; item = item->next) {
        if (item->kind == ITEM_RULE || item->kind == ITEM_TRANSFER || item->kind == ITEM_OVERRIDE) {
            continue;
        }
        uint64_t key = name_key(item->name->text);
        uint64_t *number = map_slot(&numbers, key);
        vec_push(&places, item->name->place);
        if (*number) {
            loader_redefinition(loader, item->name->place, item->name->text,
                                places.items[*number - 1]);
        } else {
            *number = places.count;
        }
        if (item->kind == ITEM_COMPONENT) {
            check_names(loader, item);
        }
    }
    vec_free(&places);
    map_free(&numbers);
}

bool instantiate_components(Loader *loader, const Item *program, ScopedItems *items) {
    check_names(loader, program);
    if (loader->error_count == 0) {
        Scope *whole = arena_new(&loader->arena, Scope);
        *whole = (Scope){.prefix = "", .component = program};
        add_members(&(Instantiation){.loader = loader, .items = items}, whole, NULL);
    }
    return loader->error_count == 0;
}
