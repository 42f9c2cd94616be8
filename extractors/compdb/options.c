#include "compdb/options.h"

#include "base/path.h"
#include "compdb/words.h"

#include <fnmatch.h>
#include <string.h>

typedef enum Meaning {
    MEANING_MACRO,
    MEANING_TEXT,
    MEANING_PATH,
    MEANING_HEADER,
    MEANING_PRECOMPILED_HEADER,
    MEANING_LANGUAGE,
    MEANING_STANDARD,
    MEANING_TARGET,
    MEANING_SYSROOT,
    MEANING_NONE
} Meaning;

// An option whose value is the next word, or follows directly (after =, for a --long option).
typedef struct ValueOption {
    const char *name;
    const char *long_name;
    Meaning meaning;
} ValueOption;

// A name comes before any other that it starts with.
static const ValueOption value_options[] = {
    {"-D", "--define-macro", MEANING_MACRO},
    {"-U", "--undefine-macro", MEANING_MACRO},
    {"-I", "--include-directory", MEANING_PATH},
    {"-isystem-after", NULL, MEANING_NONE},
    {"-isystem", NULL, MEANING_PATH},
    {"-iquote", NULL, MEANING_PATH},
    {"-idirafter", "--include-directory-after", MEANING_PATH},
    {"-c-isystem", NULL, MEANING_PATH},
    {"-cxx-isystem", NULL, MEANING_PATH},
    {"-iframework", NULL, MEANING_PATH},
    {"-F", NULL, MEANING_PATH},
    {"-isysroot", NULL, MEANING_PATH},
    {"-ivfsoverlay", NULL, MEANING_PATH},
    {"-Xmicrosoft-windows-sys-root", NULL, MEANING_PATH},
    {"-Xmicrosoft-visualc-tools-root", NULL, MEANING_PATH},
    {"-Xmicrosoft-windows-sdk-root", NULL, MEANING_PATH},
    {"-iprefix", "--include-prefix", MEANING_TEXT},
    {"-iwithprefixbefore", NULL, MEANING_TEXT},
    {"-iwithprefix", NULL, MEANING_TEXT},
    {"-iwithsysroot", NULL, MEANING_TEXT},
    {"-include-pch", NULL, MEANING_PRECOMPILED_HEADER},
    {"-include", "--include", MEANING_HEADER},
    {"-imacros", "--imacros", MEANING_HEADER},
    {"-x", "--language", MEANING_LANGUAGE},
    {"-std=", "--std", MEANING_STANDARD},
    {"-target-", NULL, MEANING_NONE},
    {"-target", "--target", MEANING_TARGET},
    {"-triple", NULL, MEANING_TARGET},
    {NULL, "--sysroot", MEANING_SYSROOT},
};

// The next word of each of these is its value, however much it looks like an option or a source.
#define IGNORED_WITH_VALUE                                                                         \
    "-o -MF -MT -MQ -MJ -Xlinker -Xassembler -Xanalyzer -Xarch_* -mllvm -load -plugin "            \
    "-add-plugin -plugin-arg-* -main-file-name -dumpbase -dumpbase-ext -dumpdir -aux-info "        \
    "--param -target-feature -dependency-file --serialize-diagnostics"

#define LANGUAGES "c c-header cpp-output c++* assembler* objective-c* cuda* hip* cl ir f77* f95*"

#define LANGUAGE_FEATURES                                                                          \
    "signed-char unsigned-char short-enums short-wchar pack-struct ms-extensions "                 \
    "ms-compatibility declspec builtin asm gnu-keywords dollars-in-identifiers blocks exceptions " \
    "cxx-exceptions rtti char8_t coroutines operator-names access-control sized-deallocation "     \
    "aligned-new"

#define KEPT_AS_THEY_ARE                                                                           \
    "-pthread -undef -trigraphs -ffreestanding -fhosted -fno-builtin-* -fpack-struct=* "           \
    "-ftemplate-depth=* -ftemplate-depth-* -fconstexpr-depth=* -fconstexpr-steps=* "               \
    "-fbracket-depth=* -fgnuc-version=* -fms-compatibility-version=* -fmsc-version=* "             \
    "--gcc-toolchain=*"

typedef struct Reader {
    Options *options;
    Arena *arena;
    const Invocation *invocation;
    const char *language; // the -x now in force
    bool saw_file;
    bool saw_object;
    bool saw_compile_switch;
} Reader;

