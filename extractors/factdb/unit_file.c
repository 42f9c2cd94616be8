#include "factdb/unit_file.h"

#include "factdb/sealed.h"

#include <assert.h>
#include <string.h>

static const FileKind UNIT_FILE = {"flowlog unit", 2};

enum {
    KIND_BITS = 3
};

static uint32_t add_string(UnitWriter *writer, const char *text) {
    size_t length = strlen(text);
    uint32_t index = interner_add(&writer->strings, text, length);
    if (index == writer->string_hashes.count) {
        vec_push(&writer->string_hashes, XXH3_64bits(text, length));
    }
    return index;
}

void unit_add_input(UnitWriter *writer, const char *path, XXH128_hash_t hash) {
    put_string(&writer->inputs, path);
    put_hash(&writer->inputs, hash);
    writer->input_count++;
}

// Names are hashes, and take more bytes than their indexes do.
static uint64_t add_name(UnitWriter *writer, uint32_t name) {
    uint64_t *index = map_slot(&writer->index_for_name, name);
    if (!*index) {
        *index = writer->index_for_name.count;
        put_number(&writer->names, name);
    }
    return *index - 1;
}

static void add_cell(UnitWriter *writer, const Cell *cell) {
    uint64_t number = cell->number;
    uint64_t content = number;
    if (cell_has_text(cell->kind)) {
        number = add_string(writer, cell->text);
        content = writer->string_hashes.items[number];
    } else if (cell_is_code(cell->kind)) {
        number = add_name(writer, cell->number);
    }
    if (cell->kind == CELL_SYMBOL && map_add(&writer->referenced, number)) {
        put_number(&writer->references, number);
    }
    put_number(&writer->rows, number << KIND_BITS | cell->kind);
    vec_push(&writer->contents, content << KIND_BITS | cell->kind);
}

void unit_add_row(UnitWriter *writer, const char *relation, const Cell *cells, size_t arity) {
    assert(arity <= UNIT_MAX_ARITY);
    uint32_t name = add_string(writer, relation);
    uint64_t index = map_get(&writer->relation_for_name, name, writer->relations.count);
    if (index == writer->relations.count) {
        map_put(&writer->relation_for_name, name, index);
        vec_push(&writer->relations, (UnitRelation){name, (uint32_t)arity});
    }
    assert(writer->relations.items[index].arity == arity);
    put_number(&writer->rows, index);
    vec_push(&writer->contents, writer->string_hashes.items[name]);
    for (const Cell *cell = cells; cell < cells + arity; cell++) {
        add_cell(writer, cell);
    }
}

static void move_section(Text *section, Text *out) {
    put_number(out, section->length);
    text_append(out, section->bytes, section->length);
    text_truncate(section, 0);
}

void unit_end_definition(UnitWriter *writer, const char *id, const char *file, IrStrength strength,
                         const char *alias_of) {
    Text *out = &writer->definitions;
    uint32_t target = add_string(writer, alias_of ? alias_of : id);
    vec_push(&writer->contents, writer->string_hashes.items[target]);
    put_number(out, add_string(writer, id));
    put_number(out, add_string(writer, file));
    put_number(out, target);
    put_number(out, strength);
    put_hash(out, XXH3_128bits(writer->contents.items, writer->contents.count * sizeof(uint64_t)));
    move_section(&writer->names, out);
    move_section(&writer->references, out);
    move_section(&writer->rows, out);
    writer->definition_count++;
    map_free(&writer->index_for_name);
    map_free(&writer->referenced);
    writer->contents.count = 0;
}

void unit_write(UnitWriter *writer, Text *out) {
    Text plain = {0};
    put_number(&plain, writer->input_count);
    text_append(&plain, writer->inputs.bytes, writer->inputs.length);
    put_number(&plain, interner_count(&writer->strings));
    vec_each (string, &writer->strings.strings) {
        put_string(&plain, string->bytes);
    }
    put_number(&plain, writer->relations.count);
    vec_each (relation, &writer->relations) {
        put_number(&plain, relation->name);
        put_number(&plain, relation->arity);
    }
    put_number(&plain, writer->definition_count);
    text_append(&plain, writer->definitions.bytes, writer->definitions.length);
    seal(UNIT_FILE, &plain, out);
    text_free(&plain);
}

bool unit_file_next_row(const UnitFile *file, ByteReader *rows, size_t name_count, UnitRow *row) {
    if (rows->at == rows->end) {
        return false;
    }
    row->relation = (uint32_t)get_index(rows, file->relations.count);
    for (uint32_t i = 0; !rows->failed && i < file->relations.items[row->relation].arity; i++) {
        uint64_t cell = get_number(rows);
        row->kinds[i] = cell & ((1 << KIND_BITS) - 1);
        row->numbers[i] = (uint32_t)(cell >> KIND_BITS);
        rows->failed |= row->kinds[i] >= CELL_KINDS ||
                        (cell_has_text(row->kinds[i]) && row->numbers[i] >= file->strings.count) ||
                        (cell_is_code(row->kinds[i]) && row->numbers[i] >= name_count);
    }
    return !rows->failed;
}

static void read_definition(UnitFile *file, ByteReader *reader) {
    UnitDefinition definition;
    definition.id = (uint32_t)get_index(reader, file->strings.count);
    definition.file = (uint32_t)get_index(reader, file->strings.count);
    definition.alias_of = (uint32_t)get_index(reader, file->strings.count);
    definition.strength = (IrStrength)get_index(reader, IR_STRONG + 1);
    definition.hash = get_hash(reader);
    definition.names = get_section(reader);
    definition.references = get_section(reader);
    definition.rows = get_section(reader);
    vec_push(&file->definitions, definition);
}

static bool read_contents(UnitFile *file, ByteReader reader) {
    for (size_t count = get_count(&reader); count > 0; count--) {
        const char *path = get_string(&reader);
        vec_push(&file->inputs, (UnitInput){path, get_hash(&reader)});
    }
    for (size_t count = get_count(&reader); count > 0; count--) {
        vec_push(&file->strings, get_string(&reader));
    }
    for (size_t count = get_count(&reader); count > 0; count--) {
        uint32_t name = (uint32_t)get_index(&reader, file->strings.count);
        vec_push(&file->relations,
                 (UnitRelation){name, (uint32_t)get_index(&reader, UNIT_MAX_ARITY + 1)});
    }
    for (size_t count = get_count(&reader); count > 0; count--) {
        read_definition(file, &reader);
    }
    return reader_is_done(&reader);
}

bool unit_file_open(UnitFile *file, const char *bytes, size_t length) {
    *file = (UnitFile){0};
    if (!unseal(UNIT_FILE, bytes, length, &file->plain) ||
        !read_contents(file, read_text(&file->plain))) {
        unit_file_free(file);
        return false;
    }
    return true;
}

void unit_file_free(UnitFile *file) {
    text_free(&file->plain);
    vec_free(&file->inputs);
    vec_free(&file->strings);
    vec_free(&file->relations);
    vec_free(&file->definitions);
}
