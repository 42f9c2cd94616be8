#include "factdb/cache.h"

#include "base/file.h"
#include "base/path.h"
#include "extractor_hash.h"
#include "clang/parse.h"

#include <dirent.h>
#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <unistd.h>

static void list_names(Cache *cache) {
    struct dirent **entries = NULL;
    int count = scandir(cache->folder, &entries, NULL, NULL);
    for (int i = 0; i < count; i++) {
        if (ends_with(entries[i]->d_name, ".zst")) {
            vec_push(&cache->names, arena_string(&cache->arena, entries[i]->d_name));
        }
        free(entries[i]);
    }
    free(entries);
    vec_sort(&cache->names, compare_strings);
}

static bool is_empty_folder(const char *path) {
    DIR *folder = opendir(path);
    int entries = 0;
    while (folder && entries <= 2 && readdir(folder)) {
        entries++;
    }
    if (folder) {
        closedir(folder);
    }
    return entries <= 2;
}

void cache_open(Cache *cache, const char *folder, const char *root) {
    *cache = (Cache){.root = root};
    cache->folder = path_join(&cache->arena, folder, "units");

    // A folder that already holds the user's files is not ours to hide from git.
    if (is_empty_folder(folder) && folder_create(folder) == 0) {
        file_replace(path_join(&cache->arena, folder, ".gitignore"), "*\n", 2);
    }
    folder_create(cache->folder);
    list_names(cache);

    put_string(&cache->versions, FLOWLOG_EXTRACTOR_HASH);
    put_string(&cache->versions, parser_version(&cache->arena));
    static const char *const search_paths[] = {"CPATH", "C_INCLUDE_PATH", "CPLUS_INCLUDE_PATH"};
    for (size_t i = 0; i < COUNT_OF(search_paths); i++) {
        const char *value = getenv(search_paths[i]);
        put_string(&cache->versions, value ? value : "");
    }
}

static const char *hash_name(Cache *cache, Text *text) {
    XXH128_hash_t hash = XXH3_128bits(text->bytes, text->length);
    text_free(text);
    return arena_format(&cache->arena, "%016" PRIx64 "%016" PRIx64, hash.high64, hash.low64);
}

static const char *command_name(Cache *cache, const CompileCommand *command) {
    Text key = {0};
    text_append(&key, cache->versions.bytes, cache->versions.length);
    put_string(&key, path_relative(command->directory, cache->root));
    put_string(&key, path_relative(command->file, cache->root));
    for (size_t i = 0; i < command->argument_count; i++) {
        const char *argument = command->arguments[i];
        put_string(&key, argument[0] == '/' ? path_relative(argument, cache->root) : argument);
    }
    return hash_name(cache, &key);
}

static const char *inputs_name(Cache *cache, const UnitFile *file) {
    Text key = {0};
    vec_each (input, &file->inputs) {
        put_string(&key, input->path);
        put_hash(&key, input->hash);
    }
    return hash_name(cache, &key);
}

// The command's files are consecutive in `names`. Returns the index of the first.
static size_t first_name(const Cache *cache, const char *command) {
    size_t low = 0;
    for (size_t high = cache->names.count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (strcmp(cache->names.items[middle], command) < 0) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

static const char *path_at(Cache *cache, size_t index, const char *command) {
    return index < cache->names.count && starts_with(cache->names.items[index], command)
               ? path_join(&cache->arena, cache->folder, cache->names.items[index])
               : NULL;
}

// A folder, or a file that cannot be read, counts as empty.
static XXH128_hash_t current_hash(Cache *cache, const char *path) {
    uint32_t index = interner_add_string(&cache->paths, path);
    if (index == cache->hashes.count) {
        Text contents = {0};
        int error = file_read(path_join(&cache->arena, cache->root, path), &contents);
        vec_push(&cache->hashes, error == ENOENT || error == ENOTDIR
                                     ? UNIT_MISSING_FILE
                                     : XXH3_128bits(contents.bytes, contents.length));
        text_free(&contents);
    }
    return cache->hashes.items[index];
}

static bool is_current(Cache *cache, const UnitFile *file) {
    vec_each (input, &file->inputs) {
        if (!XXH128_isEqual(input->hash, current_hash(cache, input->path))) {
            return false;
        }
    }
    return true;
}

bool cache_load(Cache *cache, const CompileCommand *command, UnitFile *file) {
    const char *name = command_name(cache, command);
    Text bytes = {0};
    bool found = false;
    const char *path;
    for (size_t i = first_name(cache, name); !found && (path = path_at(cache, i, name)); i++) {
        if (file_read(path, &bytes) == 0 &&
            unit_file_open(file, text_string(&bytes), bytes.length)) {
            found = is_current(cache, file);
            if (!found) {
                unit_file_free(file);
            }
        }
    }
    text_free(&bytes);
    return found;
}

int cache_store(Cache *cache, const CompileCommand *command, const UnitFile *file,
                const Text *bytes) {
    const char *name = command_name(cache, command);
    const char *older;
    for (size_t i = first_name(cache, name); (older = path_at(cache, i, name)); i++) {
        unlink(older);
    }
    const char *path =
        arena_format(&cache->arena, "%s/%s-%s.zst", cache->folder, name, inputs_name(cache, file));
    return file_replace(path, bytes->bytes, bytes->length);
}

void cache_close(Cache *cache) {
    text_free(&cache->versions);
    vec_free(&cache->names);
    interner_free(&cache->paths);
    vec_free(&cache->hashes);
    arena_free(&cache->arena);
}
