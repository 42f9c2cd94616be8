#include "compdb/invocation.h"

#include "base/path.h"
#include "compdb/words.h"

#include <ctype.h>
#include <string.h>

#define C_COMPILERS "cc gcc clang icc icx c89 c99 tcc emcc mpicc armclang"
#define CXX_COMPILERS "c++ g++ clang++ icpc icpx em++ mpicxx mpic++"
#define CL_COMPILERS "cl clang-cl icx-cl"
#define INTERNAL_COMPILERS "cc1 cc1plus"
#define COMPILERS C_COMPILERS " " CXX_COMPILERS " " CL_COMPILERS " " INTERNAL_COMPILERS

// Variables before the compiler that add folders to the search path, and the options they equal.
static const char *const path_variables[][2] = {
    {"CPATH=", "-I"}, {"C_INCLUDE_PATH=", "-c-isystem"}, {"CPLUS_INCLUDE_PATH=", "-cxx-isystem"}};

typedef struct ProgramName {
    const char *prefix;
    const char *tool;
} ProgramName;

// Reads "folder/PREFIX-TOOL-VERSION.exe", of which only the tool must be there.
static ProgramName program_name(Arena *arena, const char *program) {
    const char *backslash = strrchr(program, '\\');
    char *name = arena_string(arena, path_name(backslash ? backslash + 1 : program));
    size_t length = 0;
    for (; name[length]; length++) {
        name[length] = (char)tolower((unsigned char)name[length]);
    }
    static const char *const endings[] = {".exe", ".real", "-posix", "-win32"};
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        if (ends_with(name, endings[i])) {
            name[length -= strlen(endings[i])] = '\0';
        }
    }
    while (length > 0 && !word_in(name, COMPILERS) && strchr("0123456789.-", name[length - 1])) {
        name[--length] = '\0';
    }
    char *dash = strrchr(name, '-');
    if (!dash) {
        return (ProgramName){NULL, name};
    }
    *dash = '\0';
    return (ProgramName){name, dash + 1};
}

static bool is_assignment(const char *word) {
    size_t length = strspn(word, "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_");
    return length > 0 && word[length] == '=';
}

// Launchers (ccache, env, libtool and so on) are not listed: the compiler is the first word with a
// compiler's name, if that comes before the compiler's options. If not, it is the first word.
static size_t find_compiler(Arena *arena, const StringVec *words) {
    for (size_t i = 0; i < words->count && !word_in(words->items[i], "-c -o -x -D* -I*"); i++) {
        const char *word = words->items[i];
        if (word[0] != '-' && !is_assignment(word) &&
            word_in(program_name(arena, word).tool, COMPILERS)) {
            return i;
        }
    }
    return 0;
}

static bool mentions(const char *const *words, size_t count, const char *file) {
    for (size_t i = 0; i < count; i++) {
        if (strcmp(path_name(words[i]), path_name(file)) == 0) {
            return true;
        }
    }
    return false;
}

// Of "cd sub && cc -c a.c && touch stamp", keeps the compiler's command and follows the `cd`.
static void select_command(Arena *arena, Invocation *invocation, StringVec *words) {
    const char *directory = invocation->directory;
    for (size_t start = 0, end; start < words->count; start = end + 1) {
        for (end = start; end < words->count && !word_in(words->items[end], "&& || ; |"); end++) {
        }
        StringVec command = {.items = words->items + start, .count = end - start};
        if (command.count == 2 && strcmp(command.items[0], "cd") == 0) {
            directory = path_resolve(arena, path_join(arena, directory, command.items[1]));
        } else if (mentions(command.items, command.count, invocation->file) &&
                   !word_in(command.items[0], "echo printf test [ rm cp ln mkdir")) {
            // Some tools record the folder from before the `cd`, and some the one after it.
            invocation->directory = path_is_folder(directory) ? directory : invocation->directory;
            memmove(words->items, command.items, command.count * sizeof *command.items);
            words->count = command.count;
            return;
        }
    }
}

