#include "factdb/bindings.h"

#include "factdb/hashing.h"

// Aliases of aliases are rare, and units that disagree could make a ring of them.
enum {
    LONGEST_ALIAS_CHAIN = 8
};

// Where the definition's variant is in the list, or where it would be added.
static Variant **find_variant(Binding *binding, const OutlineDefinition *definition) {
    Variant **link = &binding->variants;
    while (*link && !XXH128_isEqual((*link)->definition->hash, definition->hash)) {
        link = &(*link)->next;
    }
    return link;
}

static bool is_ambiguous(const Binding *binding) {
    return binding->strength != IR_DECLARED && binding->strength != IR_TENTATIVE &&
           binding->variants->next;
}

static bool is_alias(const Variant *variant) {
    return variant->definition->alias_of != variant->definition->id;
}

static void add_definition(Bindings *bindings, uint32_t unit, const OutlineDefinition *definition) {
    Binding *binding = &bindings->symbols[definition->id];
    if (definition->strength > binding->strength) {
        *binding = (Binding){.strength = definition->strength};
    }
    Variant **link = find_variant(binding, definition);
    if (definition->strength == binding->strength && !*link) {
        *link = arena_new(&bindings->arena, Variant);
        **link =
            (Variant){outline_string(bindings->outline, definition->id), unit, definition, NULL};
    }
}

// A variant is named for its file, and numbered if one file gives several. An edit of its code then
// leaves it its name.
static void name_variants(Bindings *bindings, const Binding *binding) {
    Map in_file = {0};
    for (Variant *variant = binding->variants; variant; variant = variant->next) {
        const char *file = outline_string(bindings->outline, variant->definition->file);
        uint64_t count = ++*map_slot(&in_file, variant->definition->file);
        if (!starts_with(variant->name, file) || variant->name[strlen(file)] != ':') {
            variant->name = arena_format(&bindings->arena, "%s:%s", file, variant->name);
        }
        if (count > 1) {
            variant->name = arena_format(&bindings->arena, "%s~%" PRIu64, variant->name, count);
        }
    }
    map_free(&in_file);
}

static void note_own_variant(Bindings *bindings, uint32_t unit,
                             const OutlineDefinition *definition) {
    Binding *binding = &bindings->symbols[definition->id];
    if (is_ambiguous(binding) && definition->strength == binding->strength) {
        map_put(&bindings->own_variants, map_pair(unit, definition->id),
                (uintptr_t)*find_variant(binding, definition));
    }
}

static void resolve(const Bindings *bindings, uint32_t unit, uint32_t id, StringVec *names,
                    int aliases_allowed) {
    const Binding *binding = &bindings->symbols[id];
    if (!binding->variants) {
        vec_push(names, outline_string(bindings->outline, id));
        return;
    }
    const Variant *own = map_get_pointer(&bindings->own_variants, map_pair(unit, id));
    bool means_all = !own && is_ambiguous(binding);
    for (const Variant *variant = own ? own : binding->variants; variant;
         variant = means_all ? variant->next : NULL) {
        if (is_alias(variant) && aliases_allowed > 0) {
            resolve(bindings, variant->unit, variant->definition->alias_of, names,
                    aliases_allowed - 1);
        } else {
            vec_push(names, variant->name);
        }
    }
}

void bindings_resolve(const Bindings *bindings, uint32_t unit, const char *id, StringVec *names) {
    uint32_t index = interner_find(&bindings->outline->strings, id, strlen(id));
    if (index == INTERNER_MISSING) {
        vec_push(names, id);
    } else {
        resolve(bindings, unit, index, names, LONGEST_ALIAS_CHAIN);
    }
}

// Stands for the meanings of the symbols that mean other than their ids. Zero if there are none.
static uint64_t meanings_key(const Bindings *bindings, uint32_t unit,
                             const OutlineDefinition *definition) {
    uint64_t key = 0;
    StringVec names = {0};
    for (uint32_t i = 0; i < definition->reference_count; i++) {
        uint32_t id = bindings->outline->references.items[definition->first_reference + i];
        const Binding *binding = &bindings->symbols[id];
        if (binding->variants && (is_ambiguous(binding) || is_alias(binding->variants))) {
            names.count = 0;
            resolve(bindings, unit, id, &names, LONGEST_ALIAS_CHAIN);
            vec_each (name, &names) {
                key = key_of_pair(key + i, key_of_string(*name));
            }
        }
    }
    vec_free(&names);
    return key;
}

// `is_settled` marks the definitions that can give no other piece in another unit.
static void add_pieces(Bindings *bindings, uint32_t unit, bool *is_settled) {
    const U32Vec *members = &bindings->outline->units.items[unit].definitions;
    for (uint32_t position = 0; position < members->count; position++) {
        uint32_t index = members->items[position];
        if (is_settled[index]) {
            continue;
        }
        const OutlineDefinition *definition = &bindings->outline->definitions.items[index];
        Binding *binding = &bindings->symbols[definition->id];
        bool counts = definition->strength == binding->strength;
        uint64_t meanings = counts ? meanings_key(bindings, unit, definition) : 0;
        is_settled[index] = meanings == 0;
        if (counts) {
            const char *name = (*find_variant(binding, definition))->name;
            uint64_t parts[] = {definition->hash.low64, definition->hash.high64,
                                key_of_string(name), meanings};
            uint64_t key = key_of_bytes(parts, sizeof parts);
            if (map_add(&bindings->piece_keys, key)) {
                vec_push(&bindings->pieces,
                         (Piece){key, name, unit, position, definition->has_body});
            }
        }
    }
}

typedef void DefinitionVisitor(Bindings *bindings, uint32_t unit,
                               const OutlineDefinition *definition);

static void visit_definitions(Bindings *bindings, const U32Vec *units, DefinitionVisitor *visit) {
    vec_each (unit, units) {
        vec_each (index, &bindings->outline->units.items[*unit].definitions) {
            visit(bindings, *unit, &bindings->outline->definitions.items[*index]);
        }
    }
}

void bindings_build(Bindings *bindings, const Outline *outline, const U32Vec *units) {
    size_t id_count = interner_count(&outline->strings);
    *bindings = (Bindings){.outline = outline, .symbols = mem_zalloc(id_count, sizeof(Binding))};
    visit_definitions(bindings, units, add_definition);
    for (const Binding *binding = bindings->symbols; id_count-- > 0; binding++) {
        if (is_ambiguous(binding)) {
            name_variants(bindings, binding);
        }
    }
    visit_definitions(bindings, units, note_own_variant);
    bool *is_settled = mem_zalloc(outline->definitions.count, sizeof *is_settled);
    vec_each (unit, units) {
        add_pieces(bindings, *unit, is_settled);
    }
    mem_free(is_settled);
}

void bindings_free(Bindings *bindings) {
    mem_free(bindings->symbols);
    map_free(&bindings->own_variants);
    vec_free(&bindings->pieces);
    map_free(&bindings->piece_keys);
    arena_free(&bindings->arena);
}
