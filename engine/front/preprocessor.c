#include "front/preprocessor.h"

#include "base/path.h"
#include "front/macros.h"
#include "front/source.h"

typedef struct Preprocessor {
    Loader *loader;
    Macros macros;
    Map read_once; // identities of files
    unsigned depth;
    unsigned include_count;
    Tokens *out;
} Preprocessor;

// An #if that is not closed yet.
typedef struct Conditional {
    Place place;
    bool is_active;
    bool is_settled; // no later branch can be active
    bool has_else;
} Conditional;

typedef struct OpenFile {
    NamedText source;
    const char *identity;
    VEC(Conditional) conditionals;
} OpenFile;

static bool process_file(Preprocessor *state, NamedText source);

static bool is_active(const OpenFile *file) {
    return file->conditionals.count == 0 || vec_last(&file->conditionals).is_active;
}

static const char *spell(Loader *loader, const Token *tokens, size_t count) {
    Text text = {0};
    for (size_t i = 0; i < count; i++) {
        text_format(&text, i > 0 && tokens[i].follows_space ? " %s" : "%s", tokens[i].text);
    }
    const char *spelling = arena_string(&loader->arena, text_string(&text));
    text_free(&text);
    return spelling;
}

// Returns NULL after an error.
static const char *include_name(Preprocessor *state, const Token *directive, TokenRun rest) {
    Loader *loader = state->loader;
    if (rest.count > 2 && token_is(rest.items, "<") && token_is(&vec_last(&rest), ">")) {
        return spell(loader, rest.items + 1, rest.count - 2);
    }
    Tokens expanded = {0};
    const char *name = NULL;
    if (macros_expand(&state->macros, rest, &expanded)) {
        if (expanded.count == 1 && expanded.items->kind == TOKEN_STRING) {
            const char *quoted = expanded.items->text;
            name = arena_substring(&loader->arena, quoted + 1, strlen(quoted) - 2);
        } else {
            loader_error(loader, directive->place, "expected a file name in quotes");
        }
    }
    vec_free(&expanded);
    return name;
}

static bool include(Preprocessor *state, const OpenFile *from, const Token *directive,
                    TokenRun rest) {
    Loader *loader = state->loader;
    const char *name = include_name(state, directive, rest);
    NamedText found;
    if (!name) {
        return false;
    }
    if (!source_find(loader, from->source, rest.items->place, name, &found)) {
        Suggestion suggestion = {.written = name};
        vec_each (text, &loader->options->include_texts) {
            suggestion_consider(&suggestion, text->name);
        }
        return loader_error(loader, rest.items->place, "cannot find the file '%s'%s", name,
                            suggestion_text(&loader->arena, &suggestion));
    }
    if (state->depth > MAX_INCLUDE_DEPTH) {
        return loader_error(loader, directive->place,
                            "includes nest more than %d deep; is a '#pragma once' missing?",
                            MAX_INCLUDE_DEPTH);
    }
    if (++state->include_count > MAX_INCLUDES || state->out->count > MAX_TOKENS) {
        return loader_error(loader, directive->place,
                            "the program has more than %d includes or %d tokens", MAX_INCLUDES,
                            MAX_TOKENS);
    }
    return process_file(state, found);
}

static bool expect_macro_name(Loader *loader, const Token *directive, TokenRun rest) {
    return (rest.count > 0 && rest.items->kind == TOKEN_NAME) ||
           loader_error(loader, directive->place, "expected a macro's name after #%s",
                        directive->text);
}

static bool test_branch(Preprocessor *state, Conditional *conditional, const Token *directive,
                        TokenRun rest) {
    if (conditional->is_settled || token_is(directive, "else")) {
        conditional->is_active = !conditional->is_settled;
    } else if (!ends_with(directive->text, "def")) {
        if (!macros_condition(&state->macros, directive, rest, &conditional->is_active)) {
            return false;
        }
    } else if (expect_macro_name(state->loader, directive, rest)) {
        conditional->is_active = macros_is_defined(&state->macros, rest.items->text) !=
                                 ends_with(directive->text, "ndef");
    } else {
        return false;
    }
    conditional->is_settled |= conditional->is_active;
    conditional->has_else = token_is(directive, "else");
    return true;
}

static bool run_conditional(Preprocessor *state, OpenFile *file, const Token *directive,
                            TokenRun rest) {
    if (starts_with(directive->text, "if")) {
        vec_push(&file->conditionals,
                 (Conditional){.place = directive->place, .is_settled = !is_active(file)});
    } else if (file->conditionals.count == 0) {
        return loader_error(state->loader, directive->place, "#%s has no #if", directive->text);
    } else if (token_is(directive, "endif")) {
        file->conditionals.count--;
        return true;
    } else if (vec_last(&file->conditionals).has_else) {
        return loader_error(state->loader, directive->place, "#%s follows #else", directive->text);
    }
    return test_branch(state, &vec_last(&file->conditionals), directive, rest);
}

static const char *const conditionals[] = {"if",      "ifdef",    "ifndef", "elif",
                                           "elifdef", "elifndef", "else",   "endif"};

