#include "request/bundle.h"

#include "base/file.h"

#include <string.h>

const BundledAnalysis bundled_analyses[] = {
    {"andersen", "flowlog/andersen.dl", true}, {"cspa", "flowlog/cspa.dl", false},
    {"csda", "flowlog/csda.dl", true},         {"dyck", "flowlog/dyck.dl", true},
    {"polonius", "flowlog/polonius.dl", true}, {0},
};

bool bundle_check_analysis(const char *name, Place place, Diagnostics *diagnostics) {
    bool is_known = ends_with(name, ".dl") || strcmp(name, "all") == 0;
    Text choices = {0};
    for (const BundledAnalysis *bundled = bundled_analyses; bundled->name; bundled++) {
        is_known |= strcmp(name, bundled->name) == 0;
        text_format(&choices, "%s, ", bundled->name);
    }
    if (!is_known) {
        diagnose(diagnostics, SEVERITY_ERROR, place,
                 "there is no analysis '%s'; choose from %sall, or a file ending in .dl", name,
                 choices.bytes);
    }
    text_free(&choices);
    return is_known;
}

bool bundle_has_copy(const char *name) {
    const char *bundled = bundle_find(name);
    Text contents = {0};
    bool is_copy =
        bundled && file_read(name, &contents) == 0 && strcmp(text_string(&contents), bundled) == 0;
    text_free(&contents);
    return is_copy;
}

const char *bundle_find(const char *name) {
    const BundledFile *file = bundled_files;
    while (file->name && strcmp(file->name, name) != 0) {
        file++;
    }
    return file->text;
}