static Quoting quoting_of(Arena *arena, const char *program) {
    bool windows = ends_with(program, ".exe") || ends_with(program, ".EXE") ||
                   word_in(program_name(arena, program).tool, CL_COMPILERS);
    return windows ? QUOTING_WINDOWS : QUOTING_POSIX;
}

static const char *split_command(Arena *arena, const char *command, StringVec *words) {
    // Which quoting applies depends on the compiler, whose name only Windows' rules leave whole.
    words_split(arena, command, QUOTING_WINDOWS, words);
    Quoting quoting =
        words->count ? quoting_of(arena, words->items[find_compiler(arena, words)]) : QUOTING_POSIX;
    words->count = 0;
    return words_split(arena, command, quoting, words) ? NULL : "its command has an unclosed quote";
}

static void add_path_variable(Arena *arena, const char *word, StringVec *words) {
    for (size_t i = 0; i < COUNT_OF(path_variables); i++) {
        StringVec folders = words_of_list(arena, word_after(word, path_variables[i][0]), ':');
        vec_each (folder, &folders) {
            vec_push(words, path_variables[i][1]);
            vec_push(words, **folder ? *folder : ".");
        }
    }
}

static Driver driver_of(const char *tool, const StringVec *words) {
    if (word_in(tool, INTERNAL_COMPILERS) || (words->count && word_in(words->items[0], "-cc1"))) {
        return DRIVER_INTERNAL;
    }
    vec_each (word, words) {
        const char *mode = word_after(*word, "--driver-mode=");
        tool = mode ? mode : tool;
    }
    if (word_in(tool, CL_COMPILERS)) {
        return DRIVER_CL;
    }
    return word_in(tool, CXX_COMPILERS) || ends_with(tool, "++") ? DRIVER_CXX : DRIVER_CC;
}

static const char *locate_file(Arena *arena, const char *directory, const Entry *entry) {
    char *path = path_join(arena, directory, entry->file);
    if (!path_exists(path)) {
        for (char *at = path; (at = strchr(at, '\\'));) {
            *at = '/';
        }
    }
    return path_join(arena, resolver_resolve(entry->resolver, path_parent(arena, path)),
                     path_name(path));
}

Invocation invocation_from_entry(Arena *arena, const Entry *entry) {
    Invocation invocation = {.directory = entry->directory,
                             .file = locate_file(arena, entry->directory, entry),
                             .resolver = entry->resolver};
    StringVec words = {0};
    vec_append(&words, entry->arguments, entry->argument_count);
    const char *command = entry->command;
    if (words.count == 3 && word_in(path_name(words.items[0]), "sh bash dash") &&
        word_in(words.items[1], "-c")) {
        command = words.items[2];
        words.count = 0;
    }
    invocation.defect = command ? split_command(arena, command, &words) : NULL;
    select_command(arena, &invocation, &words);
    if (!path_exists(invocation.file)) {
        invocation.file = locate_file(arena, invocation.directory, entry);
    }
    if (words.count == 0) {
        invocation.defect = "its command is empty";
        vec_push(&words, "cc");
    }

    size_t compiler = find_compiler(arena, &words);
    invocation.compiler = words.items[compiler];
    vec_append(&invocation.words, words.items + compiler + 1, words.count - compiler - 1);
    for (size_t i = 0; i < compiler; i++) {
        add_path_variable(arena, words.items[i], &invocation.words);
    }
    vec_free(&words);

    const char *defect = words_expand(entry->resolver, invocation.directory,
                                      quoting_of(arena, invocation.compiler), &invocation.words);
    invocation.defect = invocation.defect ? invocation.defect : defect;
    ProgramName name = program_name(arena, invocation.compiler);
    invocation.prefix = name.prefix;
    invocation.driver = driver_of(name.tool, &invocation.words);
    return invocation;
}