static bool refuse_directive(Loader *loader, const Token *directive) {
    static const char *const others[] = {"define", "undef", "include",
                                         "pragma", "error", "warning"};
    Suggestion suggestion = {.written = directive->text};
    for (size_t i = 0; i < COUNT_OF(conditionals); i++) {
        suggestion_consider(&suggestion, conditionals[i]);
    }
    for (size_t i = 0; i < COUNT_OF(others); i++) {
        suggestion_consider(&suggestion, others[i]);
    }
    return loader_error(loader, directive->place, "unknown preprocessor directive '%s'%s",
                        directive->text, suggestion_text(&loader->arena, &suggestion));
}

static bool run_directive(Preprocessor *state, OpenFile *file, const Token *directive,
                          TokenRun rest) {
    Loader *loader = state->loader;
    for (size_t i = 0; i < COUNT_OF(conditionals); i++) {
        if (token_is(directive, conditionals[i])) {
            return run_conditional(state, file, directive, rest);
        }
    }
    // Line markers are left by another preprocessor. Messages name the lines of the file at hand.
    if (!is_active(file) || token_is(directive, "line") || directive->kind == TOKEN_NUMBER) {
        return true;
    }
    if (token_is(directive, "include") || token_is(directive, ".include")) {
        return include(state, file, directive, rest);
    }
    if (token_is(directive, "define")) {
        return expect_macro_name(loader, directive, rest) && macros_define(&state->macros, rest);
    }
    if (token_is(directive, "undef")) {
        if (!expect_macro_name(loader, directive, rest)) {
            return false;
        }
        macros_undefine(&state->macros, rest.items->text);
    } else if (token_is(directive, ".once") ||
               (token_is(directive, "pragma") && rest.count == 1 && token_is(rest.items, "once"))) {
        map_add(&state->read_once, name_key(file->identity));
    } else if (token_is(directive, "pragma")) {
        return loader_error(loader, directive->place, "'#pragma %s' is not supported",
                            spell(loader, rest.items, rest.count));
    } else if (token_is(directive, "warning")) {
        loader_warning(loader, directive->place, "%s", spell(loader, rest.items, rest.count));
    } else if (token_is(directive, "error")) {
        return loader_error(loader, directive->place, "%s", spell(loader, rest.items, rest.count));
    } else {
        return refuse_directive(loader, directive);
    }
    return true;
}

// The number of tokens of the directive that starts the run, or zero if none does.
static size_t directive_length(const Token *tokens, size_t available) {
    if (tokens->kind == TOKEN_DIRECTIVE) {
        return token_is(tokens, ".include") ? 1 + (available > 1) : token_is(tokens, ".once");
    }
    size_t length = tokens->starts_line && token_is(tokens, "#");
    while (length > 0 && length < available && !tokens[length].starts_line) {
        length++;
    }
    return length;
}

static bool process_tokens(Preprocessor *state, OpenFile *file, const Tokens *tokens) {
    for (size_t start = 0, end; start < tokens->count; start = end) {
        const Token *first = &tokens->items[start];
        end = start + directive_length(first, tokens->count - start);
        bool ok = true;
        if (end == start) {
            while (end < tokens->count &&
                   !directive_length(&tokens->items[end], tokens->count - end)) {
                end++;
            }
            ok = !is_active(file) ||
                 macros_expand(&state->macros, (TokenRun){first, end - start}, state->out);
        } else {
            size_t name = token_is(first, "#");
            ok = start + name == end ||
                 run_directive(state, file, first + name,
                               (TokenRun){first + name + 1, end - start - name - 1});
        }
        if (!ok) {
            return false;
        }
    }
    return file->conditionals.count == 0 ||
           loader_error(state->loader, vec_last(&file->conditionals).place,
                        "this #if has no #endif");
}

static bool process_file(Preprocessor *state, NamedText source) {
    Loader *loader = state->loader;
    const char *path = source.text ? source.name : path_resolve(&loader->arena, source.name);
    OpenFile file = {source, loader_join(loader, source.text ? "text " : "file ", path), {0}};
    if (map_find(&state->read_once, name_key(file.identity))) {
        return true;
    }
    SourceFile contents;
    Tokens tokens = {0};
    state->depth++;
    bool ok = source_open(loader, source, &contents) && lex(loader, contents, &tokens) &&
              process_tokens(state, &file, &tokens);
    state->depth--;
    vec_free(&tokens);
    vec_free(&file.conditionals);
    return ok;
}

static bool predefine(Preprocessor *state, NamedText macro) {
    const char *text = arena_format(&state->loader->arena, "#define %s %s", macro.name, macro.text);
    return process_file(state, (NamedText){"<command line>", text});
}

bool preprocess(Loader *loader, NamedText source, Tokens *tokens) {
    Preprocessor state = {.loader = loader, .macros.loader = loader, .out = tokens};
    bool ok = predefine(&state, (NamedText){"RAM_DOMAIN_SIZE", "32"});
    vec_each (macro, &loader->options->macros) {
        ok = ok && predefine(&state, *macro);
    }
    ok = ok && process_file(&state, source);
    Token end = {.kind = TOKEN_END, .text = "", .place.file = source.name};
    if (tokens->count > 0) {
        end.place = vec_last(tokens).place;
        end.place.column += (uint32_t)strlen(vec_last(tokens).text);
    }
    vec_push(tokens, end);
    macros_free(&state.macros);
    map_free(&state.read_once);
    return ok;
}
