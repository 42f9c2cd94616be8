#include "watch/program_files.h"

#include "base/file.h"
#include "base/path.h"
#include "factdb/hashing.h"

// The name is looked for beside the file that writes it, and in the current folder.
static void add_includes(ProgramFiles *files, const char *text, const char *folder, Arena *arena) {
    for (const char *at = text; (at = strstr(at, "include"));) {
        at += strlen("include");
        at += strspn(at, " \t");
        size_t length = *at == '"' || *at == '<' ? strcspn(at + 1, "\">\n") : 0;
        if (length) {
            const char *name = arena_substring(arena, at + 1, length);
            interner_add_string(&files->paths,
                                path_normalize(arena, path_join(arena, folder, name)));
            interner_add_string(&files->paths, path_normalize(arena, name));
        }
    }
}

void program_files_find(ProgramFiles *files, const StringVec *analyses) {
    vec_each (name, analyses) {
        files->key = key_of_pair(files->key, key_of_string(*name));
        if (ends_with(*name, ".dl")) {
            interner_add_string(&files->paths, *name);
        }
    }
    Arena arena = {0};
    Text text = {0};
    Diagnostics ignored = {0};
    for (uint32_t next = 0; next < interner_count(&files->paths); next++) {
        const char *path = interner_text(&files->paths, next);
        if (path_exists(path) && file_read_text(path, &text, &ignored)) {
            files->key = key_of_pair(files->key + next, key_of_bytes(text.bytes, text.length));
            add_includes(files, text_string(&text), path_parent(&arena, path), &arena);
        }
    }
    diagnostics_free(&ignored);
    text_free(&text);
    arena_free(&arena);
}
