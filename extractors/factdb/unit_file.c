#include "factdb/unit_file.h"

#include <assert.h>
#include <string.h>
#include <zstd.h>

static const char MAGIC[] = "flowlog unit";

enum {
    COMPRESSION_LEVEL = 1,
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
        bool has_text = cell_has_text(cell->kind);
        uint64_t number = has_text ? add_string(writer, cell->text) : cell->number;
        put_number(&writer->rows, number << KIND_BITS | cell->kind);
        number = has_text ? writer->string_hashes.items[number] : number;
        vec_push(&writer->contents, number << KIND_BITS | cell->kind);
    }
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
    put_number(out, writer->rows.length);
    text_append(out, writer->rows.bytes, writer->rows.length);
    writer->definition_count++;
    text_truncate(&writer->rows, 0);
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

    size_t room = ZSTD_compressBound(plain.length);
    char *frame = mem_alloc(room, 1);
    size_t length = ZSTD_compress(frame, room, plain.bytes, plain.length, COMPRESSION_LEVEL);
    if (ZSTD_isError(length)) {
        heap_fail(); // with room for the bound, only memory can run out
    }
    put_string(out, MAGIC);
    put_number(out, UNIT_FILE_VERSION);
    put_hash(out, XXH3_128bits(frame, length));
    text_append(out, frame, length);
    mem_free(frame);
    text_free(&plain);
}

bool unit_file_next_row(const UnitFile *file, ByteReader *rows, UnitRow *row) {
    if (rows->at == rows->end) {
        return false;
    }
    row->relation = (uint32_t)get_index(rows, file->relations.count);
    for (uint32_t i = 0; !rows->failed && i < file->relations.items[row->relation].arity; i++) {
        uint64_t cell = get_number(rows);
        row->kinds[i] = cell & ((1 << KIND_BITS) - 1);
        row->numbers[i] = (uint32_t)(cell >> KIND_BITS);
        rows->failed |= row->kinds[i] >= CELL_KINDS ||
                        (cell_has_text(row->kinds[i]) && row->numbers[i] >= file->strings.count);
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
    return !reader.failed && reader.at == reader.end;
}

bool unit_file_open(UnitFile *file, const char *bytes, size_t length) {
    *file = (UnitFile){0};
    ByteReader header = {bytes, bytes + length, false};
    bool ours = strcmp(get_string(&header), MAGIC) == 0 && get_number(&header) == UNIT_FILE_VERSION;
    XXH128_hash_t checksum = get_hash(&header);
    size_t frame_length = (size_t)(header.end - header.at);
    if (!ours || header.failed ||
        !XXH128_isEqual(checksum, XXH3_128bits(header.at, frame_length))) {
        return false;
    }
    // The codes for an error and for an unknown size are larger than this.
    unsigned long long size = ZSTD_getFrameContentSize(header.at, frame_length);
    if (size > UINT32_MAX) {
        return false;
    }
    file->bytes = mem_alloc(size, 1);
    if (ZSTD_decompress(file->bytes, size, header.at, frame_length) != size ||
        !read_contents(file, (ByteReader){file->bytes, file->bytes + size, false})) {
        unit_file_free(file);
        return false;
    }
    return true;
}

void unit_file_free(UnitFile *file) {
    mem_free(file->bytes);
    vec_free(&file->inputs);
    vec_free(&file->strings);
    vec_free(&file->relations);
    vec_free(&file->definitions);
    file->bytes = NULL;
}
