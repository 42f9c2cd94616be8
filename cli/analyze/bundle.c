#include "bundle.h"

#include <string.h>

const BundledAnalysis bundled_analyses[] = {
    {"andersen", "flowlog/andersen.dl", true}, {"cspa", "flowlog/cspa.dl", false},
    {"csda", "flowlog/csda.dl", true},         {"dyck", "flowlog/dyck.dl", true},
    {"polonius", "flowlog/polonius.dl", true}, {0},
};

const char *bundle_find(const char *name) {
    const BundledFile *file = bundled_files;
    while (file->name && strcmp(file->name, name) != 0) {
        file++;
    }
    return file->text;
}
