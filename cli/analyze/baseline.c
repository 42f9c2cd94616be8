#include "baseline.h"

#include "base/path.h"
#include "lines.h"
#include "wording.h"

#include <string.h>

#define HEADER_START "flowlog baseline "
#define HEADER HEADER_START "1"

enum {
    LONGEST_CODE = 200
};

// ---- The file

// An editor would strip the tabs around an empty field, and a # would start a comment.
static const char *field_text(Arena *arena, const char *text) {
    Text safe = {0};
    text_add(&safe, text && *text == '#' ? "\\x23" : "");
    add_safely(&safe, text ? text + (*text == '#') : "");
    const char *field = trim(arena_string(arena, text_string(&safe)));
    text_free(&safe);
    return *field ? field : "-";
}

static BaselineEntry entry_for(const Finding *finding, Arena *arena) {
    const char *code = arena_substring(arena, finding->code, strnlen(finding->code, LONGEST_CODE));
    return (BaselineEntry){{field_text(arena, finding->place.file),
                            field_text(arena, finding->function), field_text(arena, finding->rule),
                            field_text(arena, finding->message), field_text(arena, code)}};
}

void baseline_write(const Findings *findings, Text *out) {
    Arena arena = {0};
    StringVec lines = {0};
    vec_each (finding, &findings->list) {
        BaselineEntry entry = entry_for(finding, &arena);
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

// ---- Matching

enum {
    FILE_BIT = 1 << ENTRY_FILE,
    FUNCTION_BIT = 1 << ENTRY_FUNCTION,
    MESSAGE_BIT = 1 << ENTRY_MESSAGE,
    CODE_BIT = 1 << ENTRY_CODE
};

// One way for an entry to stand for a finding.
typedef struct Likeness {
    unsigned may_differ;
    unsigned must_be_gone; // the entry's file or function, from the program
} Likeness;

// The closest come first, so that a known defect keeps its entry and a copy of it is left over.
static const Likeness likenesses[] = {
    {0, 0},
    {FILE_BIT, FILE_BIT},
    {FUNCTION_BIT, FUNCTION_BIT},
    {CODE_BIT, 0},
    {MESSAGE_BIT, 0},
    {FILE_BIT, 0},
    {FILE_BIT | CODE_BIT, FILE_BIT},
    {FILE_BIT | MESSAGE_BIT, FILE_BIT},
    {FILE_BIT | FUNCTION_BIT, FILE_BIT | FUNCTION_BIT},
};

// An entry or a finding.
typedef struct Party {
    BaselineEntry entry;
    unsigned gone;
    bool is_matched;
} Party;

typedef VEC(Party) Parties;

// Equal for all that are alike in this way. Spaces do not count.
static uint32_t key_of(const Party *party, Likeness likeness, Interner *keys) {
    Text key = {0};
    for (size_t i = 0; i < ENTRY_FIELDS; i++) {
        for (const char *at = party->entry.fields[i]; *at && !(likeness.may_differ >> i & 1);
             at++) {
            text_append(&key, at, i != ENTRY_CODE || *at != ' ');
        }
        text_add_char(&key, '\t');
    }
    uint32_t id = interner_add(keys, key.bytes, key.length);
    text_free(&key);
    return id;
}

static void match(Parties *entries, Parties *found, Likeness likeness) {
    Interner keys = {0};
    U32Vec first = {0}; // for each key, one more than the index of an entry that has it, or 0
    U32Vec next = {0};  // the same for the rest of that entry's chain
    vec_resize(&first, entries->count + found->count);
    vec_resize(&next, entries->count);
    for (uint32_t i = (uint32_t)entries->count; i-- > 0;) {
        const Party *entry = &entries->items[i];
        if (!entry->is_matched && (entry->gone & likeness.must_be_gone) == likeness.must_be_gone) {
            uint32_t *chain = &first.items[key_of(entry, likeness, &keys)];
            next.items[i] = *chain;
            *chain = i + 1;
        }
    }
    vec_each (finding, found) {
        uint32_t *chain =
            finding->is_matched ? NULL : &first.items[key_of(finding, likeness, &keys)];
        if (chain && *chain) {
            finding->is_matched = entries->items[*chain - 1].is_matched = true;
            *chain = next.items[*chain - 1];
        }
    }
    interner_free(&keys);
    vec_free(&first);
    vec_free(&next);
}

static Parties list_entries(const Baseline *baseline, const char *root, const Table *functions,
                            Arena *arena) {
    Interner names = {0};
    interner_add_string(&names, field_text(arena, ""));
    for (size_t row = 0; row < functions->count; row++) {
        interner_add_string(&names, field_text(arena, table_text(functions, row, 0)));
    }
    Parties entries = {0};
    vec_each (entry, &baseline->entries) {
        const char *function = entry->fields[ENTRY_FUNCTION];
        bool has_file = path_exists(path_join(arena, root, entry->fields[ENTRY_FILE]));
        bool has_function = interner_find(&names, function, strlen(function)) != INTERNER_MISSING;
        unsigned gone = (has_file ? 0 : FILE_BIT) | (has_function ? 0 : FUNCTION_BIT);
        vec_push(&entries, (Party){*entry, gone, false});
    }
    interner_free(&names);
    return entries;
}

void baseline_apply(const Baseline *baseline, Findings *findings, const char *root,
                    const Table *functions) {
    Arena arena = {0};
    Parties entries = list_entries(baseline, root, functions, &arena);
    Parties found = {0};
    vec_each (finding, &findings->list) {
        vec_push(&found, (Party){.entry = entry_for(finding, &arena)});
    }
    for (size_t i = 0; i < COUNT_OF(likenesses); i++) {
        match(&entries, &found, likenesses[i]);
    }
    findings->list.count = 0;
    for (size_t i = 0; i < found.count; i++) {
        if (!found.items[i].is_matched) {
            findings->list.items[findings->list.count++] = findings->list.items[i];
        }
    }
    findings->known = found.count - findings->list.count;
    findings->stale = entries.count - findings->known;
    vec_free(&entries);
    vec_free(&found);
    arena_free(&arena);
}
