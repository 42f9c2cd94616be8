#include "factdb/rows.h"

#include "factdb/hashing.h"
#include "ir/naming.h"

enum {
    ROWS_PER_BATCH = 8192
};

typedef struct Batch {
    const void *relation; // NULL if it is not wanted
    uint64_t key;
    size_t arity;
    bool added;
    size_t count;
    U32Vec cells;
} Batch;

// A text, with what has been worked out for it so far.
typedef struct Name {
    const char *text;
    uint64_t key;
    uint32_t symbol; // plus one
} Name;

// What a symbol's id means in the current unit: a run of `targets`.
typedef struct Reference {
    uint32_t first;
    uint32_t count; // 0 until it is resolved
} Reference;

struct Row {
    Batch *batch;
    UnitRow cells;
    uint32_t targets[UNIT_MAX_ARITY]; // for the cells that are symbols
};

struct Rows {
    const FactSink *sink;
    Interner relation_names;
    VEC(Batch) batches; // by relation name
    Text spelling;

    // For the current unit, by the unit's own indexes.
    const Bindings *bindings;
    const UnitFile *file;
    uint32_t unit;
    U32Vec batch_for_relation;
    VEC(Name) texts;
    VEC(Reference) references;
    VEC(Name) targets;

    // For the current piece.
    Name self;
    U32Vec code_names;
    U32Vec code_symbols; // by twice a value's index, or twice a block's plus one; plus one
    RowVisitor *visit;
    void *context;
};

Rows *rows_create(const FactSink *sink) {
    Rows *rows = mem_zalloc(1, sizeof *rows);
    rows->sink = sink;
    return rows;
}

// ---- Visiting

static void start_unit(Rows *rows) {
    const UnitFile *file = rows->file;
    rows->batch_for_relation.count = rows->texts.count = 0;
    rows->references.count = rows->targets.count = 0;
    vec_resize(&rows->references, file->strings.count);
    vec_each (string, &file->strings) {
        vec_push(&rows->texts, (Name){.text = *string});
    }
    vec_each (relation, &file->relations) {
        const char *name = file->strings.items[relation->name];
        uint32_t index = interner_add_string(&rows->relation_names, name);
        if (index == rows->batches.count) {
            const void *handle =
                rows->sink->find_relation(rows->sink->context, name, relation->arity);
            vec_push(
                &rows->batches,
                (Batch){.relation = handle, .key = key_of_string(name), .arity = relation->arity});
        }
        vec_push(&rows->batch_for_relation, index);
    }
}

static Reference find_reference(Rows *rows, uint32_t string) {
    Reference *reference = &rows->references.items[string];
    if (reference->count == 0) {
        StringVec names = {0};
        bindings_resolve(rows->bindings, rows->unit, rows->file->strings.items[string], &names);
        *reference = (Reference){(uint32_t)rows->targets.count, (uint32_t)names.count};
        vec_each (name, &names) {
            vec_push(&rows->targets, (Name){.text = *name});
        }
        vec_free(&names);
    }
    return *reference;
}

static void visit_meanings(Rows *rows, Row *row, size_t column) {
    while (column < row->batch->arity && row->cells.kinds[column] != CELL_SYMBOL) {
        column++;
    }
    if (column == row->batch->arity) {
        rows->visit(rows->context, rows, row);
        return;
    }
    Reference reference = find_reference(rows, row->cells.numbers[column]);
    for (uint32_t i = 0; i < reference.count; i++) {
        row->targets[column] = reference.first + i;
        visit_meanings(rows, row, column + 1);
    }
}

void rows_visit(Rows *rows, const Bindings *bindings, const UnitFile *file, const Piece *piece,
                RowVisitor *visit, void *context) {
    if (rows->bindings != bindings || rows->file != file) {
        rows->bindings = bindings;
        rows->file = file;
        rows->unit = piece->unit;
        start_unit(rows);
    }
    const UnitDefinition *definition = &file->definitions.items[piece->position];
    rows->self = (Name){.text = piece->name};
    rows->visit = visit;
    rows->context = context;
    rows->code_names.count = rows->code_symbols.count = 0;
    for (ByteReader names = definition->names; names.at < names.end;) {
        vec_push(&rows->code_names, (uint32_t)get_number(&names));
    }
    vec_resize(&rows->code_symbols, rows->code_names.count * 2);
    Row row;
    for (ByteReader reader = definition->rows;
         unit_file_next_row(file, &reader, rows->code_names.count, &row.cells);) {
        row.batch = &rows->batches.items[rows->batch_for_relation.items[row.cells.relation]];
        if (row.batch->relation &&
            row.batch->arity == file->relations.items[row.cells.relation].arity) {
            visit_meanings(rows, &row, 0);
        }
    }
}

