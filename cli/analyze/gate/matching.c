#include "gate/matching.h"

#include "base/path.h"

#include <string.h>

enum {
    FILE_BIT = 1 << ENTRY_FILE,
    FUNCTION_BIT = 1 << ENTRY_FUNCTION,
    MESSAGE_BIT = 1 << ENTRY_MESSAGE,
    CODE_BIT = 1 << ENTRY_CODE,
    DEFINITION_BIT = 1 << ENTRY_FIELDS // of the entry's function, in the entry's file
};

// How far a statement may be spread around the line of its finding.
enum {
    NEARBY_LINES = 20
};

// One way for an entry to stand for a finding.
typedef struct Likeness {
    unsigned may_differ;
    unsigned must_be_gone; // of what the entry names
} Likeness;

// The closest come first, so that a known defect keeps its entry and a copy of it is left over.
static const Likeness likenesses[] = {
    {0, 0},
    {FILE_BIT, FILE_BIT},
    {FUNCTION_BIT, FUNCTION_BIT},
    {CODE_BIT, 0},
    {MESSAGE_BIT, 0},
    {FILE_BIT, DEFINITION_BIT},
    {FILE_BIT | CODE_BIT, FILE_BIT},
    {FILE_BIT | MESSAGE_BIT, FILE_BIT},
    {FILE_BIT | FUNCTION_BIT, FILE_BIT | FUNCTION_BIT},
};

// An entry or a finding.
typedef struct Party {
    BaselineEntry entry;
    unsigned gone; // for an entry
    Place place;   // for a finding
    bool is_matched;
} Party;

typedef VEC(Party) Parties;

static void add_without_spaces(Text *out, const char *text) {
    for (; *text; text++) {
        text_append(out, text, *text != ' ');
    }
}

// Whether the code is at the place, and only its line breaks are others than they were.
static bool is_rewrapped(const char *code, Place place, Sources *sources) {
    Arena arena = {0};
    Text nearby = {0};
    size_t start = 0;
    size_t end = 0;
    Place at = place;
    for (at.line = place.line > NEARBY_LINES ? place.line - NEARBY_LINES : 1;
         at.line <= place.line + NEARBY_LINES; at.line++) {
        const char *line = sources_code(sources, at);
        start = at.line == place.line ? nearby.length : start;
        add_without_spaces(&nearby, *line ? baseline_field(&arena, line) : "");
        end = at.line == place.line ? nearby.length : end;
    }
    Text sought = {0};
    add_without_spaces(&sought, code);
    const char *text = text_string(&nearby);
    const char *found = strstr(text + (start >= sought.length ? start - sought.length + 1 : 0),
                               text_string(&sought));
    bool overlaps = start < end && found && found < text + end;
    text_free(&sought);
    text_free(&nearby);
    arena_free(&arena);
    return overlaps;
}

// Equal for all that are alike in this way. Spaces do not count.
static uint32_t key_of(const Party *party, Likeness likeness, Interner *keys) {
    Text key = {0};
    for (size_t i = 0; i < ENTRY_FIELDS; i++) {
        const char *field = likeness.may_differ >> i & 1 ? "" : party->entry.fields[i];
        (i == ENTRY_CODE ? add_without_spaces : text_add)(&key, field);
        text_add_char(&key, '\t');
    }
    uint32_t id = interner_add(keys, key.bytes, key.length);
    text_free(&key);
    return id;
}

static void match(Parties *entries, Parties *found, Likeness likeness, Sources *sources) {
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
        while (chain && *chain && likeness.may_differ & CODE_BIT &&
               !is_rewrapped(entries->items[*chain - 1].entry.fields[ENTRY_CODE], finding->place,
                             sources)) {
            chain = &next.items[*chain - 1];
        }
        if (chain && *chain) {
            finding->is_matched = entries->items[*chain - 1].is_matched = true;
            *chain = next.items[*chain - 1];
        }
    }
    interner_free(&keys);
    vec_free(&first);
    vec_free(&next);
}

static bool has(const Interner *set, const char *text) {
    return interner_find(set, text, strlen(text)) != INTERNER_MISSING;
}

static Parties list_entries(const Baseline *baseline, const Present *present, Arena *arena) {
    Interner names = {0}; // of functions, and of definitions as "FUNCTION\tFILE"
    interner_add_string(&names, baseline_field(arena, ""));
    for (size_t row = 0; row < present->functions.count; row++) {
        interner_add_string(&names, baseline_field(arena, table_text(&present->functions, row, 0)));
    }
    for (size_t row = 0; row < present->namesakes.count; row++) {
        const char *function = baseline_field(arena, table_text(&present->namesakes, row, 0));
        const char *file = baseline_field(arena, table_text(&present->namesakes, row, 1));
        interner_add_string(&names, arena_format(arena, "%s\t%s", function, file));
    }
    Parties entries = {0};
    vec_each (entry, &baseline->entries) {
        const char *function = entry->fields[ENTRY_FUNCTION];
        const char *file = entry->fields[ENTRY_FILE];
        unsigned gone = path_exists(path_join(arena, present->sources->root, file)) ? 0 : FILE_BIT;
        gone |= has(&names, function) ? 0 : FUNCTION_BIT;
        gone |= has(&names, arena_format(arena, "%s\t%s", function, file)) ? 0 : DEFINITION_BIT;
        vec_push(&entries, (Party){.entry = *entry, .gone = gone});
    }
    interner_free(&names);
    return entries;
}

void matching_apply(const Baseline *baseline, Findings *findings, const Present *present) {
    Arena arena = {0};
    Parties entries = list_entries(baseline, present, &arena);
    Parties found = {0};
    vec_each (finding, &findings->list) {
        vec_push(&found,
                 (Party){.entry = baseline_entry(finding, &arena), .place = finding->place});
    }
    for (size_t i = 0; i < COUNT_OF(likenesses); i++) {
        match(&entries, &found, likenesses[i], present->sources);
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
