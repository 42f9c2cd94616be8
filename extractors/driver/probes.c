#include "driver/probes.h"

#include "base/file.h"
#include "base/path.h"
#include "compdb/words.h"
#include "driver/asked_headers.h"
#include "factdb/stamps.h"

#include <string.h>
#include <sys/stat.h>

typedef struct Sighting {
    bool exists; // if it is a link, what it leads to
    bool is_link;
    bool is_reported;
    struct timespec changed;
} Sighting;

typedef struct Probes {
    const char *root;
    UnitWriter *writer;
    StringVec quoted_folders; // searched for "name" only
    StringVec folders;
    Interner paths;          // that have been looked at
    VEC(Sighting) sightings; // by path
    Interner searches;
    Interner computing; // the folders of files in which a macro gives an #include its name
    Interner files;     // that the searches have found
    bool asks_by_macro;
    Arena arena;
} Probes;

// The compiler's own folders that gain files over time. The second is last, and so hides nothing.
static const char LOCAL_HEADERS[] = "/usr/local/include";
static const char SYSTEM_HEADERS[] = "/usr/include";

static void list_environment_folders(Probes *probes, const CompileCommand *command) {
    const char *variables[] = {"CPATH", command->language == LANGUAGE_C ? "C_INCLUDE_PATH"
                                                                        : "CPLUS_INCLUDE_PATH"};
    for (size_t i = 0; i < COUNT_OF(variables); i++) {
        StringVec folders = words_of_list(&probes->arena, getenv(variables[i]), ':');
        vec_each (folder, &folders) {
            vec_push(&probes->folders,
                     path_join(&probes->arena, command->directory, **folder ? *folder : "."));
        }
    }
    vec_push(&probes->folders, LOCAL_HEADERS);
}

static void list_folders(Probes *probes, const CompileCommand *command) {
    static const char *const options[] = {"-iquote", "-I", "-isystem", "-idirafter"};
    for (size_t kind = 0; kind < COUNT_OF(options); kind++) {
        for (size_t i = 0; i < command->argument_count; i++) {
            const char *folder = command->arguments[i];
            if (!starts_with(folder, options[kind])) {
                continue;
            }
            folder += strlen(options[kind]);
            folder =
                *folder || i + 1 == command->argument_count ? folder : command->arguments[i + 1];
            vec_push(kind == 0 ? &probes->quoted_folders : &probes->folders,
                     path_join(&probes->arena, command->directory, folder));
        }
    }
    list_environment_folders(probes, command);
}

// Asks the system once for each path. The result is good until the next call.
static Sighting *sight(Probes *probes, const char *path, size_t length) {
    uint32_t index = interner_add(&probes->paths, path, length);
    if (index == probes->sightings.count) {
        path = interner_text(&probes->paths, index);
        struct stat status = {0};
        bool is_there = lstat(path, &status) == 0;
        bool is_link = is_there && S_ISLNK(status.st_mode);
        vec_push(&probes->sightings, (Sighting){.exists = is_link ? path_exists(path) : is_there,
                                                .is_link = is_link,
                                                .changed = status.st_ctim});
    }
    return &probes->sightings.items[index];
}

static bool exists(Probes *probes, const char *path, size_t length) {
    Sighting *sighting = sight(probes, path, length);
    if (!sighting->exists && !sighting->is_reported) {
        sighting->is_reported = true;
        path = arena_substring(&probes->arena, path, length);
        unit_add_input(probes->writer, path_relative(path, probes->root), MISSING_FILE);
    }
    return sighting->exists;
}

// Adds the file to the inputs. A pipe or a device might never end, and counts as empty.
static bool read_input(Probes *probes, const char *path, Text *contents) {
    struct stat status;
    text_truncate(contents, 0);
    if (stat(path, &status) != 0 || S_ISDIR(status.st_mode) ||
        (S_ISREG(status.st_mode) && file_read(path, contents) != 0)) {
        return false;
    }
    unit_add_input(probes->writer, path_relative(path, probes->root),
                   XXH3_128bits(contents->bytes, contents->length));
    return true;
}

// Returns the file's path if it is there.
static const char *look_in(Probes *probes, const char *folder, const char *name) {
    const char *path = path_join(&probes->arena, folder, name);
    for (const char *end = path + strlen(path) - strlen(name); *end;) {
        end += 1 + strcspn(end + 1, "/");
        if (!exists(probes, path, (size_t)(end - path))) {
            return NULL;
        }
    }
    return path;
}

// `beside` is the folder of the file that writes "name", or NULL for <name>. #include_next goes on
// past what it finds, so every folder is looked in.
static void search(Probes *probes, const char *name, const char *beside, bool only_asks) {
    const char *key =
        arena_format(&probes->arena, "%d%s\n%s", only_asks, beside ? beside : "", name);
    size_t known = interner_count(&probes->searches);
    if (interner_add_string(&probes->searches, key) < known) {
        return;
    }
    StringVec folders = {0};
    if (beside) {
        vec_push(&folders, beside);
        vec_append(&folders, probes->quoted_folders.items, probes->quoted_folders.count);
    }
    vec_append(&folders, probes->folders.items, probes->folders.count);
    if (only_asks) {
        vec_push(&folders, SYSTEM_HEADERS);
    }
    Text contents = {0};
    vec_each (folder, &folders) {
        const char *path = look_in(probes, *folder, name);
        if (path) {
            interner_add_string(&probes->files, path);
        }
        if (path && only_asks) {
            read_input(probes, path, &contents);
        }
    }
    text_free(&contents);
    vec_free(&folders);
}

