// File names, as POSIX writes them. Results belong to the arena.
#ifndef FLOWLOG_BASE_PATH_H
#define FLOWLOG_BASE_PATH_H

#include "base/arena.h"

#include <stdbool.h>

// `path` as seen from `folder`. An absolute `path` is returned as it is.
char *path_join(Arena *arena, const char *folder, const char *path);

// Removes ".", "name/.." and spare slashes without looking at the disk, so the result may be
// another file if "name" is a symbolic link. What is left of an empty path is ".".
char *path_normalize(Arena *arena, const char *path);

// The absolute, normal form, with symbolic links resolved as far as the path exists.
char *path_resolve(Arena *arena, const char *path);

// The folder that holds a normal `path`: "." for a bare name, and "/" for "/".
char *path_parent(Arena *arena, const char *path);

// The last component, and its ending from the last dot ("" if it has none). Both point into `path`.
const char *path_name(const char *path);
const char *path_extension(const char *path);

// The rest of `path` below `root` ("." for the root itself), or all of `path` if it lies elsewhere.
// Both are absolute and normal.
const char *path_relative(const char *path, const char *root);

// These follow symbolic links.
bool path_exists(const char *path);
bool path_is_folder(const char *path);

#endif
