#include "compdb/command.h"

#include "base/path.h"
#include "compdb/msvc.h"
#include "compdb/options.h"
#include "compdb/target.h"
#include "compdb/words.h"

#include <string.h>

#define C_EXTENSIONS ".c .i"
#define CXX_EXTENSIONS ".cc .cp .cpp .cxx .c++ .C .CC .CPP .CXX .ii .cppm .ccm .cxxm .ixx"

#define C_STANDARDS                                                                                \
    "c89 c90 c99 c9x c11 c1x c17 c18 c2x c23 c2y gnu89 gnu90 gnu99 gnu9x gnu11 gnu1x gnu17 gnu18 " \
    "gnu2x gnu23 gnu2y iso9899:1990 iso9899:199409 iso9899:1999 iso9899:2011 iso9899:2017 "        \
    "iso9899:2018"
#define CXX_VERSIONS "98 03 0x 11 1y 14 1z 17 2a 20 2b 23 2c 26"

// -Wno-everything also lifts the warnings that Clang makes errors of and GCC does not, such as
// implicit declarations. -w silences those that a pragma turns on again. Old inline assembly casts
// its outputs, which GCC allows.
static const char *const leniency[] = {"-w", "-Wno-everything", "-ferror-limit=0",
                                       "-fheinous-gnu-extensions"};

bool compdb_is_source_name(const char *path) {
    return word_in(path_extension(path), C_EXTENSIONS " " CXX_EXTENSIONS);
}

static bool choose_language(const Invocation *invocation, const Options *options,
                            Language *language) {
    if (options->language) {
        *language = starts_with(options->language, "c++") ? LANGUAGE_CXX : LANGUAGE_C;
        return word_in(options->language, "c cpp-output c++ c++-cpp-output c++-module");
    }
    bool named_as_c = word_in(path_extension(invocation->file), C_EXTENSIONS);
    *language = named_as_c && invocation->driver != DRIVER_CXX ? LANGUAGE_C : LANGUAGE_CXX;
    return compdb_is_source_name(invocation->file);
}

// Returns NULL for the default. GCC ignores a standard of the other language; Clang would stop.
static const char *choose_standard(const char *written, Language language) {
    if (!written) {
        return NULL;
    }
    if (strcmp(written, "ansi") == 0) {
        return language == LANGUAGE_C ? "c90" : "c++98";
    }
    if (language == LANGUAGE_C) {
        return word_in(written, C_STANDARDS)      ? written
               : word_in(written, "iso9899:202*") ? "c23"
                                                  : NULL;
    }
    const char *version = word_after(written, written[0] == 'g' ? "gnu++" : "c++");
    if (!version) {
        return NULL;
    }
    return word_in(version, CXX_VERSIONS) ? written : "gnu++26";
}

static void add_dialect(Arena *arena, const Options *options, Language language, StringVec *out) {
    vec_push(out, "-x");
    vec_push(out, language == LANGUAGE_C ? "c" : "c++");
    const char *standard = choose_standard(options->standard, language);
    if (standard) {
        vec_push(out, arena_format(arena, "-std=%s", standard));
    }
    if (options->gnu89_inline && language == LANGUAGE_C) {
        vec_push(out, "-fgnu89-inline");
    }
    // Only the macros matter. With -fno-inline, glibc keeps its functions out of its headers.
    if (options->optimization && strcmp(options->optimization, "-O0") != 0) {
        vec_push(out, word_in(options->optimization, "-Os -Oz") ? "-Os" : "-O2");
        vec_push(out, "-fno-inline");
    }
}

static void add_target(Arena *arena, const Options *options, StringVec *out) {
    if (options->target) {
        vec_push(out, arena_format(arena, "--target=%s", options->target));
        if (strstr(options->target, "-msvc")) {
            vec_push(out, "-fno-delayed-template-parsing");
        }
    }
    vec_each (option, &options->machine) {
        const char *accepted = target_option(arena, options->target, *option);
        if (accepted) {
            vec_push(out, accepted);
        }
    }
}

