#include "request/project.h"

#include "base/path.h"
#include "request/config.h"

#include <fnmatch.h>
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

// A glob names a file or a folder, by its whole path or by any run of components below `folder`.
static bool any_covers(const StringVec *globs, const char *path, const char *folder, Arena *arena) {
    vec_each (written, globs) {
        const char *glob = path_normalize(arena, *written);
        const char *whole = path_normalize(arena, path_join(arena, folder, glob));
        if (!is_below(whole, folder) || *glob == '/'
                ? fnmatch(whole, path, FNM_LEADING_DIR) == 0
                : is_below(path, folder) && glob_covers_part(glob, path_relative(path, folder))) {
            return true;
        }
    }
    return false;
}

static bool config_excludes(Project *project, const Options *options, const char *path) {
    Arena *arena = &project->arena;
    return options->config &&
           any_covers(&options->config_excludes, path, path_parent(arena, options->config), arena);
}

bool project_excludes(Project *project, const Options *options, const char *file) {
    const char *path = file ? path_join(&project->arena, project->root, file) : NULL;
    return path &&
           (config_excludes(project, options, path) ||
            any_covers(&options->edits.excluded_files, path, project->root, &project->arena));
}

static bool drop_excluded(Project *project, const Options *options, Diagnostics *diagnostics) {
    Compdb *compdb = &project->compdb;
    size_t kept = 0;
    vec_each (command, &compdb->commands) {
        if (!config_excludes(project, options, command->file)) {
            compdb->commands.items[kept++] = *command;
        }
    }
    compdb->excluded += compdb->commands.count - kept;
    compdb->commands.count = kept;
    return kept > 0 || diagnose(diagnostics, SEVERITY_ERROR, (Place){.file = options->config},
                                "nothing to analyse: 'exclude' leaves out every file");
}

static bool load_commands(Compdb *compdb, const Options *options, Diagnostics *diagnostics) {
    return options->database ? compdb_load(compdb, options->database, &options->edits, diagnostics)
                             : compdb_from_files(compdb, &options->files, &options->compiler_flags,
                                                 &options->edits, diagnostics);
}

static bool configure(Project *project, Options *options, const char *folder,
                      Diagnostics *diagnostics) {
    const char *path = options->config;
    if (path) {
        vec_push(&project->config_candidates, path);
    } else {
        path = config_find(folder, &project->config_candidates, &project->arena);
    }
    options->config = NULL;
    return !path || strcmp(path, "/dev/null") == 0 || config_read(options, path, diagnostics);
}

static size_t count_flag_edits(const Options *options) {
    return options->edits.extra_arguments.count + options->edits.removed_arguments.count;
}

// Only the commands tell where the configuration is, so they are read again if it edits them.
static bool load_configured(Project *project, Options *options, Diagnostics *diagnostics) {
    Arena *arena = &project->arena;
    Compdb *compdb = &project->compdb;
    if (!load_commands(compdb, options, diagnostics)) {
        return false;
    }
    project->root = options->root ? path_resolve(arena, options->root) : find_root(arena, compdb);
    const char *common = common_folder(arena, compdb);
    size_t flag_edits = count_flag_edits(options);
    if (!configure(project, options, is_below(common, project->root) ? common : project->root,
                   diagnostics)) {
        return false;
    }
    if (count_flag_edits(options) > flag_edits) {
        diagnostics_free(diagnostics);
        compdb_free(compdb);
        if (!load_commands(compdb, options, diagnostics)) {
            return false;
        }
    }
    return drop_excluded(project, options, diagnostics);
}

bool project_open(Project *project, Options *options, Diagnostics *diagnostics) {
    *project = (Project){0};
    Arena *arena = &project->arena;
    Compdb *compdb = &project->compdb;
    if (options->root && !path_is_folder(options->root)) {
        return diagnose(diagnostics, SEVERITY_ERROR, (Place){.file = options->root},
                        "--root needs a folder, and this is none");
    }
    if (options->files.count == 0) {
        return configure(project, options, path_resolve(arena, "."), diagnostics);
    }
    if (!load_configured(project, options, diagnostics)) {
        return false;
    }
    project->sources.root = project->root;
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