bool matches_any(const StringVec *globs, const char *word) {
    vec_each (glob, globs) {
        if (fnmatch(*glob, word, 0) == 0) {
            return true;
        }
    }
    return false;
}

// Returns the option that `word` starts, and sets `value` if that is in the same word.
static const ValueOption *find_value_option(const char *word, const char **value) {
    for (size_t i = 0; word[0] == '-' && i < COUNT_OF(value_options); i++) {
        const ValueOption *option = &value_options[i];
        const char *name = word[1] == '-' ? option->long_name : option->name;
        const char *rest = name ? word_after(word, name) : NULL;
        if (rest && (word[1] != '-' || !*rest || *rest == '=')) {
            *value = *rest ? rest + (word[1] == '-') : NULL;
            return option;
        }
    }
    return NULL;
}

// A compiler's own stddef.h and intrinsics suit only that compiler. Clang brings its own.
static bool is_compiler_folder(const char *path) {
    return fnmatch("*/lib*/gcc*/*/[0-9]*/include", path, 0) == 0 ||
           fnmatch("*/lib*/clang/[0-9]*/include", path, 0) == 0;
}

static const char *absolute(const Reader *reader, const char *path) {
    if (path[0] == '=' || starts_with(path, "$SYSROOT")) {
        return path;
    }
    return resolver_resolve(reader->invocation->resolver,
                            path_join(reader->arena, reader->invocation->directory, path));
}

// The option goes past the driver, which would take a .gch or .pch beside the header instead.
static void add_header(Options *options, const char *option, const char *header) {
    const char *words[] = {"-Xclang", option, "-Xclang", header};
    vec_append(&options->arguments, words, COUNT_OF(words));
}

static void apply_value(Reader *reader, const ValueOption *option, const char *value) {
    Options *options = reader->options;
    Arena *arena = reader->arena;
    switch (option->meaning) {
    case MEANING_MACRO:
        // Fortified headers would rename the library calls that the analyses have models for.
        if (!word_in(value, "_FORTIFY_SOURCE _FORTIFY_SOURCE=*")) {
            vec_push(&options->arguments, arena_format(arena, "%s%s", option->name, value));
        }
        break;
    case MEANING_PATH:
    case MEANING_TEXT: {
        const char *path = option->meaning == MEANING_PATH ? absolute(reader, value) : value;
        if (strcmp(value, "-") != 0 && !is_compiler_folder(path)) {
            vec_push(&options->arguments, option->name);
            vec_push(&options->arguments, path);
        }
        break;
    }
    case MEANING_HEADER: {
        // One that is not in the directory is looked for as #include would.
        const char *path = path_join(arena, reader->invocation->directory, value);
        const char *folder =
            resolver_resolve(reader->invocation->resolver, path_parent(arena, path));
        add_header(options, option->name,
                   path_exists(path) ? path_join(arena, folder, path_name(path)) : value);
        break;
    }
    case MEANING_PRECOMPILED_HEADER:
        options->precompiled_header = absolute(reader, value);
        break;
    case MEANING_LANGUAGE:
        // Intel's compilers use -x for processors too.
        if (word_in(value, "none " LANGUAGES)) {
            reader->language = strcmp(value, "none") == 0 ? NULL : value;
        }
        break;
    case MEANING_STANDARD:
        options->standard = value;
        break;
    case MEANING_TARGET:
        options->target = value;
        break;
    case MEANING_SYSROOT:
        options->sysroot = absolute(reader, value);
        break;
    case MEANING_NONE:
        break;
    }
}

// Returns false if the switch is not known.
static bool apply_switch(Options *options, const char *word) {
    const char *feature = word_after(word, starts_with(word, "-fno-") ? "-fno-" : "-f");
    if (word_in(word, KEPT_AS_THEY_ARE) || (feature && word_in(feature, LANGUAGE_FEATURES))) {
        vec_push(&options->arguments, word);
    } else if (word_in(word, "-fplan9-extensions")) {
        vec_push(&options->arguments, "-fms-extensions");
    } else if (word_in(word, "-fgnu89-inline -fno-gnu89-inline")) {
        options->gnu89_inline = !starts_with(word, "-fno-");
    } else if (word_in(word, "-ansi --ansi")) {
        options->standard = "ansi";
    } else if (starts_with(word, "-O")) {
        options->optimization = word;
    } else if (word_in(word, "-nostdinc -nostdlibinc")) {
        options->no_system_headers = true;
    } else if (word_in(word, "-nostdinc++")) {
        options->no_cxx_headers = true;
    } else if (word_in(word, "-stdlib=* --stdlib=*")) {
        options->wants_libcxx = ends_with(word, "=libc++");
    } else {
        return false;
    }
    return true;
}

