#include "compdb/database.h"

#include "base/file.h"
#include "base/path.h"

#include <jansson.h>
#include <string.h>

#define DATABASE_NAME "compile_commands.json"

// JSON is UTF-8, but CMake copies a Latin-1 name or definition into it byte for byte. Such a byte
// passes through Jansson as the private-use character U+10FF00 + byte: this, and two more bytes.
#define STRAY_BYTE_LEAD "\xf4\x8f"

typedef struct Reader {
    Arena *arena;
    Resolver *resolver;
    const char *path;
    Text text;
    VEC(size_t) entry_offsets;
    json_t *root;
    EntryVec *entries;
    Diagnostics *diagnostics;
    bool succeeded;
} Reader;

const char *database_find(Arena *arena, const char *path, Diagnostics *diagnostics) {
    static const char *const advice[] = {
        "CMake writes one with: cmake -B build -DCMAKE_EXPORT_COMPILE_COMMANDS=ON",
        "Meson writes one with: meson setup build",
        "Bear records one from any other build: make clean && bear -- make",
    };
    if (path_is_folder(path)) {
        const char *candidates[] = {DATABASE_NAME, "build/" DATABASE_NAME};
        for (size_t i = 0; i < COUNT_OF(candidates); i++) {
            const char *candidate = path_join(arena, path, candidates[i]);
            if (path_exists(candidate)) {
                return candidate;
            }
        }
        diagnose(diagnostics, SEVERITY_ERROR, (Place){.file = path},
                 "there is no " DATABASE_NAME " in this folder or in its build/");
    } else if (path_exists(path)) {
        return path;
    } else {
        diagnose(diagnostics, SEVERITY_ERROR, (Place){.file = path},
                 "there is no such compilation database or folder");
    }
    for (size_t i = 0; i < COUNT_OF(advice); i++) {
        diagnose(diagnostics, SEVERITY_NOTE, (Place){0}, "%s", advice[i]);
    }
    return NULL;
}

static void encode_stray_bytes(Text *text) {
    Text encoded = {0};
    size_t copied = 0;
    for (size_t at = 0; at < text->length;) {
        size_t size = utf8_character_length(text->bytes + at, text->length - at);
        if (size == 0) {
            unsigned char byte = (unsigned char)text->bytes[at];
            text_append(&encoded, text->bytes + copied, at - copied);
            text_format(&encoded, STRAY_BYTE_LEAD "%c%c", 0xbc | byte >> 6, 0x80 | (byte & 0x3f));
            copied = ++at;
        }
        at += size;
    }
    if (copied) {
        text_append(&encoded, text->bytes + copied, text->length - copied);
        text_free(text);
        *text = encoded;
    }
}

// Returns a copy of a JSON string with its stray bytes restored, or NULL for any other value.
static const char *decode_string(Arena *arena, const json_t *value) {
    if (!json_is_string(value)) {
        return NULL;
    }
    char *string = arena_string(arena, json_string_value(value));
    char *out = string;
    for (const char *at = string; *at;) {
        if (starts_with(at, STRAY_BYTE_LEAD "\xbe") || starts_with(at, STRAY_BYTE_LEAD "\xbf")) {
            *out++ = (char)((at[2] & 3) << 6 | (at[3] & 0x3f));
            at += 4;
        } else {
            *out++ = *at++;
        }
    }
    *out = '\0';
    return string;
}

// Blanks out trailing commas, and notes where each entry starts, which Jansson does not keep.
static void survey(Reader *reader) {
    char *bytes = reader->text.bytes;
    long depth = 0;
    char *previous = NULL; // the last character that is neither blank nor inside a string
    for (size_t at = 0; at < reader->text.length; at++) {
        char character = bytes[at];
        if (strchr(" \t\r\n", character)) {
            continue;
        }
        bool closes = character == ']' || character == '}';
        if (closes && previous && *previous == ',') {
            *previous = ' ';
        } else if (depth == 1 && previous && (*previous == '[' || *previous == ',')) {
            vec_push(&reader->entry_offsets, at);
        }
        depth += (character == '[' || character == '{') - closes;
        previous = &bytes[at];
        if (character == '"') {
            for (at++; at < reader->text.length && bytes[at] != '"'; at++) {
                at += bytes[at] == '\\';
            }
        }
    }
}

static bool fail_at(Reader *reader, size_t offset, const char *what, const char *why) {
    Place place = {reader->path, 1, 1};
    for (size_t at = 0; at < offset && at < reader->text.length; at++) {
        bool ends_line = reader->text.bytes[at] == '\n';
        place.line += ends_line;
        place.column = ends_line ? 1 : place.column + 1;
    }
    diagnose(reader->diagnostics, SEVERITY_ERROR, place, "%s: %s", what, why);
    diagnostics_quote(reader->diagnostics, reader->text.bytes, reader->text.length);
    return false;
}

