#include "request/config.h"

#include "base/path.h"
#include "request/bundle.h"
#include "text/lines.h"

#include <ctype.h>
#include <string.h>

#define CONFIG_NAME "flowlog.conf"
#define CONFIG_VERSION "1"
#define LEVEL_PREFIX "level."

enum {
    LAST_ARGUMENT = 255,
    RESULT_INDEX = -3 // TAINT_RESULT in analyses/models/taint.dl
};

// A key whose items are functions, each with the index of an argument or, if it may, without.
typedef struct FunctionKey {
    const char *key;
    const char *relation;
    bool needs_argument;
} FunctionKey;

static const FunctionKey function_keys[] = {
    {"taint-source", "taint_configured_source", false},
    {"taint-sanitizer", "taint_configured_sanitizer", false},
    {"command-sink", "taint_configured_command", true},
    {"format-sink", "taint_configured_format", true},
};

typedef struct Reader {
    Options *options;
    Options file; // what the file alone says, of the settings that the command line may replace
    const char *folder;
    Place place;
    StringVec single_keys; // those that have been set, and cannot be set again
    Diagnostics *diagnostics;
} Reader;

#define REFUSE(reader, ...)                                                                        \
    diagnose((reader)->diagnostics, SEVERITY_ERROR, (reader)->place, __VA_ARGS__)

const char *config_find(const char *folder, StringVec *tried, Arena *arena) {
    for (;; folder = path_parent(arena, folder)) {
        const char *path = path_join(arena, folder, CONFIG_NAME);
        vec_push(tried, path);
        if (path_exists(path)) {
            return path;
        }
        if (strcmp(folder, "/") == 0 || path_exists(path_join(arena, folder, ".git"))) {
            return NULL;
        }
    }
}

// A path that the file gives, as seen from the current folder.
static const char *locate(const Reader *reader, const char *path) {
    Arena *arena = &reader->options->storage;
    return path_relative(path_normalize(arena, path_join(arena, reader->folder, path)),
                         path_resolve(arena, "."));
}

static char *unquote(char *value) {
    size_t length = strlen(value);
    if (length < 2 || !strchr("\"'", *value) || strchr(value + 1, *value) != value + length - 1) {
        return value;
    }
    value[length - 1] = '\0';
    return value + 1;
}

static bool add_items(Reader *reader, StringVec *list, char *value) {
    for (char *item; (item = strsep(&value, ","));) {
        item = unquote(trim(item));
        if (strpbrk(item, "\"'")) {
            return REFUSE(reader, "a list is written as in 'first, second', but this has %s", item);
        }
        if (*item) {
            vec_push(list, item);
        }
    }
    return true;
}

static bool set_once(Reader *reader, const char *key) {
    vec_each (earlier, &reader->single_keys) {
        if (strcmp(*earlier, key) == 0) {
            return REFUSE(reader, "'%s' is set twice", key);
        }
    }
    vec_push(&reader->single_keys, key);
    return true;
}

static bool set_level(Reader *reader, const char *rule, const char *value) {
    RuleLevel level = {.rule = rule, .place = reader->place, .is_off = strcmp(value, "off") == 0};
    if (!level.is_off && !severity_parse(value, &level.level)) {
        return REFUSE(reader, "a level is note, warning, error or off, not '%s'", value);
    }
    vec_push(&reader->options->levels, level);
    return true;
}

static bool add_analyses(Reader *reader, char *value) {
    StringVec *analyses = &reader->file.analyses;
    size_t first = analyses->count;
    bool ok = add_items(reader, analyses, value);
    for (size_t i = first; ok && i < analyses->count; i++) {
        const char *name = analyses->items[i];
        ok = bundle_check_analysis(name, reader->place, reader->diagnostics);
        if (ends_with(name, ".dl") && (!bundle_find(name) || path_exists(locate(reader, name)))) {
            analyses->items[i] = locate(reader, name);
        }
    }
    return ok;
}

// The item is NAME or NAME:INDEX, where a C++ name has its colons in pairs.
static bool add_function(Reader *reader, const FunctionKey *key, const char *item) {
    const char *colon = strrchr(item, ':');
    bool has_index = colon && (colon == item || colon[-1] != ':');
    size_t length = has_index ? (size_t)(colon - item) : strlen(item);
    char *end = NULL;
    long index = has_index ? strtol(colon + 1, &end, 10) : RESULT_INDEX;
    bool is_name = length > 0 && item[length - 1] != ':' &&
                   (strcspn(item, " \t(") >= length || strstr(item, "operator"));
    bool is_index =
        has_index && isdigit((unsigned char)colon[1]) && !*end && index <= LAST_ARGUMENT;
    if (!is_name || (!is_index && (has_index || key->needs_argument))) {
        return REFUSE(reader,
                      "%s takes %sFUNCTION:ARGUMENT, with arguments counted from 0, not '%s'",
                      key->key, key->needs_argument ? "" : "FUNCTION or ", item);
    }
    const char *name = arena_substring(&reader->options->storage, item, length);
    vec_push(&reader->options->facts, (ConfiguredFact){key->relation, name, (uint32_t)index});
    return true;
}

static bool add_functions(Reader *reader, const FunctionKey *key, char *value) {
    StringVec items = {0};
    bool ok = add_items(reader, &items, value);
    vec_each (item, &items) {
        ok = ok && add_function(reader, key, *item);
    }
    vec_free(&items);
    return ok;
}

