// Decides which definitions a program consists of, and what each unit's symbols stand for.
#ifndef FLOWLOG_FACTDB_BINDINGS_H
#define FLOWLOG_FACTDB_BINDINGS_H

#include "factdb/outline.h"

// A definition that is part of the program.
typedef struct Variant {
    const char *name; // the entity's name in the facts
    uint32_t unit;    // the first that has it
    const OutlineDefinition *definition;
    struct Variant *next;
} Variant;

typedef struct Binding {
    IrStrength strength;
    Variant *variants; // in the order of their units; NULL if no unit has the id
} Binding;

// A definition with a meaning for its symbols, which together settle its facts. An inline function
// is one piece however many units have it, unless its symbols mean different things in them.
typedef struct Piece {
    uint64_t key; // equal for pieces with equal facts, in any program
    const char *name;
    uint32_t unit;     // the first that has it
    uint32_t position; // among that unit's definitions
    bool has_body;
} Piece;

typedef VEC(Piece) Pieces;

typedef struct Bindings {
    const Outline *outline; // which must not grow meanwhile
    Binding *symbols;       // by id
    Map own_variants;       // (unit, id) to the variant that the unit holds
    Pieces pieces;          // in the order of their units
    Map piece_keys;
    Arena arena;
} Bindings;

// The program is these units of the outline.
void bindings_build(Bindings *bindings, const Outline *outline, const U32Vec *units);

// Appends the names of the entities that the unit means by `id`.
void bindings_resolve(const Bindings *bindings, uint32_t unit, const char *id, StringVec *names);

void bindings_free(Bindings *bindings);

#endif