static void note_other_word(Reader *reader, const char *word) {
    if (word_in(word, "-m* -EB -EL")) {
        vec_push(&reader->options->machine, word);
    } else if (word[0] == '-') {
        reader->saw_compile_switch |= word_in(word, "-c -S -E -fsyntax-only");
    } else if (strcmp(path_name(word), path_name(reader->invocation->file)) == 0) {
        reader->saw_file = true;
        reader->options->language = reader->language;
    } else {
        reader->saw_object |= word_in(path_extension(word), ".o .obj .lo .a .so");
    }
}

// Whether a glob matches the option in any of the ways that it can be written.
static bool is_removed(Arena *arena, const StringVec *globs, const char *word, const char *next) {
    return matches_any(globs, word) ||
           (next && globs->count &&
            (matches_any(globs, next) ||
             matches_any(globs, arena_format(arena, "%s%s", word, next)) ||
             matches_any(globs, arena_format(arena, "%s %s", word, next))));
}

// `removed` is NULL for the user's own words.
static void read_words(Reader *reader, const StringVec *words, const StringVec *removed) {
    for (size_t at = 0; at < words->count; at++) {
        const char *word = words->items[at];
        const char *value = NULL;
        const ValueOption *option = find_value_option(word, &value);
        bool takes_next = (option && !value) || word_in(word, IGNORED_WITH_VALUE " -Xclang");
        const char *next = takes_next && at + 1 < words->count ? words->items[++at] : NULL;
        if (removed && is_removed(reader->arena, removed, word, next)) {
            continue;
        }
        if (option) {
            value = value ? value : next;
            if (value && *value) {
                apply_value(reader, option, value);
            }
        } else if (apply_switch(reader->options, word)) {
            continue;
        } else if (!removed) {
            const char *pair[] = {word, next};
            vec_append(&reader->options->arguments, pair, next ? 2 : 1);
        } else if (!takes_next) {
            note_other_word(reader, word);
        }
    }
}

// Options that are passed through to the preprocessor or the front end count as the driver's own.
static StringVec unwrap(Arena *arena, const StringVec *words, const StringVec *removed) {
    StringVec plain = {0};
    vec_each (word, words) {
        const char *list = word_after(*word, "-Wp,");
        if (!list && !word_in(*word, "-Xclang -Xpreprocessor")) {
            vec_push(&plain, *word);
        }
        if (list && !matches_any(removed, *word)) {
            StringVec items = words_of_list(arena, list, ',');
            vec_append(&plain, items.items, items.count);
        }
    }
    return plain;
}

void options_read(Options *options, Arena *arena, const Invocation *invocation,
                  const StringVec *removed) {
    Reader reader = {.options = options, .arena = arena, .invocation = invocation};
    StringVec words = unwrap(arena, &invocation->words, removed);
    read_words(&reader, &words, removed);
    vec_free(&words);
    if (!reader.saw_file) {
        options->language = reader.language;
        options->only_links = reader.saw_object && !reader.saw_compile_switch;
    }
}

void options_read_extra(Options *options, Arena *arena, const Invocation *invocation,
                        const StringVec *words) {
    Reader reader = {options, arena, invocation, .language = options->language};
    read_words(&reader, words, NULL);
    options->language = reader.language;
}

void options_include_precompiled_source(Options *options, Arena *arena) {
    const char *compiled = options->precompiled_header;
    if (!compiled) {
        return;
    }
    const char *header =
        arena_substring(arena, compiled, (size_t)(path_extension(compiled) - compiled));
    vec_each (argument, &options->arguments) {
        if (strcmp(*argument, header) == 0) {
            return;
        }
    }
    if (header[0] && path_exists(header) && !path_is_folder(header)) {
        add_header(options, "-include", header);
    }
}

void options_free(Options *options) {
    vec_free(&options->machine);
    vec_free(&options->arguments);
}