// A relative directory starts at the database. If that is a link, such as one from a project's root
// into its build folder, the side on which the file is found wins.
static const char *entry_directory(Reader *reader, const char *written, const char *file) {
    Arena *arena = reader->arena;
    if (written[0] == '/') {
        return resolver_resolve(reader->resolver, written);
    }
    const char *near = path_join(arena, path_parent(arena, reader->path), written);
    const char *far =
        path_join(arena, path_parent(arena, path_resolve(arena, reader->path)), written);
    return path_resolve(arena, path_exists(path_join(arena, far, file)) ? far : near);
}

// Returns NULL, or what is wrong with the entry.
static const char *read_entry(Reader *reader, const json_t *object) {
    Arena *arena = reader->arena;
    if (!json_is_object(object)) {
        return "it must be an object with \"directory\", \"file\", and \"command\" or "
               "\"arguments\"";
    }
    Entry entry = {.file = decode_string(arena, json_object_get(object, "file")),
                   .resolver = reader->resolver};
    if (!entry.file) {
        return "it needs a string \"file\"";
    }
    const json_t *directory = json_object_get(object, "directory");
    const char *written = directory ? decode_string(arena, directory) : ".";
    if (!written) {
        return "its \"directory\" must be a string";
    }
    entry.directory = entry_directory(reader, written, entry.file);

    const json_t *arguments = json_object_get(object, "arguments");
    entry.argument_count = json_array_size(arguments);
    entry.arguments = arena_array(arena, const char *, entry.argument_count);
    for (size_t i = 0; i < entry.argument_count; i++) {
        entry.arguments[i] = decode_string(arena, json_array_get(arguments, i));
        if (!entry.arguments[i]) {
            return "its \"arguments\" must all be strings";
        }
    }
    if (entry.argument_count == 0) {
        entry.command = decode_string(arena, json_object_get(object, "command"));
        if (!entry.command || !entry.command[0]) {
            return "it needs a string \"command\" or a list \"arguments\" that is not empty";
        }
    }
    vec_push(reader->entries, entry);
    return NULL;
}

static bool read_entries(Reader *reader) {
    static const char *const unusable = "not a compilation database";
    const char *text = text_string(&reader->text);
    size_t start = strspn(text, " \t\r\n");
    if (start == reader->text.length) {
        return fail_at(reader, 0, unusable, "the file is empty");
    }
    json_error_t error;
    reader->root = json_loadb(text, reader->text.length, JSON_DECODE_ANY, &error);
    if (!reader->root) {
        return fail_at(reader, error.position > 0 ? (size_t)error.position - 1 : 0, "invalid JSON",
                       error.text);
    }
    if (!json_is_array(reader->root)) {
        return fail_at(reader, start, unusable, "it must be a list of entries");
    }
    if (json_array_size(reader->root) == 0) {
        fail_at(reader, start, "nothing to analyse", "the list of entries is empty");
        return diagnose(
            reader->diagnostics, SEVERITY_NOTE, (Place){0},
            "Bear records only what is compiled: clean the build, then record it again");
    }
    for (size_t i = 0; i < reader->entry_offsets.count; i++) {
        const char *problem = read_entry(reader, json_array_get(reader->root, i));
        if (problem) {
            const char *what = arena_format(reader->arena, "entry %zu is malformed", i + 1);
            return fail_at(reader, reader->entry_offsets.items[i], what, problem);
        }
    }
    return true;
}

static void run_reader(void *context) {
    Reader *reader = context;
    if (file_read_text(reader->path, &reader->text, reader->diagnostics)) {
        encode_stray_bytes(&reader->text);
        survey(reader);
        reader->succeeded = read_entries(reader);
    }
}

bool database_read(Resolver *resolver, const char *path, EntryVec *entries,
                   Diagnostics *diagnostics) {
    Reader reader = {.arena = resolver->arena,
                     .resolver = resolver,
                     .path = path,
                     .entries = entries,
                     .diagnostics = diagnostics};
    // Jansson's memory is not the heap's, so it must be freed even if an allocation fails.
    bool finished = heap_run(heap_current(), run_reader, &reader);
    json_decref(reader.root);
    if (!finished) {
        heap_fail();
    }
    vec_free(&reader.entry_offsets);
    text_free(&reader.text);
    return reader.succeeded;
}
