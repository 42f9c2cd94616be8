#include "factdb/probes.h"

#include "base/file.h"
#include "base/path.h"

#include <string.h>

typedef struct Probes {
    const char *root;
    UnitWriter *writer;
    StringVec quoted_folders; // searched for "name" only
    StringVec folders;
    Interner paths;  // that have been looked at
    VEC(bool) found; // by path
    Interner searches;
    Arena arena;
} Probes;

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
}

static bool exists(Probes *probes, const char *path, size_t length) {
    uint32_t index = interner_add(&probes->paths, path, length);
    if (index == probes->found.count) {
        path = interner_text(&probes->paths, index);
        vec_push(&probes->found, path_exists(path));
        if (!vec_last(&probes->found)) {
            unit_add_input(probes->writer, path_relative(path, probes->root), UNIT_MISSING_FILE);
        }
    }
    return probes->found.items[index];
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
    Text contents = {0};
    vec_each (folder, &folders) {
        const char *path = look_in(probes, *folder, name);
        if (path && only_asks && file_read(path, &contents) == 0) {
            unit_add_input(probes->writer, path_relative(path, probes->root),
                           XXH3_128bits(contents.bytes, contents.length));
        }
    }
    text_free(&contents);
    vec_free(&folders);
}

static void scan(Probes *probes, const Text *contents, const char *folder) {
    const char *start = text_string(contents);
    const char *end = start + contents->length;
    for (const char *at = start;
         (at = memmem(at, (size_t)(end - at), "include", strlen("include")));) {
        bool only_asks = at > start && at[-1] == '_';
        at += strlen("include");
        at += starts_with(at, "_next") ? strlen("_next") : 0;
        at += strspn(at, " \t(");
        size_t length = *at == '"' || *at == '<' ? strcspn(at + 1, "\">\n") : 0;
        if (length) {
            search(probes, arena_substring(&probes->arena, at + 1, length),
                   *at == '"' ? folder : NULL, only_asks);
        }
    }
}

void probes_add(const CompileCommand *command, const char *root, const ParsedUnit *unit,
                UnitWriter *writer) {
    Probes probes = {.root = root, .writer = writer};
    list_folders(&probes, command);
    Text contents = {0};
    vec_each (file, &unit->files) {
        const char *path = path_join(&probes.arena, root, file->path);
        if (file_read(path, &contents) == 0) {
            scan(&probes, &contents, path_parent(&probes.arena, path));
        }
        // A macro may have given the name, which then only the file's place can tell.
        vec_each (folder, &probes.folders) {
            const char *name = path_relative(path, *folder);
            if (name[0] != '/') {
                search(&probes, name, NULL, false);
            }
        }
    }
    text_free(&contents);
    arena_free(&probes.arena);
}
