#include "factdb/link.h"

#include "factdb/bindings.h"
#include "ir/naming.h"

#include <string.h>

enum {
    ROWS_PER_BATCH = 8192
};

typedef struct Batch {
    const void *relation; // NULL if it is not wanted
    size_t arity;
    size_t count;
    U32Vec cells;
} Batch;

// What a symbol's id means in the current unit: a run of `targets`.
typedef struct Reference {
    uint32_t first;
    uint32_t count; // 0 until it is resolved
    bool ambiguous;
} Reference;

typedef struct Linker {
    const FactSink *sink;
    Bindings bindings;
    Interner relation_names;
    VEC(Batch) batches; // by relation name
    Text spelling;

    // For the current unit, by the unit's own indexes. Interned symbols are stored plus one.
    size_t unit;
    const UnitFile *file;
    U32Vec batch_for_relation;
    U32Vec texts;
    VEC(Reference) references;
    U32Vec targets;

    // For the current definition.
    const char *name;
    Map numbered; // (whether it is a block, name)
} Linker;

static uint32_t intern(const Linker *linker, const char *text) {
    return linker->sink->intern(linker->sink->context, text, strlen(text));
}

static void flush(const Linker *linker, Batch *batch) {
    if (batch->count) {
        linker->sink->add_rows(linker->sink->context, batch->relation, batch->cells.items,
                               batch->count);
    }
    batch->count = batch->cells.count = 0;
}

static void start_unit(Linker *linker, size_t unit) {
    const UnitFile *file = &linker->bindings.extraction->units.items[unit].file;
    linker->unit = unit;
    linker->file = file;
    linker->batch_for_relation.count = linker->texts.count = 0;
    linker->references.count = linker->targets.count = 0;
    vec_resize(&linker->texts, file->strings.count);
    vec_resize(&linker->references, file->strings.count);
    vec_each (relation, &file->relations) {
        const char *name = file->strings.items[relation->name];
        uint32_t index = interner_add_string(&linker->relation_names, name);
        if (index == linker->batches.count) {
            const void *handle =
                linker->sink->find_relation(linker->sink->context, name, relation->arity);
            vec_push(&linker->batches, (Batch){.relation = handle, .arity = relation->arity});
        }
        vec_push(&linker->batch_for_relation, index);
    }
}

static const Reference *find_reference(Linker *linker, uint32_t string) {
    Reference *reference = &linker->references.items[string];
    if (reference->count == 0) {
        StringVec names = {0};
        reference->ambiguous = bindings_resolve(&linker->bindings, linker->unit,
                                                linker->file->strings.items[string], &names);
        reference->first = (uint32_t)linker->targets.count;
        reference->count = (uint32_t)names.count;
        vec_each (name, &names) {
            vec_push(&linker->targets, intern(linker, *name));
        }
        vec_free(&names);
    }
    return reference;
}

static uint32_t intern_own(Linker *linker, const char *separator, const char *suffix) {
    Text *spelling = &linker->spelling;
    text_truncate(spelling, 0);
    text_add(spelling, linker->name);
    text_add(spelling, separator);
    text_add(spelling, suffix);
    return linker->sink->intern(linker->sink->context, spelling->bytes, spelling->length);
}

static uint32_t intern_numbered(Linker *linker, bool is_block, uint32_t number) {
    uint64_t *symbol = map_slot(&linker->numbered, map_pair(is_block, number));
    if (!*symbol) {
        char spelling[IR_NAME_SIZE];
        *symbol = intern_own(linker, is_block ? "#b" : "#", ir_spell_name(number, spelling)) + 1;
    }
    return (uint32_t)*symbol - 1;
}

static uint32_t cell_value(Linker *linker, CellKind kind, uint32_t number) {
    switch (kind) {
    case CELL_TEXT:
        if (!linker->texts.items[number]) {
            linker->texts.items[number] = intern(linker, linker->file->strings.items[number]) + 1;
        }
        return linker->texts.items[number] - 1;
    case CELL_SELF:
        return intern(linker, linker->name);
    case CELL_LOCAL:
        return intern_own(linker, "::", linker->file->strings.items[number]);
    case CELL_VALUE:
    case CELL_BLOCK:
        return intern_numbered(linker, kind == CELL_BLOCK, number);
    default:
        return number;
    }
}

// Adds a row for each entity that its symbols may stand for.
static void add_row(Linker *linker, Batch *batch, const UnitRow *row, uint32_t *values,
                    size_t column) {
    for (; column < batch->arity && row->kinds[column] != CELL_SYMBOL; column++) {
        values[column] = cell_value(linker, row->kinds[column], row->numbers[column]);
    }
    if (column < batch->arity) {
        const Reference *reference = find_reference(linker, row->numbers[column]);
        for (uint32_t i = 0; i < reference->count; i++) {
            values[column] = linker->targets.items[reference->first + i];
            add_row(linker, batch, row, values, column + 1);
        }
        return;
    }
    vec_append(&batch->cells, values, batch->arity);
    if (++batch->count == ROWS_PER_BATCH) {
        flush(linker, batch);
    }
}

static bool depends_on_unit(Linker *linker, const UnitRow *row, size_t arity) {
    for (size_t column = 0; column < arity; column++) {
        if (row->kinds[column] == CELL_SYMBOL &&
            find_reference(linker, row->numbers[column])->ambiguous) {
            return true;
        }
    }
    return false;
}

// A definition that an earlier unit had too only adds the rows that mean something else here.
static void link_definition(Linker *linker, const UnitDefinition *definition) {
    const Variant *variant = bindings_variant(&linker->bindings, linker->unit, definition);
    bool repeated = variant && variant->definition != definition;
    if (!variant || (repeated && !linker->bindings.any_ambiguous)) {
        return;
    }
    linker->name = variant->name;
    map_free(&linker->numbered);
    ByteReader rows = definition->rows;
    UnitRow row;
    while (unit_file_next_row(linker->file, &rows, &row)) {
        Batch *batch = &linker->batches.items[linker->batch_for_relation.items[row.relation]];
        if (batch->relation && batch->arity == linker->file->relations.items[row.relation].arity &&
            (!repeated || depends_on_unit(linker, &row, batch->arity))) {
            uint32_t values[UNIT_MAX_ARITY];
            add_row(linker, batch, &row, values, 0);
        }
    }
}

void link_units(const Extraction *extraction, const FactSink *sink) {
    Linker linker = {.sink = sink};
    bindings_build(&linker.bindings, extraction);
    for (size_t unit = 0; unit < extraction->units.count; unit++) {
        start_unit(&linker, unit);
        vec_each (definition, &linker.file->definitions) {
            link_definition(&linker, definition);
        }
    }
    vec_each (batch, &linker.batches) {
        flush(&linker, batch);
        vec_free(&batch->cells);
    }
    bindings_free(&linker.bindings);
    interner_free(&linker.relation_names);
    vec_free(&linker.batches);
    text_free(&linker.spelling);
    vec_free(&linker.batch_for_relation);
    vec_free(&linker.texts);
    vec_free(&linker.references);
    vec_free(&linker.targets);
    map_free(&linker.numbered);
}