static bool follows_hash(const char *start, const char *at) {
    while (at > start && (at[-1] == ' ' || at[-1] == '\t')) {
        at--;
    }
    return at > start && at[-1] == '#';
}

static void scan(Probes *probes, const Text *contents, const char *folder) {
    const char *start = text_string(contents);
    const char *end = start + contents->length;
    for (const char *at = start;
         (at = memmem(at, (size_t)(end - at), "include", strlen("include")));) {
        bool only_asks = at > start && at[-1] == '_';
        bool is_directive = follows_hash(start, at);
        const char *word = at - start >= (int)strlen("__has_") ? at - strlen("__has_") : start;
        probes->asks_by_macro |=
            starts_with(word, "__has_include") && asked_headers_are_hidden(start, word);
        at += strlen("include");
        at += starts_with(at, "_next") ? strlen("_next") : 0;
        at += strspn(at, " \t(");
        size_t length = *at == '"' || *at == '<' ? strcspn(at + 1, "\">\n") : 0;
        if (length) {
            search(probes, arena_substring(&probes->arena, at + 1, length),
                   *at == '"' ? folder : NULL, only_asks);
        } else if (is_directive) {
            interner_add_string(&probes->computing, folder);
        }
    }
}

// A macro may have given the name, which then only the file's place can tell.
static void search_by_place(Probes *probes, const char *path) {
    vec_each (folder, &probes->folders) {
        const char *name = path_relative(path, *folder);
        if (name[0] == '/') {
            continue;
        }
        search(probes, name, NULL, false);
        vec_each (beside, &probes->computing.strings) {
            search(probes, name, beside->bytes, false);
        }
    }
}

// Calling a file missing that is there has the unit parsed again in the next run.
static void distrust(Probes *probes, const char *path) {
    unit_add_input(probes->writer, path_relative(path, probes->root), MISSING_FILE);
}

static void search_by_macro(Probes *probes, const CompileCommand *command, const ParsedUnit *unit) {
    AskedHeaders asked = {0};
    for (size_t i = 0; i < command->argument_count; i++) {
        if (starts_with(command->arguments[i], "-D")) {
            asked_headers_add_option(&asked, command->arguments[i] + strlen("-D"));
        }
    }
    vec_each (file, &unit->files) {
        const char *path = path_join(&probes->arena, probes->root, file->path);
        asked_headers_add_file(&asked, text_string(&file->contents),
                               path_parent(&probes->arena, path));
    }
    asked_headers_find(&asked);
    vec_each (name, &asked.names.strings) {
        vec_each (beside, &asked.folders.strings) {
            search(probes, name->bytes, beside->bytes, true);
        }
    }
    if (asked.is_partial) {
        distrust(probes, command->file);
    }
}

// Facts name a file by where its links lead, which can change while its contents do not.
static void add_links(Probes *probes, const char *path) {
    for (const char *end = path; *end;) {
        end += 1 + strcspn(end + 1, "/");
        Sighting *sighting = sight(probes, path, (size_t)(end - path));
        if (sighting->is_link && sighting->exists && !sighting->is_reported) {
            sighting->is_reported = true;
            const char *prefix = arena_substring(&probes->arena, path, (size_t)(end - path));
            unit_add_input(probes->writer,
                           arena_format(&probes->arena, "%s/", path_relative(prefix, probes->root)),
                           hash_of_link(prefix, probes->root));
        }
    }
}

// The parser may have looked before such a file was there.
static void doubt_new_files(Probes *probes, struct timespec start) {
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    vec_each (path, &probes->files.strings) {
        struct timespec changed = sight(probes, path->bytes, path->length)->changed;
        if (changed.tv_sec <= now.tv_sec &&
            (changed.tv_sec != start.tv_sec ? changed.tv_sec > start.tv_sec
                                            : changed.tv_nsec > start.tv_nsec)) {
            distrust(probes, path->bytes);
        }
    }
}

void probes_guess(const CompileCommand *command, const char *root, UnitWriter *writer) {
    Probes probes = {.root = root, .writer = writer};
    list_folders(&probes, command);
    interner_add_string(&probes.files, command->file);
    Interner seen = {0};
    Text contents = {0};
    for (uint32_t next = 0; next < interner_count(&probes.files); next++) {
        const char *path = path_resolve(&probes.arena, interner_text(&probes.files, next));
        size_t known = interner_count(&seen);
        if (interner_add_string(&seen, path) == known && read_input(&probes, path, &contents)) {
            scan(&probes, &contents, path_parent(&probes.arena, path));
        }
    }
    text_free(&contents);
    arena_free(&probes.arena);
}

void probes_add(const CompileCommand *command, const char *root, const ParsedUnit *unit,
                struct timespec start, UnitWriter *writer) {
    Probes probes = {.root = root, .writer = writer};
    list_folders(&probes, command);
    vec_each (file, &unit->files) {
        const char *path = path_join(&probes.arena, root, file->path);
        add_links(&probes, path);
        scan(&probes, &file->contents, path_parent(&probes.arena, path));
    }
    vec_each (file, &unit->files) {
        search_by_place(&probes, path_join(&probes.arena, root, file->path));
    }
    if (probes.asks_by_macro) {
        search_by_macro(&probes, command, unit);
    }
    doubt_new_files(&probes, start);
    arena_free(&probes.arena);
}
