// The facts of one translation unit, grouped by definition. docs/formats.md has the layout.
//
// What a definition holds is named relative to the definition, and other symbols by their ids, so
// that the linker is free to decide which definition an id stands for.
#ifndef FLOWLOG_FACTDB_UNIT_FILE_H
#define FLOWLOG_FACTDB_UNIT_FILE_H

#include "base/bytes.h"
#include "base/interner.h"
#include "base/map.h"
#include "ir/ir.h"

enum {
    UNIT_MAX_ARITY = 8
};

typedef enum CellKind {
    CELL_NUMBER, // `number`
    CELL_TEXT,   // `text`
    CELL_SYMBOL, // what the linker binds the id `text` to
    CELL_SELF,   // the definition itself
    CELL_LOCAL,  // the definition's object named `text`
    CELL_VALUE,  // the definition's value or site whose name is `number`
    CELL_BLOCK,  // the definition's block whose name is `number`
    CELL_KINDS
} CellKind;

static inline bool cell_has_text(CellKind kind) {
    return kind == CELL_TEXT || kind == CELL_SYMBOL || kind == CELL_LOCAL;
}

static inline bool cell_is_code(CellKind kind) {
    return kind == CELL_VALUE || kind == CELL_BLOCK;
}

// One column of a fact.
typedef struct Cell {
    CellKind kind;
    uint32_t number;
    const char *text;
} Cell;

typedef struct UnitRelation {
    uint32_t name; // a string's index
    uint32_t arity;
} UnitRelation;

// A zeroed UnitWriter is empty. Like the IR, it dies with its heap.
typedef struct UnitWriter {
    Text inputs;
    size_t input_count;
    Interner strings;
    VEC(uint64_t) string_hashes;
    VEC(UnitRelation) relations;
    Map relation_for_name;
    Text definitions;
    size_t definition_count;

    // The definition being written, and the same with hashes in place of the unit's indexes.
    Text rows;
    VEC(uint64_t) contents;
    Text names;
    Map index_for_name; // plus one
    Text references;
    Map referenced;
} UnitWriter;

// The hash of an input that must not exist is MISSING_FILE.
void unit_add_input(UnitWriter *writer, const char *path, XXH128_hash_t hash);
void unit_add_row(UnitWriter *writer, const char *relation, const Cell *cells, size_t arity);

// Makes a definition of the rows added since the last. `alias_of` is an id, or NULL.
void unit_end_definition(UnitWriter *writer, const char *id, const char *file, IrStrength strength,
                         const char *alias_of);

// Appends the compressed file to `out`.
void unit_write(UnitWriter *writer, Text *out);

typedef struct UnitInput {
    const char *path;
    XXH128_hash_t hash;
} UnitInput;

typedef struct UnitDefinition {
    uint32_t id; // these three are strings' indexes
    uint32_t file;
    uint32_t alias_of; // `id` again if it is no alias
    IrStrength strength;
    XXH128_hash_t hash;    // equal in any two units for equal rows
    ByteReader names;      // of its values and blocks
    ByteReader references; // the ids of the symbols in its rows, as strings' indexes
    ByteReader rows;
} UnitDefinition;

// A cell that has text holds that string's index as its number, and one for code an index into
// the definition's names.
typedef struct UnitRow {
    uint32_t relation;
    CellKind kinds[UNIT_MAX_ARITY];
    uint32_t numbers[UNIT_MAX_ARITY];
} UnitRow;

typedef struct UnitFile {
    Text plain; // what the rest points into
    VEC(UnitInput) inputs;
    StringVec strings;
    VEC(UnitRelation) relations;
    VEC(UnitDefinition) definitions;
} UnitFile;

// Returns false, with nothing to free, if the bytes are damaged or of another version.
bool unit_file_open(UnitFile *file, const char *bytes, size_t length);

// Takes the next row from a copy of a definition's `rows`. It has `name_count` names.
bool unit_file_next_row(const UnitFile *file, ByteReader *rows, size_t name_count, UnitRow *row);

static inline bool unit_file_is_open(const UnitFile *file) {
    return file->plain.bytes != NULL;
}

void unit_file_free(UnitFile *file);

#endif
