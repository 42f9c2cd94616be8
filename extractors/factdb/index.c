#include "factdb/index.h"

#include "factdb/sealed.h"

#include <string.h>

static void index_free(Index *index) {
    vec_each (entry, &index->entries) {
        vec_free(&entry->files);
    }
    vec_free(&index->entries);
    interner_free(&index->commands);
    stamps_free(&index->stamps);
    arena_free(&index->arena);
}

static const FileKind INDEX_FILE = {"flowlog index", 1};

static IndexEntry *entry_for(Index *index, const char *command) {
    uint32_t id = interner_add_string(&index->commands, command);
    vec_resize(&index->entries, interner_count(&index->commands));
    return &index->entries.items[id];
}

static bool get_contents(Index *index, ByteReader reader) {
    for (size_t count = get_count(&reader); count > 0; count--) {
        stamps_get(&index->stamps, &reader);
    }
    for (size_t count = get_count(&reader); count > 0; count--) {
        IndexEntry *entry = entry_for(index, get_string(&reader));
        entry->name = arena_string(&index->arena, get_string(&reader));
        vec_resize(&entry->files, get_count(&reader));
        vec_each (file, &entry->files) {
            *file = (uint32_t)get_index(&reader, index->stamps.files.count);
        }
        reader.failed |= entry->files.count == 0;
    }
    return reader_is_done(&reader);
}

void index_read(Index *index, const char *path, const char *root) {
    *index = (Index){0};
    stamps_start(&index->stamps, root);
    Text plain = {0};
    if (sealed_read(INDEX_FILE, path, &plain) && !get_contents(index, read_text(&plain))) {
        index_free(index);
        *index = (Index){0};
        stamps_start(&index->stamps, root);
    }
    text_free(&plain);
}

const char *index_find(Index *index, const char *command, const char **outdated) {
    IndexEntry *entry = entry_for(index, command);
    *outdated = NULL;
    if (!entry->name) {
        return NULL;
    }
    for (size_t i = 1; i < entry->files.count; i++) {
        if (stamps_check(&index->stamps, entry->files.items[i])->has_changed) {
            *outdated = entry->name;
            return NULL;
        }
    }
    entry->is_current = !stamps_check(&index->stamps, entry->files.items[0])->has_changed;
    return entry->is_current ? entry->name : NULL;
}

void index_set(Index *index, const char *command, const char *name, const U32Vec *files) {
    IndexEntry *entry = entry_for(index, command);
    entry->name = arena_string(&index->arena, name);
    entry->files.count = 0;
    vec_append(&entry->files, files->items, files->count);
    entry->is_current = index->has_news = true;
}

// The files that no entry needs any more are left out, and the rest are numbered anew.
typedef struct Writer {
    const Stamps *stamps;
    uint32_t *numbers; // by file, plus one
    uint32_t file_count;
    Text files;
    size_t entry_count;
    Text entries;
} Writer;

static uint32_t put_file(Writer *writer, uint32_t file) {
    if (!writer->numbers[file]) {
        writer->numbers[file] = ++writer->file_count;
        stamps_put(writer->stamps, file, &writer->files);
    }
    return writer->numbers[file] - 1;
}

static void put_entry(Writer *writer, const char *command, const IndexEntry *entry) {
    writer->entry_count++;
    put_string(&writer->entries, command);
    put_string(&writer->entries, entry->name);
    put_number(&writer->entries, entry->files.count);
    vec_each (file, &entry->files) {
        put_number(&writer->entries, put_file(writer, *file));
    }
}

int index_write(Index *index, const char *path) {
    if (!index->has_news && !index->stamps.has_news) {
        return 0;
    }
    Writer writer = {.stamps = &index->stamps,
                     .numbers = mem_zalloc(index->stamps.files.count, sizeof(uint32_t))};
    for (uint32_t id = 0; id < index->entries.count; id++) {
        if (index->entries.items[id].is_current) {
            put_entry(&writer, interner_text(&index->commands, id), &index->entries.items[id]);
        }
    }
    Text plain = {0};
    put_number(&plain, writer.file_count);
    text_append(&plain, writer.files.bytes, writer.files.length);
    put_number(&plain, writer.entry_count);
    text_append(&plain, writer.entries.bytes, writer.entries.length);
    int error = sealed_write(INDEX_FILE, path, &plain);
    index->has_news = index->stamps.has_news = false;
    text_free(&plain);
    text_free(&writer.files);
    text_free(&writer.entries);
    mem_free(writer.numbers);
    return error;
}
