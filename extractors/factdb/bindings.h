// Decides which definitions the program consists of, and what each unit's symbols stand for.
#ifndef FLOWLOG_FACTDB_BINDINGS_H
#define FLOWLOG_FACTDB_BINDINGS_H

#include "factdb/extract.h"

// A definition that is part of the program.
typedef struct Variant {
    const char *name; // the entity's name in the facts
    size_t unit;      // the first that has it
    const UnitDefinition *definition;
} Variant;

typedef struct Binding {
    IrStrength strength;
    VEC(Variant) variants;
} Binding;

typedef struct Bindings {
    const Extraction *extraction;
    Interner ids;
    VEC(Binding) symbols; // by id
    Map own_variants;     // (unit, id) to the index of the variant that the unit holds
    bool any_ambiguous;
    Arena arena;
} Bindings;

void bindings_build(Bindings *bindings, const Extraction *extraction);

// What the unit's definition is in the program, or NULL if a stronger one replaces it.
const Variant *bindings_variant(const Bindings *bindings, size_t unit,
                                const UnitDefinition *definition);

// Appends the names of the entities that the unit means by `id`. Returns whether another unit
// could mean others.
bool bindings_resolve(const Bindings *bindings, size_t unit, const char *id, StringVec *names);

void bindings_free(Bindings *bindings);

#endif
