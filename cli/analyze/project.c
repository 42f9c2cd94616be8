#include "project.h"

#include "base/path.h"

#include <string.h>

static bool is_below(const char *path, const char *folder) {
    return path_relative(path, folder)[0] != '/';
}

static const char *find_work_tree(Arena *arena, const char *folder) {
    while (!path_exists(path_join(arena, folder, ".git"))) {
        if (strcmp(folder, "/") == 0) {
            return NULL;
        }
        folder = path_parent(arena, folder);
    }
    return folder;
}

// Files that are gone have no say, unless all are.
static const char *common_folder(Arena *arena, const Compdb *compdb) {
    const char *common = NULL;
    vec_each (command, &compdb->commands) {
        if (path_exists(command->file)) {
            common = common ? common : path_parent(arena, command->file);
            while (!is_below(command->file, common)) {
                common = path_parent(arena, common);
            }
        }
    }
    return common ? common : path_parent(arena, compdb->commands.items[0].file);
}

// A build folder with generated sources may lie outside the work tree, so the tree of the middle
// file will do if it holds most of them. The commands are sorted, so no other tree can.
static const char *find_root(Arena *arena, const Compdb *compdb) {
    const char *common = common_folder(arena, compdb);
    const char *tree = find_work_tree(arena, common);
    if (tree) {
        return tree;
    }
    const char *middle = compdb->commands.items[compdb->commands.count / 2].file;
    tree = find_work_tree(arena, path_parent(arena, middle));
    size_t inside = 0;
    vec_each (command, &compdb->commands) {
        inside += tree && is_below(command->file, tree);
    }
    return inside * 2 > compdb->commands.count ? tree : common;
}

bool project_open(Project *project, const Options *options, Diagnostics *diagnostics) {
    *project = (Project){0};
    Arena *arena = &project->arena;
    Compdb *compdb = &project->compdb;
    if (options->root && !path_is_folder(options->root)) {
        return diagnose(diagnostics, SEVERITY_ERROR, (Place){.file = options->root},
                        "--root needs a folder, and this is none");
    }
    if (options->database ? !compdb_load(compdb, options->database, &options->edits, diagnostics)
                          : !compdb_from_files(compdb, &options->files, &options->compiler_flags,
                                               &options->edits, diagnostics)) {
        return false;
    }
    project->root = options->root ? path_resolve(arena, options->root) : find_root(arena, compdb);
    if (options->cache) {
        project->cache_folder = path_resolve(arena, options->cache);
    } else if (compdb->path && !options->no_cache) {
        project->cache_folder = path_join(arena, path_parent(arena, compdb->path), ".flowlog");
    }
    return true;
}

const char *project_find_file(Project *project, const char *name, Diagnostics *diagnostics) {
    Arena *arena = &project->arena;
    const char *candidates[] = {path_join(arena, project->root, name), name};
    for (size_t i = 0; i < COUNT_OF(candidates); i++) {
        if (path_exists(candidates[i])) {
            return path_relative(path_resolve(arena, candidates[i]), project->root);
        }
    }
    const char *ending = arena_format(arena, "/%s", name);
    const char *found = NULL;
    vec_each (command, &project->compdb.commands) {
        if (!ends_with(command->file, ending)) {
            continue;
        }
        const char *file = path_relative(command->file, project->root);
        if (found && strcmp(found, file) != 0) {
            diagnose(diagnostics, SEVERITY_ERROR, (Place){.file = name},
                     "this could be %s or %s; give more of the path", found, file);
            return NULL;
        }
        found = file;
    }
    if (!found) {
        diagnose(diagnostics, SEVERITY_ERROR, (Place){.file = name},
                 "there is no such file, here or under %s", project->root);
    }
    return found;
}