bool row_is_inner(const Row *row) {
    for (size_t column = 0; column < row->batch->arity; column++) {
        if (cell_is_code(row->cells.kinds[column]) || row->cells.kinds[column] == CELL_LOCAL) {
            return true;
        }
    }
    return false;
}

// ---- Cells

static const char *spell_own(Rows *rows, const char *separator, const char *suffix) {
    text_truncate(&rows->spelling, 0);
    text_add(&rows->spelling, rows->self.text);
    text_add(&rows->spelling, separator);
    text_add(&rows->spelling, suffix);
    return rows->spelling.bytes;
}

// For a cell that is neither a number nor code. `scratch` holds a name that is not kept.
static Name *cell_name(Rows *rows, const Row *row, size_t column, Name *scratch) {
    uint32_t number = row->cells.numbers[column];
    switch (row->cells.kinds[column]) {
    case CELL_TEXT:
        return &rows->texts.items[number];
    case CELL_SYMBOL:
        return &rows->targets.items[row->targets[column]];
    case CELL_LOCAL:
        *scratch = (Name){.text = spell_own(rows, "::", rows->file->strings.items[number])};
        return scratch;
    default:
        return &rows->self;
    }
}

static uint64_t name_key(Name *name) {
    name->key = name->key ? name->key : key_of_string(name->text);
    return name->key;
}

uint64_t row_key(Rows *rows, const Row *row) {
    uint64_t parts[UNIT_MAX_ARITY + 1] = {row->batch->key};
    for (size_t column = 0; column < row->batch->arity; column++) {
        CellKind kind = row->cells.kinds[column];
        uint32_t number = row->cells.numbers[column];
        Name scratch;
        parts[column + 1] =
            kind == CELL_NUMBER ? number
            : cell_is_code(kind)
                ? name_key(&rows->self) + map_pair(kind, rows->code_names.items[number])
                : name_key(cell_name(rows, row, column, &scratch));
    }
    return key_of_bytes(parts, (row->batch->arity + 1) * sizeof *parts);
}

static uint32_t intern(const Rows *rows, const char *text) {
    return rows->sink->intern(rows->sink->context, text, strlen(text));
}

static uint32_t code_symbol(Rows *rows, bool is_block, uint32_t index) {
    uint32_t *symbol = &rows->code_symbols.items[(size_t)index * 2 + is_block];
    if (!*symbol) {
        char spelling[IR_NAME_SIZE];
        ir_spell_name(rows->code_names.items[index], spelling);
        *symbol = intern(rows, spell_own(rows, is_block ? "#b" : "#", spelling)) + 1;
    }
    return *symbol - 1;
}

static uint32_t cell_value(Rows *rows, const Row *row, size_t column) {
    CellKind kind = row->cells.kinds[column];
    if (kind == CELL_NUMBER) {
        return row->cells.numbers[column];
    }
    if (cell_is_code(kind)) {
        return code_symbol(rows, kind == CELL_BLOCK, row->cells.numbers[column]);
    }
    Name scratch;
    Name *name = cell_name(rows, row, column, &scratch);
    name->symbol = name->symbol ? name->symbol : intern(rows, name->text) + 1;
    return name->symbol - 1;
}

// ---- Sending

static void flush(const Rows *rows, Batch *batch) {
    if (batch->count) {
        rows->sink->send(rows->sink->context, batch->relation, batch->cells.items, batch->count,
                         batch->added);
    }
    batch->count = batch->cells.count = 0;
}

void row_send(Rows *rows, const Row *row, bool added) {
    Batch *batch = row->batch;
    if (batch->added != added || batch->count == ROWS_PER_BATCH) {
        flush(rows, batch);
    }
    batch->added = added;
    batch->count++;
    for (size_t column = 0; column < batch->arity; column++) {
        vec_push(&batch->cells, cell_value(rows, row, column));
    }
}

void rows_destroy(Rows *rows) {
    vec_each (batch, &rows->batches) {
        flush(rows, batch);
        vec_free(&batch->cells);
    }
    interner_free(&rows->relation_names);
    vec_free(&rows->batches);
    text_free(&rows->spelling);
    vec_free(&rows->batch_for_relation);
    vec_free(&rows->texts);
    vec_free(&rows->references);
    vec_free(&rows->targets);
    vec_free(&rows->code_names);
    vec_free(&rows->code_symbols);
    mem_free(rows);
}
