#include "driver/asked_headers.h"

#include "base/text.h"

#include <ctype.h>
#include <string.h>

static bool is_word_character(char character) {
    return isalnum((unsigned char)character) || character == '_';
}

static size_t word_length(const char *at) {
    size_t length = 0;
    while (is_word_character(at[length])) {
        length++;
    }
    return length;
}

static const char *skip_blanks(const char *at) {
    return at + strspn(at, " \t");
}

bool asked_headers_are_hidden(const char *text, const char *at) {
    const char *argument = at + word_length(at);
    argument += strspn(argument, " \t(");
    while (at > text && strchr(" \t(", at[-1])) {
        at--;
    }
    char before[sizeof "elifndef"] = "";
    const char *start = at;
    while (start > text && is_word_character(start[-1]) && at - start < (int)sizeof before - 1) {
        start--;
    }
    memcpy(before, start, (size_t)(at - start));
    return *argument != '"' && *argument != '<' &&
           !word_in(before, "define defined ifdef ifndef elifdef elifndef");
}

// ---- Reading directives

static void add_definition(AskedHeaders *asked, const char *name, const char *folder) {
    size_t length = word_length(name);
    const char *rest = name + length;
    bool has_parameters = *rest == '(';
    rest += has_parameters ? strcspn(rest, ")") : 0;
    rest += *rest == ')';
    vec_push(&asked->directives, (Directive){arena_substring(&asked->arena, name, length), rest,
                                             has_parameters, folder});
}

void asked_headers_add_option(AskedHeaders *asked, const char *definition) {
    add_definition(asked, definition, NULL);
}

// Adds the line, and those that backslashes join to it. Returns the start of the next.
static const char *read_line(const char *at, Text *line) {
    for (bool goes_on = true; goes_on && *at;) {
        size_t length = strcspn(at, "\r\n");
        goes_on = length > 0 && at[length - 1] == '\\';
        text_append(line, at, length - goes_on);
        at += length;
        at += starts_with(at, "\r\n") ? 2 : *at != '\0';
    }
    return at;
}

void asked_headers_add_file(AskedHeaders *asked, const char *text, const char *folder) {
    Text line = {0};
    for (const char *at = text; (at = strchr(at, '#'));) {
        text_truncate(&line, 0);
        at = read_line(at + 1, &line);
        const char *directive = skip_blanks(arena_string(&asked->arena, text_string(&line)));
        const char *rest = skip_blanks(directive + word_length(directive));
        if (starts_with(directive, "define")) {
            add_definition(asked, rest, folder);
        } else if (starts_with(directive, "if") || starts_with(directive, "elif")) {
            vec_push(&asked->directives, (Directive){.rest = rest, .folder = folder});
        }
    }
    text_free(&line);
}

// ---- Following macros

static const char *next_word(const char *at) {
    while (*at && !is_word_character(*at)) {
        at++;
    }
    return at;
}

// Between angle brackets that come from a macro, words are expanded too.
static bool has_macro(const AskedHeaders *asked, const char *name) {
    for (size_t length; (length = word_length(name = next_word(name))); name += length) {
        vec_each (directive, &asked->directives) {
            if (directive->macro && !directive->has_parameters &&
                strlen(directive->macro) == length && memcmp(directive->macro, name, length) == 0) {
                return true;
            }
        }
    }
    return false;
}

// Reads up to the end, or to a parenthesis that closes one from before.
static void read_names(AskedHeaders *asked, const Directive *directive, const char *at) {
    for (int depth = 0; *at && depth >= 0;) {
        size_t length = word_length(at);
        if (length) {
            interner_add(&asked->followed, at, length);
            at += length;
        } else if (*at == '"' || *at == '<') {
            length = strcspn(at + 1, "\">");
            const char *name = arena_substring(&asked->arena, at + 1, length);
            asked->is_partial |=
                *at == '<' && (directive->has_parameters || has_macro(asked, name));
            interner_add_string(&asked->names, name);
            at += 1 + length + (at[1 + length] != '\0');
        } else {
            asked->is_partial |= *at == '#';
            depth += (*at == '(') - (*at == ')');
            at++;
        }
    }
}

static void read_questions(AskedHeaders *asked, const Directive *directive) {
    bool asks = false;
    const char *at = directive->rest;
    for (size_t length; (length = word_length(at = next_word(at))); at += length) {
        if (interner_find(&asked->askers, at, length) == INTERNER_MISSING) {
            continue;
        }
        asks = true;
        const char *open = skip_blanks(at + length);
        const char *argument = *open == '(' ? skip_blanks(open + 1) : "";
        bool is_plain = !directive->macro && starts_with(at, "__has_include") && *argument == '<';
        read_names(asked, directive, is_plain ? "" : argument);
    }
    if (asks && directive->folder) {
        interner_add_string(&asked->folders, directive->folder);
    }
    if (asks && directive->macro) {
        interner_add_string(&asked->askers, directive->macro);
    }
}

void asked_headers_find(AskedHeaders *asked) {
    interner_add_string(&asked->askers, "__has_include");
    interner_add_string(&asked->askers, "__has_include_next");
    for (size_t known = 0; known < interner_count(&asked->askers);) {
        known = interner_count(&asked->askers);
        vec_each (directive, &asked->directives) {
            read_questions(asked, directive);
        }
    }
    for (uint32_t next = 0; next < interner_count(&asked->followed); next++) {
        const char *macro = interner_text(&asked->followed, next);
        vec_each (directive, &asked->directives) {
            if (directive->macro && strcmp(directive->macro, macro) == 0) {
                read_names(asked, directive, directive->rest);
            }
        }
    }
}