static bool set_switch(Reader *reader, const char *key, const char *value, const char *relation) {
    if (strcmp(value, "on") == 0) {
        vec_push(&reader->options->facts, (ConfiguredFact){relation, "", 0});
        return true;
    }
    return strcmp(value, "off") == 0 || REFUSE(reader, "%s takes on or off, not '%s'", key, value);
}

static bool apply(Reader *reader, const char *key, char *value) {
    Options *options = reader->options;
    if (strcmp(key, "analysis") == 0) {
        return add_analyses(reader, value);
    }
    if (strcmp(key, "exclude") == 0) {
        return add_items(reader, &options->config_excludes, value);
    }
    if (strcmp(key, "allocator") == 0) {
        return add_items(reader, &options->allocators, value);
    }
    if (strcmp(key, "extra-arg") == 0 || strcmp(key, "remove-arg") == 0) {
        CompdbEdits *edits = &reader->file.edits;
        vec_push(*key == 'e' ? &edits->extra_arguments : &edits->removed_arguments, value);
        return true;
    }
    for (size_t i = 0; i < COUNT_OF(function_keys); i++) {
        if (strcmp(key, function_keys[i].key) == 0) {
            return add_functions(reader, &function_keys[i], value);
        }
    }
    if (!set_once(reader, key)) {
        return false;
    }
    if (strcmp(key, "unchecked-allocation") == 0) {
        return set_switch(reader, key, value, "unchecked_allocation_wanted");
    }
    if (strcmp(key, "version") == 0) {
        return strcmp(value, CONFIG_VERSION) == 0 ||
               REFUSE(reader, "this program reads version " CONFIG_VERSION ", not '%s'", value);
    }
    if (strcmp(key, "baseline") == 0) {
        reader->file.baseline = locate(reader, value);
        return true;
    }
    if (strcmp(key, "fail-on") == 0) {
        return threshold_parse(value, &reader->file.fail_on) ||
               REFUSE(reader, "fail-on takes note, warning, error or never, not '%s'", value);
    }
    if (starts_with(key, LEVEL_PREFIX)) {
        return set_level(reader, key + strlen(LEVEL_PREFIX), value);
    }
    return REFUSE(reader,
                  "unknown key '%s'; there are version, analysis, exclude, allocator, extra-arg, "
                  "remove-arg, taint-source, taint-sanitizer, command-sink, format-sink, "
                  "unchecked-allocation, baseline, fail-on and " LEVEL_PREFIX "RULE",
                  key);
}

static bool read_line(Reader *reader, char *text, bool is_first) {
    for (char *mark = text; (mark = strchr(mark + 1, '#'));) {
        if (mark[-1] == ' ' || mark[-1] == '\t') {
            *mark = '\0';
            break;
        }
    }
    // It looks like a space, but a name with it would match nothing.
    if (strstr(text, "\xc2\xa0")) {
        return REFUSE(reader, "this line has a no-break space; write an ordinary one");
    }
    const char *key = trim(strsep(&text, "="));
    char *value = text ? unquote(trim(text)) : NULL;
    if (!value || !*value) {
        return REFUSE(reader, "expected 'KEY = VALUE'");
    }
    if (is_first && strcmp(key, "version") != 0) {
        return REFUSE(reader, "the first setting must be 'version = " CONFIG_VERSION "'");
    }
    return apply(reader, key, value);
}

// The command line's items come last, since the last of two compiler flags wins.
static void prepend(StringVec *list, StringVec *first) {
    vec_append(first, list->items, list->count);
    vec_free(list);
    *list = *first;
}

// A question is not a report, so the file's gate leaves it alone.
static void merge(Options *options, Options *file) {
    options->analyses_are_configured = options->analyses.count == 0;
    if (options->analyses_are_configured) {
        prepend(&options->analyses, &file->analyses);
    }
    prepend(&options->edits.extra_arguments, &file->edits.extra_arguments);
    prepend(&options->edits.removed_arguments, &file->edits.removed_arguments);
    if (!options->fail_on.is_given && options->question == QUESTION_NONE) {
        options->fail_on = file->fail_on;
    }
    if (!options->baseline && !options->new_baseline) {
        options->baseline = file->baseline;
    }
}

bool config_read(Options *options, const char *path, Diagnostics *diagnostics) {
    Arena *arena = &options->storage;
    const char *folder = path_resolve(arena, path_parent(arena, path_normalize(arena, path)));
    options->config = path_join(arena, folder, path_name(path));
    Reader reader = {.options = options, .folder = folder, .diagnostics = diagnostics};
    const char *shown = locate(&reader, options->config);
    Lines lines = {0};
    bool ok = lines_read(&lines, shown, arena, diagnostics);
    // A file that has lost its contents must not turn the gate off.
    if (ok && lines.count == 0) {
        ok = diagnose(diagnostics, SEVERITY_ERROR, (Place){.file = shown},
                      "there are no settings, not even 'version = " CONFIG_VERSION "'");
    }
    for (size_t i = 0; ok && i < lines.count; i++) {
        reader.place = lines.items[i].place;
        ok = read_line(&reader, lines.items[i].text, i == 0);
    }
    merge(options, &reader.file);
    vec_free(&reader.single_keys);
    vec_free(&lines);
    return ok;
}
