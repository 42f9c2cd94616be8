#include "gate/baseline.h"

#include "base/path.h"
#include "text/lines.h"
#include "text/wording.h"

#include <string.h>

#define HEADER_START "flowlog baseline "
#define HEADER HEADER_START "1"

enum {
    LONGEST_CODE = 200
};

// An editor would strip the tabs around an empty field, and a # would start a comment.
const char *baseline_field(Arena *arena, const char *text) {
    Text safe = {0};
    text_add(&safe, text && *text == '#' ? "\\x23" : "");
    add_safely(&safe, text ? text + (*text == '#') : "");
    const char *field = trim(arena_string(arena, text_string(&safe)));
    text_free(&safe);
    return *field ? field : "-";
}

BaselineEntry baseline_entry(const Finding *finding, Arena *arena) {
    const char *code = arena_substring(arena, finding->code, strnlen(finding->code, LONGEST_CODE));
    return (BaselineEntry){{baseline_field(arena, finding->place.file),
                            baseline_field(arena, finding->function),
                            baseline_field(arena, finding->rule),
                            baseline_field(arena, finding->message), baseline_field(arena, code)}};
}

void baseline_write(const Findings *findings, Text *out) {
    Arena arena = {0};
    StringVec lines = {0};
    vec_each (finding, &findings->list) {
        BaselineEntry entry = baseline_entry(finding, &arena);
        const char *line = entry.fields[0];
        for (size_t i = 1; i < ENTRY_FIELDS; i++) {
            line = arena_format(&arena, "%s\t%s", line, entry.fields[i]);
        }
        vec_push(&lines, line);
    }
    vec_sort(&lines, compare_strings);
    text_add(out, HEADER "\n# file, function, rule, message, code\n");
    vec_each (line, &lines) {
        text_format(out, "%s\n", *line);
    }
    vec_free(&lines);
    arena_free(&arena);
}

static bool check_header(const Line *line, Diagnostics *diagnostics) {
    return strcmp(line->text, HEADER) == 0 ||
           diagnose(diagnostics, SEVERITY_ERROR, line->place,
                    starts_with(line->text, HEADER_START)
                        ? "this baseline is of another version; this program reads '%s'"
                        : "this is not a baseline, which starts with '%s'",
                    HEADER);
}

static bool read_entry(Baseline *baseline, Line line, Diagnostics *diagnostics) {
    BaselineEntry entry = {0};
    size_t count = 0;
    for (char *field; (field = strsep(&line.text, "\t")); count++) {
        if (count < ENTRY_FIELDS) {
            entry.fields[count] = trim(field);
        }
    }
    if (count != ENTRY_FIELDS) {
        return diagnose(diagnostics, SEVERITY_ERROR, line.place,
                        "an entry has %d fields with tabs between them, but this has %zu",
                        ENTRY_FIELDS, count);
    }
    vec_push(&baseline->entries, entry);
    return true;
}

bool baseline_read(Baseline *baseline, const char *path, Diagnostics *diagnostics) {
    if (!path_exists(path)) {
        return diagnose(diagnostics, SEVERITY_ERROR, (Place){.file = path},
                        "there is no such baseline; --write-baseline makes one");
    }
    Lines lines = {0};
    bool ok = lines_read(&lines, path, &baseline->arena, diagnostics);
    for (size_t i = 0; ok && i < lines.count; i++) {
        ok = i == 0 ? check_header(&lines.items[i], diagnostics)
                    : read_entry(baseline, lines.items[i], diagnostics);
    }
    vec_free(&lines);
    return ok;
}
