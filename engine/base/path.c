#include "base/path.h"

#include "base/text.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

char *path_join(Arena *arena, const char *folder, const char *path) {
    if (path[0] == '/' || !folder[0]) {
        return arena_string(arena, path);
    }
    return arena_format(arena, "%s%s%s", folder, ends_with(folder, "/") ? "" : "/", path);
}

char *path_normalize(Arena *arena, const char *path) {
    char *normal = arena_alloc(arena, strlen(path) + 2, 1);
    size_t root = path[0] == '/';
    size_t fixed = root; // ".." removes nothing before this
    size_t length = root;
    normal[0] = '/';
    for (size_t size; *(path += strspn(path, "/")); path += size) {
        size = strcspn(path, "/");
        bool goes_up = size == 2 && starts_with(path, "..");
        if (goes_up && length > fixed) {
            const char *slash = memrchr(normal + fixed, '/', length - fixed);
            length = slash ? (size_t)(slash - normal) : fixed;
        } else if (goes_up ? !root : size != 1 || path[0] != '.') {
            if (length > root) {
                normal[length++] = '/';
            }
            memcpy(normal + length, path, size);
            length += size;
            fixed = goes_up ? length : fixed;
        }
    }
    if (length == 0) {
        normal[length++] = '.';
    }
    normal[length] = '\0';
    return normal;
}

char *path_resolve(Arena *arena, const char *path) {
    char resolved[PATH_MAX];
    if (realpath(path, resolved)) {
        return arena_string(arena, resolved);
    }
    char *existing = arena_string(arena, path);
    for (char *slash; (slash = strrchr(existing, '/')) && slash != existing;) {
        *slash = '\0';
        if (realpath(existing, resolved)) {
            const char *rest = path + (slash - existing);
            return path_normalize(arena, arena_format(arena, "%s%s", resolved, rest));
        }
    }
    return path_normalize(arena, path_join(arena, realpath(".", resolved) ? resolved : "/", path));
}

char *path_parent(Arena *arena, const char *path) {
    const char *slash = strrchr(path, '/');
    if (!slash) {
        return arena_string(arena, ".");
    }
    return arena_substring(arena, path, slash == path ? 1 : (size_t)(slash - path));
}

const char *path_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

const char *path_extension(const char *path) {
    const char *name = path_name(path);
    const char *dot = strrchr(name, '.');
    return dot && dot != name ? dot : name + strlen(name);
}

const char *path_relative(const char *path, const char *root) {
    if (strcmp(path, root) == 0) {
        return ".";
    }
    size_t length = strcmp(root, "/") == 0 ? 0 : strlen(root);
    return starts_with(path, root) && path[length] == '/' ? path + length + 1 : path;
}

bool path_exists(const char *path) {
    struct stat status;
    return stat(path, &status) == 0;
}

bool path_is_folder(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}
