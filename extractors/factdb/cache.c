#include "factdb/cache.h"

#include "base/file.h"
#include "base/path.h"
#include "extractor_hash.h"
#include "factdb/hashing.h"
#include "clang/api/libclang.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

static const char UNITS[] = "units";

const char *cache_tool_version(void) {
    return FLOWLOG_VERSION " " FLOWLOG_EXTRACTOR_HASH;
}

const char *cache_path(Cache *cache, const char *subfolder, const char *name) {
    return arena_format(&cache->arena, "%s/%s%s%s", cache->folder, subfolder, *subfolder ? "/" : "",
                        name);
}

StringVec cache_list(Cache *cache, const char *subfolder) {
    StringVec names = {0};
    struct dirent **entries = NULL;
    int count = scandir(cache_path(cache, subfolder, ""), &entries, NULL, NULL);
    for (int i = 0; i < count; i++) {
        if (!word_in(entries[i]->d_name, ". ..")) {
            vec_push(&names, arena_string(&cache->arena, entries[i]->d_name));
        }
        free(entries[i]);
    }
    free(entries);
    vec_sort(&names, compare_strings);
    return names;
}

bool cache_check(Cache *cache, int error) {
    cache->error = cache->error ? cache->error : error;
    return !error;
}

const StampedFile *cache_check_input(Cache *cache, const char *path) {
    return stamps_check(&cache->index.stamps, stamps_add(&cache->index.stamps, path));
}

// The library is known by its contents, which takes less time than loading it to ask.
static void note_versions(Cache *cache) {
    static const char *const search_paths[] = {"CPATH", "C_INCLUDE_PATH", "CPLUS_INCLUDE_PATH"};
    put_string(&cache->versions, cache_tool_version());
    // The parser cannot take such a root out of __FILE__.
    put_string(&cache->versions, strchr(cache->root, '=') ? cache->root : "");
    const char *library = libclang_path();
    U32Vec files = {0};
    vec_push(&files, stamps_add(&cache->index.stamps, library));
    put_hash(&cache->versions, cache_check_input(cache, library)->hash);
    const char *outdated;
    if (!index_find(&cache->index, "libclang", &outdated)) {
        index_set(&cache->index, "libclang", "", &files);
    }
    vec_free(&files);
    for (size_t i = 0; i < COUNT_OF(search_paths); i++) {
        const char *value = getenv(search_paths[i]);
        put_string(&cache->versions, value ? value : "");
    }
}

void cache_lock(Cache *cache) {
    cache->lock = open(cache->folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC) + 1;
    if (cache->lock) {
        flock(cache->lock - 1, LOCK_SH);
    }
}

void cache_open(Cache *cache, const char *folder, const char *root) {
    *cache = (Cache){.folder = folder, .root = root};

    // A folder that already holds the user's files is not ours to hide from git.
    StringVec names = cache_list(cache, "");
    bool is_new =
        names.count == 0 || (names.count == 1 && starts_with(*names.items, ".gitignore."));
    vec_free(&names);
    if (is_new && folder_create(folder) == 0) {
        file_replace(cache_path(cache, "", ".gitignore"), "*\n", 2);
    }
    folder_create(cache_path(cache, UNITS, ""));
    folder_create(cache_path(cache, "states", ""));
    cache_lock(cache);
    index_read(&cache->index, cache_path(cache, "", "index"), root);
    note_versions(cache);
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
    const char *name = hash_name(&cache->arena, &key);
    text_free(&key);
    return name;
}

// The definitions count too, since a unit that is parsed in every run may have unknown inputs.
static const char *inputs_name(Cache *cache, const UnitFile *file) {
    Text key = {0};
    vec_each (input, &file->inputs) {
        put_string(&key, input->path);
        put_hash(&key, input->hash);
    }
    vec_each (definition, &file->definitions) {
        put_hash(&key, definition->hash);
        put_number(&key, definition->strength);
    }
    const char *name = hash_name(&cache->arena, &key);
    text_free(&key);
    return name;
}

