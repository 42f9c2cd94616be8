// What the linker knows of units without opening their files: the definitions that each has, and
// the symbols that those refer to. A definition that many units have is held once.
#ifndef FLOWLOG_FACTDB_OUTLINE_H
#define FLOWLOG_FACTDB_OUTLINE_H

#include "factdb/unit_file.h"

typedef struct OutlineDefinition {
    uint32_t id; // these three are indexes into the outline's strings
    uint32_t file;
    uint32_t alias_of; // `id` again if it is no alias
    IrStrength strength;
    bool has_body; // or may have one
    XXH128_hash_t hash;
    uint32_t first_reference;
    uint32_t reference_count;
} OutlineDefinition;

typedef struct OutlineUnit {
    const char *name;   // of its file
    U32Vec definitions; // in the file's order
} OutlineUnit;

// A zeroed Outline is empty.
typedef struct Outline {
    Interner strings;
    VEC(OutlineDefinition) definitions;
    Map definition_for_key;
    U32Vec references; // ids
    VEC(OutlineUnit) units;
    Arena arena;
} Outline;

static inline const char *outline_string(const Outline *outline, uint32_t index) {
    return interner_text(&outline->strings, index);
}

// Returns the new unit's index.
uint32_t outline_add_unit(Outline *outline, const char *name, const UnitFile *file);

// Writes these units alone, which become the units 0, 1 and so on of the outline that is read.
void outline_put(const Outline *outline, const U32Vec *units, Text *out);
void outline_get(Outline *outline, ByteReader *reader);

void outline_free(Outline *outline);

#endif
