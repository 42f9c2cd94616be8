#include "state/dictionary.h"

#include "base/interner.h"
#include "state/set_coding.h"

#include <stdatomic.h>
#include <string.h>

enum {
    VALUES_PER_BLOB = 4096
};

// Symbols come first, and then each table of records.
static const Type *type_at(const Values *values, size_t position) {
    return position ? values_table_type(values, position - 1) : type_primitive(TYPE_SYMBOL);
}

size_t dictionary_size(const Values *values) {
    size_t size = 0;
    for (size_t i = 0; type_at(values, i); i++) {
        size += values_count(values, type_at(values, i));
    }
    return size;
}

static size_t count_blobs(size_t value_count) {
    return (value_count + VALUES_PER_BLOB - 1) / VALUES_PER_BLOB;
}

static size_t end_of_blob(const Lexicon *lexicon, size_t blob) {
    size_t end = (blob + 1) * VALUES_PER_BLOB;
    return end < lexicon->count ? end : lexicon->count;
}

typedef struct Packing {
    Lexicon *lexicon;
    const Values *values;
    Codec *codecs;
    size_t first_blob;
} Packing;

// A symbol is its length, its bytes and a NUL. A record is its fields, as differences from the
// record before.
static void compress_values(void *context, size_t task, unsigned worker) {
    const Packing *packing = context;
    const Type *type = packing->lexicon->type;
    size_t blob = packing->first_blob + task;
    Codec *codec = &packing->codecs[worker];
    text_truncate(&codec->raw, 0);
    const Value *previous = NULL;
    for (size_t i = blob * VALUES_PER_BLOB; i < end_of_blob(packing->lexicon, blob); i++) {
        if (type_has_fields(type)) {
            const Value *fields = values_unpack(packing->values, type, (Value)i + 1);
            for (uint32_t j = 0; j < type->width; j++) {
                put_number(&codec->raw, difference_encode(fields[j], previous ? previous[j] : 0));
            }
            previous = fields;
        } else {
            size_t length;
            const char *bytes = values_symbol_text(packing->values, (Value)i, &length);
            put_number(&codec->raw, length + 1);
            text_append(&codec->raw, bytes, length + 1);
        }
    }
    packing->lexicon->blobs.items[blob] = blob_make(codec, &codec->raw);
}

void dictionary_save(Dictionary *dictionary, const Values *values, Pool *pool, Codec *codecs,
                     Directory *directory) {
    for (size_t i = 0; type_at(values, i); i++) {
        if (i == dictionary->count) {
            vec_push(dictionary, (Lexicon){.type = type_at(values, i)});
        }
        Lexicon *lexicon = &dictionary->items[i];
        size_t count = values_count(values, lexicon->type);
        if (count > lexicon->count) {
            Packing packing = {lexicon, values, codecs, lexicon->count / VALUES_PER_BLOB};
            vec_resize(&lexicon->blobs, count_blobs(count));
            blob_free(&lexicon->blobs.items[packing.first_blob]);
            lexicon->count = count;
            pool_run(pool, lexicon->blobs.count - packing.first_blob, compress_values, &packing);
        }
        put_number(&directory->text, lexicon->type->width);
        put_number(&directory->text, lexicon->count);
        vec_each (blob, &lexicon->blobs) {
            directory_put_blob(directory, *blob);
        }
    }
}

void dictionary_load(Dictionary *dictionary, const Values *values, DirectoryReader *reader) {
    for (size_t i = 0; type_at(values, i); i++) {
        reader->text.failed |= get_number(&reader->text) != type_at(values, i)->width;
        Lexicon lexicon = {.type = type_at(values, i),
                           .count = get_index(&reader->text, INT32_MAX)};
        while (lexicon.blobs.count < count_blobs(lexicon.count) && !reader->text.failed) {
            vec_push(&lexicon.blobs, directory_get_blob(reader));
        }
        vec_push(dictionary, lexicon);
    }
}

static bool has_valid_fields(const Dictionary *dictionary, const Type *type, const Value *fields,
                             Value record) {
    bool is_valid = type->kind != TYPE_VARIANT || fields[0] < type->branch_count;
    for (uint32_t i = 0; is_valid && i < type->width; i++) {
        const Type *field = type_of_field(type, fields, i);
        if (field && field->kind == TYPE_SYMBOL) {
            is_valid = fields[i] < dictionary->items[0].count;
        } else if (field && type_has_fields(field)) {
            size_t end = field == type ? record : dictionary->items[field->table + 1].count + 1;
            is_valid = fields[i] < end && (fields[i] != VALUE_NIL || field->kind == TYPE_RECORD);
        }
    }
    return is_valid;
}

