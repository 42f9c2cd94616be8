// Links from a changed unit file or link record, and reads a changed index or manifest. The changes
// are made inside the files' envelopes, so that the checksums hold.
#include "harness.h"

#include "factdb/index.h"
#include "factdb/link.h"
#include "factdb/sealed.h"
#include "factdb/states.h"

#include "base/file.h"

#include <string.h>

static void mutate_sealed(Text *file, const Text *input) {
    const char *magic = arena_string(&(Arena){0}, file->bytes);
    FileKind kind = {magic, (unsigned char)file->bytes[strlen(magic) + 1]};
    Text plain = {0};
    if (!unseal(kind, file->bytes, file->length, &plain)) {
        abort();
    }
    fuzz_mutate(&plain, input);
    text_truncate(file, 0);
    seal(kind, &plain, file);
}

static Text write_unit(const char *file, const char *callee) {
    UnitWriter writer = {0};
    unit_add_input(&writer, file, (XXH128_hash_t){1, 2});
    Cell cells[] = {{.kind = CELL_VALUE, .number = 7},
                    {.kind = CELL_SYMBOL, .text = callee},
                    {.kind = CELL_BLOCK, .number = 3},
                    {.kind = CELL_LOCAL, .text = "x"},
                    {.kind = CELL_SELF},
                    {.kind = CELL_TEXT, .text = file},
                    {.kind = CELL_NUMBER, .number = 1}};
    unit_add_row(&writer, "wide", cells, COUNT_OF(cells));
    unit_end_definition(&writer, "main", file, IR_STRONG, NULL);
    unit_add_row(&writer, "narrow", cells + 4, 2);
    unit_end_definition(&writer, callee, file, IR_WEAK, NULL);
    unit_end_definition(&writer, "alias", file, IR_WEAK, callee);
    Text bytes = {0};
    unit_write(&writer, &bytes);
    return bytes;
}

static const void *find_relation(void *context, const char *name, size_t arity) {
    return arity == (strcmp(name, "wide") == 0 ? 7 : 2) ? context : NULL;
}

static uint32_t intern(void *context, const char *bytes, size_t length) {
    return interner_add(context, bytes, length);
}

static void send(void *context, const void *relation, const uint32_t *rows, size_t count,
                 bool added) {
    (void)context;
    (void)added;
    if (!relation || (count > 0 && !rows)) {
        abort();
    }
}

// The units are named a, b and c.
static bool open_unit(void *context, const char *name, UnitFile *file) {
    const Text *files = context;
    return name[0] >= 'a' && name[0] <= 'c' &&
           unit_file_open(file, files[name[0] - 'a'].bytes, files[name[0] - 'a'].length);
}

static bool link_pair(Text *files, const char *second, const Text *earlier, Text *record) {
    Interner symbols = {0};
    Link link = {.sink = {&symbols, find_relation, intern, send},
                 .open = open_unit,
                 .open_context = files,
                 .earlier = earlier,
                 .record = record};
    vec_push(&link.units, (LinkUnit){"a", NULL});
    vec_push(&link.units, (LinkUnit){second, NULL});
    return link_units(&link);
}

static void fuzz_link(const Text *changes, bool changes_record) {
    Text files[] = {write_unit("a.c", "f"), write_unit("b.c", "f"), write_unit("b.c", "g")};
    Text record = {0};
    if (!link_pair(files, "b", NULL, &record)) {
        abort();
    }
    if (changes_record) {
        fuzz_mutate(&record, changes);
    } else {
        mutate_sealed(&files[1 + changes->length % 2], changes);
    }
    link_pair(files, "c", &record, &(Text){0});
}

static void fuzz_index(const Text *changes) {
    const char *folder = fuzz_file(".", NULL);
    const char *path = fuzz_file("index", &(Text){0});
    Index index;
    index_read(&index, path, folder);
    U32Vec files = {0};
    vec_push(&files, stamps_add(&index.stamps, "absent.c"));
    stamps_check(&index.stamps, files.items[0]);
    index_set(&index, "command", "unit", &files);
    Text file = {0};
    if (index_write(&index, path) || file_read(path, &file)) {
        abort();
    }
    mutate_sealed(&file, changes);
    index_read(&index, fuzz_file("index", &file), folder);
    index_find(&index, "command", &(const char *){NULL});
    index_write(&index, path);
}

void fuzz(const Text *input) {
    Text changes = {0};
    text_append(&changes, text_string(input) + (input->length > 0),
                input->length - (input->length > 0));
    unsigned kind = (unsigned char)*text_string(input) % 4;
    if (kind < 2) {
        fuzz_link(&changes, kind == 1);
    } else if (kind == 2) {
        fuzz_index(&changes);
    } else {
        manifest_get(&(Manifest){0}, &changes);
    }
}