// Enters the unit file in the index, if its inputs are as it says.
static bool accept_if_current(Cache *cache, const char *command, const char *name,
                              const UnitFile *file) {
    Stamps *stamps = &cache->index.stamps;
    U32Vec files = {0};
    vec_push(&files,
             stamps_add(stamps, path_relative(cache_path(cache, UNITS, name), cache->root)));
    bool is_current = true;
    vec_each (input, &file->inputs) {
        vec_push(&files, stamps_add(stamps, input->path));
        is_current &=
            XXH128_isEqual(input->hash, stamps_check(stamps, vec_last(&files))->hash) != 0;
    }
    stamps_forget(stamps, files.items[0]);
    if (is_current && !XXH128_isEqual(stamps_check(stamps, files.items[0])->hash, MISSING_FILE)) {
        index_set(&cache->index, command, name, &files);
    }
    vec_free(&files);
    return is_current;
}

bool cache_load(Cache *cache, const char *name, UnitFile *file) {
    Text bytes = {0};
    bool is_sound = file_read(cache_path(cache, UNITS, name), &bytes) == 0 &&
                    unit_file_open(file, text_string(&bytes), bytes.length);
    text_free(&bytes);
    return is_sound;
}

// The command's files are consecutive in `names`. Returns the index of the first.
static size_t first_name(Cache *cache, const char *command) {
    if (!cache->is_listed) {
        cache->names = cache_list(cache, UNITS);
        cache->is_listed = true;
    }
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

// The index may come from a cache at another path, and have checked the unit file there.
static bool is_own_entry(Cache *cache, const char *name) {
    const char *path = path_relative(cache_path(cache, UNITS, name), cache->root);
    return interner_find(&cache->index.stamps.paths, path, strlen(path)) != INTERNER_MISSING;
}

const char *cache_find(Cache *cache, const CompileCommand *command, UnitFile *file) {
    const char *key = command_name(cache, command);
    const char *outdated;
    const char *found = index_find(&cache->index, key, &outdated);
    if (found && is_own_entry(cache, found)) {
        return found;
    }
    for (size_t i = first_name(cache, key);
         i < cache->names.count && starts_with(cache->names.items[i], key); i++) {
        const char *name = cache->names.items[i];
        if (!ends_with(name, ".zst") || (outdated && strcmp(name, outdated) == 0) ||
            !cache_load(cache, name, file)) {
            continue;
        }
        if (accept_if_current(cache, key, name, file)) {
            return name;
        }
        unit_file_free(file);
    }
    return NULL;
}

const char *cache_store(Cache *cache, const CompileCommand *command, const UnitFile *file,
                        const Text *bytes) {
    Arena *arena = &cache->arena;
    const char *key = command ? command_name(cache, command) : hash_name(arena, &cache->versions);
    const char *name = arena_format(arena, "%s-%s.zst", key,
                                    command ? inputs_name(cache, file) : hash_name(arena, bytes));
    UnitFile stored;
    if (!command && cache_load(cache, name, &stored)) {
        unit_file_free(&stored);
        return name;
    }
    cache_check(cache, file_replace(cache_path(cache, UNITS, name), bytes->bytes, bytes->length));
    if (command) {
        accept_if_current(cache, key, name, file);
    }
    return name;
}

void cache_write_index(Cache *cache) {
    index_write(&cache->index, cache_path(cache, "", "index")); // without it, little time is lost
}

bool cache_claim(Cache *cache) {
    // Where there are no locks, the worst is that another run has to repeat some work.
    return cache->lock && (flock(cache->lock - 1, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK);
}

static bool is_unit_name(const char *name) {
    return strspn(name, "0123456789abcdef-") == HASH_NAME_LENGTH * 2 + 1;
}

void cache_sweep(Cache *cache, const Interner *kept, bool only_outdated) {
    Interner commands = {0};
    vec_each (name, &kept->strings) {
        interner_add(&commands, name->bytes, strcspn(name->bytes, "-"));
    }
    StringVec names = cache_list(cache, UNITS);
    vec_each (name, &names) {
        if (is_unit_name(*name) && interner_find(kept, *name, strlen(*name)) == INTERNER_MISSING &&
            (!only_outdated ||
             interner_find(&commands, *name, HASH_NAME_LENGTH) != INTERNER_MISSING)) {
            unlink(cache_path(cache, UNITS, *name));
        }
    }
    vec_free(&names);
    names = cache_list(cache, "");
    vec_each (name, &names) {
        if (word_in(*name, "index.* .gitignore.*") && ends_with(*name, ".tmp")) {
            unlink(cache_path(cache, "", *name));
        }
    }
    vec_free(&names);
    interner_free(&commands);
}

void cache_unlock(Cache *cache) {
    if (cache->lock) {
        close(cache->lock - 1);
    }
    cache->lock = 0;
}
