#include "fixture.h"

#include "base/path.h"
#include "compdb/words.h"

#include <clang-c/Index.h>
#include <string.h>
#include <unistd.h>

Compdb loaded;
CompdbEdits edits;

static Arena arena;
static const char *root;
static Diagnostics diagnostics;

int fixture_setup(__attribute__((unused)) void **state) {
    scratch_file("inc/a.h", "#include <stddef.h>\n");
    scratch_file("src/a.c", "#include \"a.h\"\nchar text[sizeof X == 4 ? 1 : -1];\n");
    root = path_resolve(&arena, scratch_path(""));
    unsetenv("INCLUDE");
    return chdir(root);
}

static const char *replace(const char *text, const char *old, const char *new) {
    for (const char *at; (at = strstr(text, old));) {
        text = format("%.*s%s%s", (int)(at - text), text, new, at + strlen(old));
    }
    return text;
}

const char *rooted(const char *text) {
    return replace(text, "~", root);
}

const char *format(const char *pattern, ...) {
    Text text = {0};
    va_list values;
    va_start(values, pattern);
    text_vformat(&text, pattern, values);
    va_end(values);
    return text_string(&text);
}

const char *entry(const char *file, const char *command) {
    Text escaped = {0};
    for (; *command; command++) {
        text_add(&escaped, strchr("\"\\", *command) ? "\\" : "");
        text_add_char(&escaped, *command);
    }
    return format("{\"directory\": \"~\", \"file\": \"%s\", \"command\": \"%s\"}", file,
                  text_string(&escaped));
}

static void forget(void) {
    compdb_free(&loaded);
    diagnostics_free(&diagnostics);
}

bool load_path(const char *path) {
    forget();
    bool succeeded = compdb_load(&loaded, rooted(path), &edits, &diagnostics);
    assert_int_equal(succeeded, diagnostics.error_count == 0);
    edits = (CompdbEdits){0};
    return succeeded;
}

bool load_json(const char *json) {
    scratch_file("db.json", rooted(json));
    return load_path("db.json");
}

bool load_files(const char *files, const char *flags) {
    StringVec file_words = {0};
    StringVec flag_words = {0};
    words_split(&arena, files, QUOTING_POSIX, &file_words);
    words_split(&arena, flags, QUOTING_POSIX, &flag_words);
    forget();
    return compdb_from_files(&loaded, &file_words, &flag_words, &(CompdbEdits){0}, &diagnostics);
}

static const CompileCommand *only_command(const char *json) {
    if (!load_json(json) || loaded.commands.count != 1) {
        fail_msg("%s gave %zu units: %s", json, loaded.commands.count, messages());
    }
    return &loaded.commands.items[0];
}

const CompileCommand *load_command(const char *file, const char *command) {
    return only_command(format("[%s]", entry(file, command)));
}

const char *messages(void) {
    Text text = {0};
    diagnostics_render(&diagnostics, false, &text);
    return replace(text_string(&text), root, "~");
}

const char *arguments_of(const CompileCommand *command) {
    Text text = {0};
    for (size_t i = 0; i < command->argument_count; i++) {
        const char *argument = command->arguments[i];
        if (!word_in(argument, "-w -Wno-everything -ferror-limit=0 -fheinous-gnu-extensions")) {
            text_format(&text, "%s%s", text.length ? " " : "", argument);
        }
    }
    return replace(text_string(&text), root, "~");
}

const char *complaints(const CompileCommand *command) {
    assert_int_equal(chdir(command->directory), 0);
    CXIndex index = clang_createIndex(0, 0);
    CXTranslationUnit unit = NULL;
    Text text = {0};
    StringVec arguments = {0};
    vec_append(&arguments, command->arguments, command->argument_count);
    vec_push(&arguments, "-resource-dir=" CLANG_RESOURCE_FOLDER);
    if (clang_parseTranslationUnit2(index, command->file, arguments.items, (int)arguments.count,
                                    NULL, 0, 0, &unit)) {
        text_format(&text, "no unit from %s", arguments_of(command));
    }
    for (unsigned i = 0; unit && i < clang_getNumDiagnostics(unit); i++) {
        CXDiagnostic diagnostic = clang_getDiagnostic(unit, i);
        CXString message = clang_formatDiagnostic(diagnostic, CXDiagnostic_DisplaySourceLocation);
        text_format(&text, "%s, with %s\n", clang_getCString(message), arguments_of(command));
        clang_disposeString(message);
        clang_disposeDiagnostic(diagnostic);
    }
    clang_disposeTranslationUnit(unit);
    clang_disposeIndex(index);
    assert_int_equal(chdir(root), 0);
    return text_string(&text);
}

void assert_clean_json(const char *json) {
    const CompileCommand *command = only_command(json);
    assert_string_equal(arguments_of(command), "-x c -I ~/inc -DX=\"a b\"");
    assert_string_equal(command->file, rooted("~/src/a.c"));
    assert_null(command->defect);
    assert_string_equal(messages(), "");
}

void assert_clean_command(const char *command) {
    assert_clean_json(format("[%s]", entry("src/a.c", command)));
}

void assert_parses(const char *name, const char *source, const char *command) {
    scratch_file(name, source);
    assert_string_equal(complaints(load_command(name, command)), "");
}

void assert_contains(const char *text, const char *part) {
    if (!strstr(text, part)) {
        fail_msg("'%s' is not in '%s'", part, text);
    }
}
