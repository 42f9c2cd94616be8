#include "clang/parse.h"

#include "base/path.h"
#include "clang/chains.h"
#include "clang/lower/lower.h"
#include "clang/macro_guard.h"

#include <dlfcn.h>
#include <errno.h>
#include <glob.h>
#include <string.h>
#include <unistd.h>

// The first errors tell the cause; the rest mostly follow from them.
enum {
    ERRORS_KEPT = 3
};

// Clang's own headers, such as stddef.h, lie near the library, which cannot find them by itself.
static const char *find_resource_folder(Arena *arena) {
    static const char *const places[] = {"clang/", "../lib/clang/", "../llvm-*/lib/clang/"};
    const char *version = take_string(arena, clang_getClangVersion());
    version += strcspn(version, "0123456789");
    const char *major = arena_substring(arena, version, strspn(version, "0123456789"));
    Dl_info library;
    if (!dladdr(dlsym(RTLD_DEFAULT, "clang_createIndex"), &library)) {
        return NULL;
    }
    const char *folder = path_parent(arena, path_resolve(arena, library.dli_fname));
    const char *found = NULL;
    for (size_t i = 0; i < COUNT_OF(places) && !found; i++) {
        const char *pattern =
            arena_format(arena, "%s/%s%s/include/stddef.h", folder, places[i], major);
        glob_t matches;
        if (glob(pattern, 0, NULL, &matches) == 0) {
            found = path_parent(arena, path_parent(arena, matches.gl_pathv[0]));
            globfree(&matches);
        }
    }
    return found;
}

static void keep_error(CXTranslationUnit unit, CXDiagnostic error, const char *root, Arena *arena,
                       Diagnostics *diagnostics) {
    CXFile file = NULL;
    Place place = {0};
    clang_getFileLocation(clang_getDiagnosticLocation(error), &file, &place.line, &place.column,
                          NULL);
    if (file) {
        const char *path = path_resolve(arena, take_string(arena, clang_getFileName(file)));
        place.file = path_relative(path, root);
    }
    diagnose(diagnostics, SEVERITY_ERROR, place, "%s",
             take_string(arena, clang_getDiagnosticSpelling(error)));
    size_t size = 0;
    const char *contents = file ? clang_getFileContents(unit, file, &size) : NULL;
    if (contents) {
        diagnostics_quote(diagnostics, contents, size);
    }
}

// libclang returns a tree even when it met errors. Such a tree lacks parts of the program.
static bool is_clean(CXTranslationUnit unit, const char *root, Arena *arena,
                     Diagnostics *diagnostics) {
    unsigned count = clang_getNumDiagnostics(unit);
    unsigned errors = 0;
    for (unsigned i = 0; i < count && errors < ERRORS_KEPT; i++) {
        CXDiagnostic diagnostic = clang_getDiagnostic(unit, i);
        if (clang_getDiagnosticSeverity(diagnostic) >= CXDiagnostic_Error) {
            keep_error(unit, diagnostic, root, arena, diagnostics);
            errors++;
        }
        clang_disposeDiagnostic(diagnostic);
    }
    return errors == 0;
}

typedef struct FileListing {
    CXTranslationUnit translation_unit;
    const char *directory;
    const char *root;
    ParsedUnit *unit;
    Map seen;
} FileListing;

// The path keeps its symbolic links, so that pointing one elsewhere counts as a change.
static void list_file(CXFile file, CXSourceLocation *stack, unsigned depth, CXClientData data) {
    (void)stack, (void)depth;
    FileListing *listing = data;
    size_t size = 0;
    const char *contents = clang_getFileContents(listing->translation_unit, file, &size);
    if (contents && map_add(&listing->seen, (uintptr_t)file)) {
        Arena *arena = &listing->unit->ir.arena;
        const char *name = take_string(arena, clang_getFileName(file));
        const char *path = path_relative(path_join(arena, listing->directory, name), listing->root);
        Text copy = {0};
        text_append(&copy, contents, size);
        vec_push(&listing->unit->files, (ParsedFile){path, copy});
    }
}

static void lower_unit(CXTranslationUnit translation_unit, const CompileCommand *command,
                       const char *root, ParsedUnit *unit) {
    Symbols symbols;
    symbols_start(&symbols, &unit->ir, translation_unit, root, command);
    for (size_t next = 0; next < symbols.pending.count; next++) {
        lower_definition(&symbols, symbols.pending.items[next]);
    }
    FileListing listing = {translation_unit, command->directory, root, unit, {0}};
    clang_getInclusions(translation_unit, list_file, &listing);
}

static bool can_parse(const CompileCommand *command, Place place, Diagnostics *diagnostics) {
    if (access(command->file, R_OK) != 0) {
        return diagnose(diagnostics, SEVERITY_ERROR, place, "cannot be read: %s", strerror(errno));
    }
    if (command->defect) {
        return diagnose(diagnostics, SEVERITY_ERROR, place, "%s", command->defect);
    }
    if (chdir(command->directory) != 0) {
        return diagnose(diagnostics, SEVERITY_ERROR, place, "cannot enter its directory %s: %s",
                        command->directory, strerror(errno));
    }
    return true;
}

bool parse_unit(const CompileCommand *command, const char *root, ParsedUnit *unit,
                Diagnostics *diagnostics) {
    Arena *arena = &unit->ir.arena;
    Place place = {.file = path_relative(command->file, root)};
    if (!can_parse(command, place, diagnostics) ||
        !chains_check(command->file, place.file, diagnostics)) {
        return false;
    }
    StringVec arguments = {0};
    const char *resources = find_resource_folder(arena);
    if (resources) {
        vec_push(&arguments, arena_format(arena, "-resource-dir=%s", resources));
    }
    vec_append(&arguments, command->arguments, command->argument_count);
    // __FILE__ must not tell where the checkout is, since a cached unit may serve another.
    if (!strchr(root, '=')) {
        vec_push(&arguments, arena_format(arena, "-fmacro-prefix-map=%s/=", root));
    }

    // The worker is a process of its own with a deep stack, and libclang's guards would hide both.
    setenv("LIBCLANG_NOTHREADS", "1", 1);
    setenv("LIBCLANG_DISABLE_CRASH_RECOVERY", "1", 1);
    // With "only local declarations", the unit's children are those that the parser handed on as it
    // went, and so include every function that was instantiated from a template.
    CXIndex index = clang_createIndex(command->language == LANGUAGE_CXX, 0);
    CXTranslationUnit translation_unit = NULL;
    MacroGuard guard;
    macro_guard_start(&guard, command, &arguments);
    bool parsed = clang_parseTranslationUnit2(index, command->file, arguments.items,
                                              (int)arguments.count, NULL, 0, CXTranslationUnit_None,
                                              &translation_unit) == CXError_Success;
    macro_guard_stop(&guard);
    if (!parsed) {
        diagnose(diagnostics, SEVERITY_ERROR, place, "libclang rejects the compiler's arguments");
    }
    parsed = parsed && is_clean(translation_unit, root, arena, diagnostics);
    if (parsed) {
        lower_unit(translation_unit, command, root, unit);
    }
    clang_disposeTranslationUnit(translation_unit);
    clang_disposeIndex(index);
    vec_free(&arguments);
    return parsed;
}
