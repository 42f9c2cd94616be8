#include "factdb/outline.h"

#include "factdb/hashing.h"

// The hash covers the rows and the alias's target.
static uint64_t definition_key(const OutlineDefinition *definition) {
    uint64_t parts[] = {definition->hash.low64, definition->hash.high64,
                        map_pair(definition->id, definition->file), definition->strength};
    return key_of_bytes(parts, sizeof parts);
}

static uint32_t add_definition(Outline *outline, const UnitFile *file, const UnitDefinition *own) {
    Interner *strings = &outline->strings;
    OutlineDefinition definition = {
        .id = interner_add_string(strings, file->strings.items[own->id]),
        .file = interner_add_string(strings, file->strings.items[own->file]),
        .strength = own->strength,
        .has_body = own->strength > IR_DECLARED || own->names.at < own->names.end,
        .hash = own->hash,
        .first_reference = (uint32_t)outline->references.count};
    uint64_t *known = map_slot(&outline->definition_for_key, definition_key(&definition));
    if (!*known) {
        definition.alias_of = interner_add_string(strings, file->strings.items[own->alias_of]);
        for (ByteReader ids = own->references; ids.at < ids.end; definition.reference_count++) {
            const char *id = file->strings.items[get_index(&ids, file->strings.count)];
            vec_push(&outline->references, interner_add_string(strings, id));
        }
        vec_push(&outline->definitions, definition);
        *known = outline->definitions.count;
    }
    return (uint32_t)*known - 1;
}

uint32_t outline_add_unit(Outline *outline, const char *name, const UnitFile *file) {
    OutlineUnit unit = {.name = arena_string(&outline->arena, name)};
    vec_each (definition, &file->definitions) {
        vec_push(&unit.definitions, add_definition(outline, file, definition));
    }
    vec_push(&outline->units, unit);
    return (uint32_t)outline->units.count - 1;
}

// Strings and definitions are written when they are first needed, under new numbers.
typedef struct Section {
    uint32_t *numbers; // by the old number, plus one
    uint32_t count;
    Text bytes;
} Section;

typedef struct Writer {
    const Outline *outline;
    Section strings;
    Section definitions;
} Writer;

static uint32_t put_text(Writer *writer, uint32_t string) {
    Section *strings = &writer->strings;
    if (!strings->numbers[string]) {
        strings->numbers[string] = ++strings->count;
        put_string(&strings->bytes, outline_string(writer->outline, string));
    }
    return strings->numbers[string] - 1;
}

static uint32_t put_definition(Writer *writer, uint32_t index) {
    Section *definitions = &writer->definitions;
    if (!definitions->numbers[index]) {
        definitions->numbers[index] = ++definitions->count;
        const OutlineDefinition *definition = &writer->outline->definitions.items[index];
        Text *out = &definitions->bytes;
        put_number(out, put_text(writer, definition->id));
        put_number(out, put_text(writer, definition->file));
        put_number(out, put_text(writer, definition->alias_of));
        put_number(out, definition->strength);
        put_number(out, definition->has_body);
        put_hash(out, definition->hash);
        put_number(out, definition->reference_count);
        for (uint32_t i = 0; i < definition->reference_count; i++) {
            uint32_t id = writer->outline->references.items[definition->first_reference + i];
            put_number(out, put_text(writer, id));
        }
    }
    return definitions->numbers[index] - 1;
}

static void finish_section(Section *section, Text *out) {
    put_number(out, section->count);
    text_append(out, section->bytes.bytes, section->bytes.length);
    text_free(&section->bytes);
    mem_free(section->numbers);
}

void outline_put(const Outline *outline, const U32Vec *units, Text *out) {
    Writer writer = {
        .outline = outline,
        .strings.numbers = mem_zalloc(interner_count(&outline->strings), sizeof(uint32_t)),
        .definitions.numbers = mem_zalloc(outline->definitions.count, sizeof(uint32_t))};
    Section listed = {.count = (uint32_t)units->count};
    vec_each (index, units) {
        const OutlineUnit *unit = &outline->units.items[*index];
        put_string(&listed.bytes, unit->name);
        put_number(&listed.bytes, unit->definitions.count);
        vec_each (definition, &unit->definitions) {
            put_number(&listed.bytes, put_definition(&writer, *definition));
        }
    }
    finish_section(&writer.strings, out);
    finish_section(&writer.definitions, out);
    finish_section(&listed, out);
}

static void get_definition(Outline *outline, ByteReader *reader) {
    size_t strings = interner_count(&outline->strings);
    OutlineDefinition definition = {.first_reference = (uint32_t)outline->references.count};
    definition.id = (uint32_t)get_index(reader, strings);
    definition.file = (uint32_t)get_index(reader, strings);
    definition.alias_of = (uint32_t)get_index(reader, strings);
    definition.strength = (IrStrength)get_index(reader, IR_STRONG + 1);
    definition.has_body = get_number(reader);
    definition.hash = get_hash(reader);
    definition.reference_count = (uint32_t)get_count(reader);
    for (uint32_t i = 0; i < definition.reference_count; i++) {
        vec_push(&outline->references, (uint32_t)get_index(reader, strings));
    }
    vec_push(&outline->definitions, definition);
    map_put(&outline->definition_for_key, definition_key(&definition), outline->definitions.count);
}

void outline_get(Outline *outline, ByteReader *reader) {
    for (size_t count = get_count(reader); count > 0; count--) {
        interner_add_string(&outline->strings, get_string(reader));
    }
    for (size_t count = get_count(reader); count > 0; count--) {
        get_definition(outline, reader);
    }
    for (size_t count = get_count(reader); count > 0; count--) {
        OutlineUnit unit = {.name = arena_string(&outline->arena, get_string(reader))};
        vec_resize(&unit.definitions, get_count(reader));
        vec_each (definition, &unit.definitions) {
            *definition = (uint32_t)get_index(reader, outline->definitions.count);
        }
        vec_push(&outline->units, unit);
    }
}

void outline_free(Outline *outline) {
    vec_each (unit, &outline->units) {
        vec_free(&unit->definitions);
    }
    vec_free(&outline->units);
    vec_free(&outline->references);
    vec_free(&outline->definitions);
    map_free(&outline->definition_for_key);
    interner_free(&outline->strings);
    arena_free(&outline->arena);
}
