#include "bundle.h"

#include <string.h>

const char *const bundled_analyses[] = {"andersen", NULL};

const char *bundle_find(const char *name) {
    const BundledFile *file = bundled_files;
    while (file->name && strcmp(file->name, name) != 0) {
        file++;
    }
    return file->text;
}