static bool names_windows_sdk(const Options *options) {
    vec_each (argument, &options->arguments) {
        if (starts_with(*argument, "-Xmicrosoft-") ||
            ((*argument)[0] == '/' && strcasecmp(path_name(*argument), "ucrt") == 0)) {
            return true;
        }
    }
    return getenv("INCLUDE") != NULL;
}

static void add_system_headers(Arena *arena, const Invocation *invocation, const Options *options,
                               Translation *translation, StringVec *out) {
    bool with_cxx_library =
        translation->command.language == LANGUAGE_CXX && !options->no_cxx_headers;
    if (options->no_cxx_headers) {
        vec_push(out, "-nostdinc++");
    }
    if (options->sysroot) {
        vec_push(out, "--sysroot");
        vec_push(out, options->sysroot);
    }
    // Where libc++ is not installed, the default library declares the same things.
    const char *root = options->sysroot ? options->sysroot : "/";
    if (with_cxx_library && options->wants_libcxx &&
        path_is_folder(path_join(arena, root, "usr/include/c++/v1"))) {
        vec_push(out, "-stdlib=libc++");
    }
    if (options->no_system_headers) {
        vec_push(out, "-nostdlibinc"); // Clang's own headers stand in for the compiler's
    } else if (invocation->driver == DRIVER_CL && !names_windows_sdk(options)) {
        target_add_host_headers(arena, out);
        translation->borrows_host_headers = true;
    } else if (options->target && !options->sysroot) {
        target_add_toolchain_headers(arena, invocation, with_cxx_library, out);
    }
}

static void build_command(Arena *arena, const Invocation *invocation, const Options *options,
                          Translation *translation) {
    CompileCommand *command = &translation->command;
    command->file = resolver_resolve(invocation->resolver, invocation->file);
    command->defect = path_exists(command->file) ? invocation->defect : "the file does not exist";
    const char *folder = path_parent(arena, command->file);
    command->directory = path_is_folder(invocation->directory) ? invocation->directory : folder;

    StringVec out = {0};
    add_dialect(arena, options, command->language, &out);
    add_target(arena, options, &out);
    vec_append(&out, leniency, COUNT_OF(leniency));
    // The compiler saw a link to the file, and looked for "header.h" beside the link.
    const char *link_folder = path_parent(arena, invocation->file);
    if (strcmp(link_folder, folder) != 0) {
        vec_push(&out, "-iquote");
        vec_push(&out, link_folder);
    }
    vec_append(&out, options->arguments.items, options->arguments.count);
    add_system_headers(arena, invocation, options, translation, &out);
    command->arguments = arena_copy(arena, out.items, out.count, sizeof *out.items);
    command->argument_count = out.count;
    vec_free(&out);
}

static void remove_words(StringVec *words, const StringVec *globs) {
    size_t kept = 0;
    vec_each (word, words) {
        if (!matches_any(globs, *word)) {
            words->items[kept++] = *word;
        }
    }
    words->count = kept;
}

bool command_translate(Arena *arena, const Entry *entry, const CompdbEdits *edits,
                       Translation *translation) {
    const StringVec *removed = &edits->removed_arguments;
    Invocation invocation = invocation_from_entry(arena, entry);
    if (invocation.driver == DRIVER_CL) {
        remove_words(&invocation.words, removed);
        msvc_translate(arena, &invocation);
    }
    Options options = {.target = target_of_compiler(arena, &invocation)};
    if (options.target &&
        matches_any(removed, arena_format(arena, "--target=%s", options.target))) {
        options.target = NULL;
    }
    options_read(&options, arena, &invocation, removed);
    options_include_precompiled_source(&options, arena);

    *translation = (Translation){.listed_file = invocation.file,
                                 .is_internal = invocation.driver == DRIVER_INTERNAL};
    Language *language = &translation->command.language;
    bool compiles = choose_language(&invocation, &options, language) && !options.only_links;
    if (compiles) {
        options_read_extra(&options, arena, &invocation, &edits->extra_arguments);
        choose_language(&invocation, &options, language);
        build_command(arena, &invocation, &options, translation);
    }
    options_free(&options);
    vec_free(&invocation.words);
    return compiles;
}
