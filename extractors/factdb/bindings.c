#include "factdb/bindings.h"

#include <inttypes.h>
#include <string.h>

// Aliases of aliases are rare, and units that disagree could make a ring of them.
enum {
    LONGEST_ALIAS_CHAIN = 8
};

static const char *string_of(const Bindings *bindings, size_t unit, uint32_t index) {
    return bindings->extraction->units.items[unit].file.strings.items[index];
}

static uint32_t find_id(const Bindings *bindings, const char *id) {
    return interner_find(&bindings->ids, id, strlen(id));
}

static size_t find_variant(const Binding *binding, const UnitDefinition *definition) {
    size_t index = 0;
    while (index < binding->variants.count &&
           !XXH128_isEqual(binding->variants.items[index].definition->hash, definition->hash)) {
        index++;
    }
    return index;
}

static bool is_ambiguous(const Binding *binding) {
    return binding->variants.count > 1 && binding->strength != IR_DECLARED &&
           binding->strength != IR_TENTATIVE;
}

static void add_definition(Bindings *bindings, size_t unit, const UnitDefinition *definition) {
    uint32_t id = interner_add_string(&bindings->ids, string_of(bindings, unit, definition->id));
    vec_resize(&bindings->symbols, interner_count(&bindings->ids));
    Binding *binding = &bindings->symbols.items[id];
    if (definition->strength > binding->strength) {
        binding->strength = definition->strength;
        binding->variants.count = 0;
    }
    if (definition->strength == binding->strength &&
        find_variant(binding, definition) == binding->variants.count) {
        vec_push(&binding->variants,
                 (Variant){interner_text(&bindings->ids, id), unit, definition});
    }
}

static const char *file_of(const Bindings *bindings, const Variant *variant) {
    return string_of(bindings, variant->unit, variant->definition->file);
}

// A variant is named for its file, or by its hash if one file gives several.
static void name_variants(Bindings *bindings, Binding *binding) {
    vec_each (variant, &binding->variants) {
        const char *file = file_of(bindings, variant);
        size_t in_file = 0;
        vec_each (other, &binding->variants) {
            in_file += strcmp(file_of(bindings, other), file) == 0;
        }
        variant->name = in_file == 1
                            ? arena_format(&bindings->arena, "%s:%s", file, variant->name)
                            : arena_format(&bindings->arena, "%s~%08" PRIx64, variant->name,
                                           variant->definition->hash.low64 >> 32);
    }
}

static void note_own_variants(Bindings *bindings, size_t unit) {
    vec_each (definition, &bindings->extraction->units.items[unit].file.definitions) {
        uint32_t id = find_id(bindings, string_of(bindings, unit, definition->id));
        const Binding *binding = &bindings->symbols.items[id];
        if (is_ambiguous(binding) && definition->strength == binding->strength) {
            map_put(&bindings->own_variants, map_pair((uint32_t)unit, id),
                    find_variant(binding, definition));
        }
    }
}

void bindings_build(Bindings *bindings, const Extraction *extraction) {
    *bindings = (Bindings){.extraction = extraction};
    for (size_t unit = 0; unit < extraction->units.count; unit++) {
        vec_each (definition, &extraction->units.items[unit].file.definitions) {
            add_definition(bindings, unit, definition);
        }
    }
    vec_each (binding, &bindings->symbols) {
        if (is_ambiguous(binding)) {
            name_variants(bindings, binding);
            bindings->any_ambiguous = true;
        }
    }
    for (size_t unit = 0; bindings->any_ambiguous && unit < extraction->units.count; unit++) {
        note_own_variants(bindings, unit);
    }
}

const Variant *bindings_variant(const Bindings *bindings, size_t unit,
                                const UnitDefinition *definition) {
    uint32_t id = find_id(bindings, string_of(bindings, unit, definition->id));
    const Binding *binding = &bindings->symbols.items[id];
    return definition->strength == binding->strength
               ? &binding->variants.items[find_variant(binding, definition)]
               : NULL;
}

static bool resolve(const Bindings *bindings, size_t unit, const char *id, StringVec *names,
                    int aliases_allowed) {
    uint32_t index = find_id(bindings, id);
    if (index == INTERNER_MISSING) {
        vec_push(names, id);
        return false;
    }
    const Binding *binding = &bindings->symbols.items[index];
    const uint64_t *own = map_find(&bindings->own_variants, map_pair((uint32_t)unit, index));
    size_t first = own ? *own : 0;
    size_t count = is_ambiguous(binding) && !own ? binding->variants.count : 1;
    for (const Variant *variant = binding->variants.items + first; count--; variant++) {
        const UnitDefinition *definition = variant->definition;
        if (definition->alias_of != definition->id && aliases_allowed > 0) {
            resolve(bindings, variant->unit,
                    string_of(bindings, variant->unit, definition->alias_of), names,
                    aliases_allowed - 1);
        } else {
            vec_push(names, variant->name);
        }
    }
    return is_ambiguous(binding);
}

bool bindings_resolve(const Bindings *bindings, size_t unit, const char *id, StringVec *names) {
    return resolve(bindings, unit, id, names, LONGEST_ALIAS_CHAIN);
}

void bindings_free(Bindings *bindings) {
    vec_each (binding, &bindings->symbols) {
        vec_free(&binding->variants);
    }
    vec_free(&bindings->symbols);
    interner_free(&bindings->ids);
    map_free(&bindings->own_variants);
    arena_free(&bindings->arena);
}
