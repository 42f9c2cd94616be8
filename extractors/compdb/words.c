#include "compdb/words.h"

#include "base/file.h"
#include "base/path.h"

#include <string.h>
#include <sys/stat.h>

#define BLANKS " \t\r\n"

enum {
    DEEPEST_RESPONSE_FILE = 16
};

// Reads the backslash at `at`, and what it escapes. Returns the position after them.
static const char *read_escape(const char *at, char quote, Quoting quoting, Text *word) {
    if (quoting == QUOTING_WINDOWS) {
        size_t count = strspn(at, "\\");
        bool before_quote = at[count] == '"';
        text_append(word, at, before_quote ? count / 2 : count);
        if (before_quote && count % 2) {
            text_add_char(word, at[count++]);
        }
        return at + count;
    }
    if (at[1] == '\n' || starts_with(at + 1, "\r\n")) {
        return strchr(at, '\n') + 1;
    }
    bool escapes = at[1] && (!quote || strchr("\"\\$`", at[1]));
    text_add_char(word, at[escapes]);
    return at + escapes + 1;
}

bool words_split(Arena *arena, const char *line, Quoting quoting, StringVec *words) {
    Text word = {0};
    char quote = 0;
    for (const char *at = line; *(at += strspn(at, BLANKS));) {
        bool quoted = false;
        while (*at && (quote || !strchr(BLANKS, *at))) {
            if (*at == '\\' && quote != '\'') {
                at = read_escape(at, quote, quoting, &word);
            } else if (*at == quote) {
                quote = 0;
                at++;
            } else if (!quote && (*at == '"' || *at == '\'')) {
                quote = *at++;
                quoted = true;
            } else {
                text_add_char(&word, *at++);
            }
        }
        if (word.length || quoted) {
            vec_push(words, arena_string(arena, text_string(&word)));
        }
        text_truncate(&word, 0);
    }
    text_free(&word);
    return !quote;
}

static bool names_response_file(const char *word) {
    // Apple's linker has its own use for the sign, and a module map holds nothing that we keep.
    return word[0] == '@' && word[1] && !word_in(word, "@rpath* @loader_path* @executable_path*") &&
           !ends_with(word, ".modmap");
}

static const char *read_response_file(Arena *arena, const char *path, Quoting quoting,
                                      StringVec *words) {
    Text contents = {0};
    Diagnostics problems = {0};
    const char *defect = NULL;
    struct stat status;
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode)) {
        defect = arena_format(arena, "response file %s: it is a pipe or a device", path);
    } else if (!file_read_text(path, &contents, &problems)) {
        defect = arena_format(arena, "response file %s: %s", path, problems.list.items[0].message);
    } else if (!words_split(arena, text_string(&contents), quoting, words)) {
        defect = arena_format(arena, "response file %s: a quote is not closed", path);
    }
    diagnostics_free(&problems);
    text_free(&contents);
    return defect;
}

typedef struct Expansion {
    Resolver *resolver;
    const char *directory;
    Quoting quoting;
    StringVec result;
    const char *defect;
} Expansion;

static void expand(Expansion *expansion, const StringVec *words, int depth) {
    vec_each (word, words) {
        if (!names_response_file(*word)) {
            vec_push(&expansion->result, *word);
        } else if (!expansion->defect) {
            Arena *arena = expansion->resolver->arena;
            const char *path = path_join(arena, expansion->directory, *word + 1);
            vec_push(&expansion->resolver->consulted, path);
            StringVec inner = {0};
            expansion->defect =
                depth == DEEPEST_RESPONSE_FILE
                    ? arena_format(
                          arena, "response file %s: it includes itself, or nests more than %d deep",
                          path, DEEPEST_RESPONSE_FILE)
                    : read_response_file(arena, path, expansion->quoting, &inner);
            expand(expansion, &inner, depth + 1);
            vec_free(&inner);
        }
    }
}

const char *words_expand(Resolver *resolver, const char *directory, Quoting quoting,
                         StringVec *words) {
    Expansion expansion = {.resolver = resolver, .directory = directory, .quoting = quoting};
    expand(&expansion, words, 0);
    vec_free(words);
    *words = expansion.result;
    return expansion.defect;
}

StringVec words_of_list(Arena *arena, const char *list, char separator) {
    if (!list || !*list) {
        return (StringVec){0};
    }
    StringVec items = {.items = arena_array(arena, const char *, strlen(list) + 1)};
    char *rest = arena_string(arena, list);
    for (const char *item; (item = strsep(&rest, (char[]){separator, '\0'}));) {
        items.items[items.count++] = item;
    }
    return items;
}

const char *word_after(const char *word, const char *prefix) {
    return starts_with(word, prefix) ? word + strlen(prefix) : NULL;
}
