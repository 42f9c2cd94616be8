#include "compdb/compdb.h"

#include "base/path.h"
#include "compdb/command.h"

#include <fnmatch.h>
#include <string.h>

typedef VEC(Translation) TranslationVec;

// Orders by file, puts a driver's line before internal ones, and then orders by arguments.
static int compare_translations(const void *left, const void *right) {
    const Translation *first = left;
    const Translation *second = right;
    const CompileCommand *a = &first->command;
    const CompileCommand *b = &second->command;
    int order = strcmp(a->file, b->file);
    order = order ? order : first->is_internal - second->is_internal;
    for (size_t i = 0; !order && i < a->argument_count && i < b->argument_count; i++) {
        order = strcmp(a->arguments[i], b->arguments[i]);
    }
    if (!order) {
        order = (a->argument_count > b->argument_count) - (a->argument_count < b->argument_count);
    }
    return order ? order : strcmp(a->defect ? a->defect : "", b->defect ? b->defect : "");
}

// The directory settles ties, so that the order of the entries cannot change which copy is kept.
static int compare_with_directory(const void *left, const void *right) {
    int order = compare_translations(left, right);
    return order ? order
                 : strcmp(((const Translation *)left)->command.directory,
                          ((const Translation *)right)->command.directory);
}

static bool repeats(const Translation *translation, const Translation *kept) {
    if (strcmp(translation->command.file, kept->command.file) != 0) {
        return false;
    }
    return (translation->is_internal && !kept->is_internal) || !path_exists(kept->command.file) ||
           compare_translations(translation, kept) == 0;
}

static void keep_distinct(Compdb *compdb, TranslationVec *translations) {
    vec_sort(translations, compare_with_directory);
    const Translation *kept = NULL;
    vec_each (translation, translations) {
        if (!kept || !repeats(translation, kept)) {
            kept = translation;
            vec_push(&compdb->commands, kept->command);
        }
    }
}

// The deepest folder that holds `folder` and all the files.
static const char *common_folder(Arena *arena, const char *folder,
                                 const TranslationVec *translations) {
    vec_each (translation, translations) {
        while (path_relative(translation->listed_file, folder)[0] == '/') {
            folder = path_parent(arena, folder);
        }
    }
    return folder;
}

bool glob_covers_part(const char *glob, const char *path) {
    for (const char *tail = path; tail; tail = strchr(tail, '/')) {
        tail += *tail == '/';
        if (fnmatch(glob, tail, FNM_LEADING_DIR) == 0) {
            return true;
        }
    }
    return false;
}

// A glob names a file or a folder: by its whole path, by its path from the current folder, or by
// any run of components inside the project. Folders above the project do not count as such a run.
static bool glob_covers(const char *glob, const char *file, const char *current, const char *root) {
    return fnmatch(glob, file, FNM_LEADING_DIR) == 0 ||
           fnmatch(glob, path_relative(file, current), FNM_LEADING_DIR) == 0 ||
           glob_covers_part(glob, path_relative(file, root));
}

static void exclude(Compdb *compdb, TranslationVec *translations, const StringVec *globs,
                    Diagnostics *diagnostics) {
    Arena *arena = &compdb->storage;
    const char *current = path_resolve(arena, ".");
    const char *root = common_folder(
        arena, compdb->path ? path_parent(arena, compdb->path) : current, translations);
    bool *excluded = arena_array(arena, bool, translations->count);
    vec_each (written, globs) {
        const char *glob = path_normalize(arena, *written);
        glob = starts_with(glob, "../") ? path_resolve(arena, glob) : glob;
        bool matched = false;
        for (size_t i = 0; i < translations->count; i++) {
            const Translation *translation = &translations->items[i];
            if (glob_covers(glob, translation->listed_file, current, root) ||
                glob_covers(glob, translation->command.file, current, root)) {
                matched = excluded[i] = true;
            }
        }
        if (!matched) {
            diagnose(diagnostics, SEVERITY_WARNING, (Place){0}, "--exclude '%s' matches no file",
                     *written);
        }
    }
    size_t kept = 0;
    for (size_t i = 0; i < translations->count; i++) {
        if (!excluded[i]) {
            translations->items[kept++] = translations->items[i];
        }
    }
    compdb->excluded = translations->count - kept;
    translations->count = kept;
}