// One lexicon on its way into the values.
typedef struct Expansion {
    const Dictionary *dictionary;
    const Lexicon *lexicon;
    Values *values;
    Codec *codecs;
    size_t constant_count;
    InternedString *strings;
    Text *texts; // of each blob, in which symbols stay
    atomic_bool has_failed;
} Expansion;

static bool read_records(const Expansion *expansion, size_t blob, ByteReader *reader) {
    const Type *type = expansion->lexicon->type;
    size_t bytes = type->width * sizeof(Value);
    Value fields[MAX_ARITY + 1] = {0};
    for (size_t i = blob * VALUES_PER_BLOB; i < end_of_blob(expansion->lexicon, blob); i++) {
        for (uint32_t j = 0; j < type->width; j++) {
            fields[j] = difference_decode(get_number(reader), fields[j]);
        }
        Value *place = values_record_place(expansion->values, type, (Value)i + 1);
        if (!has_valid_fields(expansion->dictionary, type, fields, (Value)i + 1) ||
            (i < expansion->constant_count && memcmp(place, fields, bytes) != 0)) {
            return false;
        }
        memcpy(place, fields, bytes);
    }
    return true;
}

static bool read_symbols(const Expansion *expansion, size_t blob, ByteReader *reader) {
    for (size_t i = blob * VALUES_PER_BLOB; i < end_of_blob(expansion->lexicon, blob); i++) {
        ByteReader symbol = get_section(reader);
        size_t size = (size_t)(symbol.end - symbol.at);
        InternedString *string = &expansion->strings[i];
        if (size == 0 || symbol.end[-1] != '\0') {
            return false;
        }
        if (i >= expansion->constant_count) {
            *string = (InternedString){symbol.at, (uint32_t)size - 1, 0};
        } else if (string->length + 1 != size || memcmp(string->bytes, symbol.at, size) != 0) {
            return false;
        }
    }
    return true;
}

static void expand_blob(void *context, size_t blob, unsigned worker) {
    Expansion *expansion = context;
    Codec *codec = &expansion->codecs[worker];
    Text *text = expansion->texts ? &expansion->texts[blob] : &codec->raw;
    bool ok = blob_expand(codec, expansion->lexicon->blobs.items[blob], text);
    ByteReader reader = read_text(text);
    if (!ok || !(expansion->texts ? read_symbols : read_records)(expansion, blob, &reader) ||
        reader.failed) {
        expansion->has_failed = true;
    }
}

static bool expand_lexicon(Expansion *expansion, Pool *pool) {
    const Lexicon *lexicon = expansion->lexicon;
    if (lexicon->count < expansion->constant_count) {
        return false;
    }
    if (type_has_fields(lexicon->type)) {
        values_record_room(expansion->values, lexicon->type, lexicon->count);
    } else {
        expansion->strings = values_symbol_room(expansion->values, lexicon->count);
        expansion->texts = mem_zalloc(lexicon->blobs.count, sizeof(Text));
    }
    pool_run(pool, lexicon->blobs.count, expand_blob, expansion);
    for (size_t blob = 0; expansion->texts && blob < lexicon->blobs.count; blob++) {
        values_adopt(expansion->values, expansion->texts[blob].bytes);
    }
    mem_free(expansion->texts);
    return !expansion->has_failed;
}

bool dictionary_expand(const Dictionary *dictionary, Values *values, Pool *pool, Codec *codecs) {
    vec_each (lexicon, dictionary) {
        if (!expand_lexicon(&(Expansion){dictionary, lexicon, values, codecs,
                                         .constant_count = values_count(values, lexicon->type)},
                            pool)) {
            return false;
        }
    }
    vec_each (lexicon, dictionary) {
        values_restored(values, lexicon->type, lexicon->count);
    }
    return true;
}

void dictionary_free(Dictionary *dictionary) {
    vec_each (lexicon, dictionary) {
        vec_each (blob, &lexicon->blobs) {
            blob_free(blob);
        }
        vec_free(&lexicon->blobs);
    }
    vec_free(dictionary);
}