static void warn_of_borrowed_headers(const TranslationVec *translations, Place place,
                                     Diagnostics *diagnostics) {
    vec_each (translation, translations) {
        if (translation->borrows_host_headers) {
            diagnose(diagnostics, SEVERITY_WARNING, place,
                     "the commands for Windows name no SDK, so this machine's C headers stand in; "
                     "build with /winsysroot, or set INCLUDE, to use the real ones");
            return;
        }
    }
}

static bool add_entries(Compdb *compdb, const EntryVec *entries, const CompdbEdits *edits,
                        Place place, Diagnostics *diagnostics) {
    TranslationVec translations = {0};
    vec_each (entry, entries) {
        Translation translation;
        if (command_translate(&compdb->storage, entry, edits, &translation)) {
            vec_push(&translations, translation);
        } else {
            compdb->skipped++;
        }
    }
    exclude(compdb, &translations, &edits->excluded_files, diagnostics);
    warn_of_borrowed_headers(&translations, place, diagnostics);
    keep_distinct(compdb, &translations);
    vec_free(&translations);
    if (compdb->commands.count > 0) {
        return true;
    }
    return diagnose(diagnostics, SEVERITY_ERROR, place, "nothing to analyse: %s",
                    compdb->excluded ? "--exclude leaves out every file"
                                     : "no entry compiles a C or C++ source file");
}

static void end_loading(Compdb *compdb, EntryVec *entries, Resolver *resolver) {
    vec_append(&compdb->consulted, resolver->consulted.items, resolver->consulted.count);
    vec_free(entries);
    resolver_free(resolver);
}

bool compdb_load(Compdb *compdb, const char *path, const CompdbEdits *edits,
                 Diagnostics *diagnostics) {
    *compdb = (Compdb){0};
    Arena *arena = &compdb->storage;
    const char *found = database_find(arena, path, diagnostics);
    if (!found) {
        return false;
    }
    compdb->path =
        path_join(arena, path_resolve(arena, path_parent(arena, found)), path_name(found));
    EntryVec entries = {0};
    Resolver resolver = {.arena = arena};
    bool loaded = database_read(&resolver, found, &entries, diagnostics) &&
                  add_entries(compdb, &entries, edits, (Place){.file = found}, diagnostics);
    end_loading(compdb, &entries, &resolver);
    return loaded;
}

static Entry entry_of_file(Resolver *resolver, const char *file, const StringVec *flags) {
    Arena *arena = resolver->arena;
    Entry entry = {.directory = path_resolve(arena, "."),
                   .file = file,
                   .arguments = arena_array(arena, const char *, flags->count + 2),
                   .resolver = resolver};
    entry.arguments[entry.argument_count++] = "cc";
    entry.arguments[entry.argument_count++] = "-c";
    vec_each (flag, flags) {
        entry.arguments[entry.argument_count++] = arena_string(arena, *flag);
    }
    return entry;
}

bool compdb_from_files(Compdb *compdb, const StringVec *files, const StringVec *flags,
                       const CompdbEdits *edits, Diagnostics *diagnostics) {
    *compdb = (Compdb){0};
    EntryVec entries = {0};
    Resolver resolver = {.arena = &compdb->storage};
    size_t errors = diagnostics->error_count;
    vec_each (file, files) {
        Entry entry = entry_of_file(&resolver, *file, flags);
        Translation translation;
        if (!path_exists(*file) || path_is_folder(*file)) {
            diagnose(diagnostics, SEVERITY_ERROR, (Place){.file = *file}, "there is no such file");
        } else if (!command_translate(&compdb->storage, &entry, edits, &translation)) {
            diagnose(diagnostics, SEVERITY_ERROR, (Place){.file = *file},
                     "not named as a C or C++ source file; to parse it as one, add '-- -x c' or "
                     "'-- -x c++'");
        }
        vec_push(&entries, entry);
    }
    bool loaded = diagnostics->error_count == errors &&
                  add_entries(compdb, &entries, edits, (Place){0}, diagnostics);
    end_loading(compdb, &entries, &resolver);
    return loaded;
}

void compdb_free(Compdb *compdb) {
    vec_free(&compdb->commands);
    vec_free(&compdb->consulted);
    arena_free(&compdb->storage);
    *compdb = (Compdb){0};
}
