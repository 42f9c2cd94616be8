#include "front/macros.h"

typedef struct Macro {
    const char *name;
    bool takes_arguments;
    bool is_variadic;
    bool is_expanding;
    const char **parameters;
    size_t parameter_count;
    TokenRun body;
} Macro;

// Tokens to be read: expansions, last token first, and then the input. A TOKEN_END among the
// pending ones marks where the expansion of the macro that it names ends.
typedef struct Stream {
    Tokens pending;
    TokenRun input;
} Stream;

// One use of a macro.
typedef struct Call {
    Macro *macro;
    Token name;
    VEC(Tokens) arguments;
} Call;

static Macro *find(const Macros *macros, const char *name) {
    uint64_t number = map_get(&macros->by_name, name_key(name), 0);
    return number ? macros->list.items[number - 1] : NULL;
}

bool macros_is_defined(const Macros *macros, const char *name) {
    return find(macros, name) != NULL;
}

void macros_undefine(Macros *macros, const char *name) {
    map_put(&macros->by_name, name_key(name), 0);
}

// Returns the index after the closing parenthesis, or zero if the list is malformed.
static size_t read_parameters(Loader *loader, Macro *macro, TokenRun definition) {
    macro->parameters = arena_array(&loader->arena, const char *, definition.count);
    if (definition.count > 2 && token_is(&definition.items[2], ")")) {
        return 3;
    }
    for (size_t i = 2; i + 1 < definition.count && !macro->is_variadic; i += 2) {
        const Token *token = &definition.items[i];
        macro->is_variadic = token_is(token, "...");
        if (token->kind != TOKEN_NAME && !macro->is_variadic) {
            break;
        }
        macro->parameters[macro->parameter_count++] =
            macro->is_variadic ? loader_string(loader, "__VA_ARGS__") : token->text;
        if (!token_is(token + 1, ",")) {
            return token_is(token + 1, ")") ? i + 2 : 0;
        }
    }
    return 0;
}

bool macros_define(Macros *macros, TokenRun definition) {
    Loader *loader = macros->loader;
    const Token *name = definition.items;
    Macro *macro = arena_new(&loader->arena, Macro);
    macro->name = name->text;
    macro->takes_arguments =
        definition.count > 1 && token_is(name + 1, "(") && !name[1].follows_space;
    size_t start = macro->takes_arguments ? read_parameters(loader, macro, definition) : 1;
    if (start == 0) {
        return loader_error(loader, name->place, "the parameters of macro '%s' are malformed",
                            name->text);
    }
    size_t count = definition.count - start;
    if (count > 0 && (token_is(name + start, "##") || token_is(name + start + count - 1, "##"))) {
        return loader_error(loader, name->place, "'##' cannot start or end a macro");
    }
    macro->body = (TokenRun){arena_copy(&loader->arena, name + start, count, sizeof(Token)), count};
    vec_push(&macros->list, macro);
    map_put(&macros->by_name, name_key(macro->name), macros->list.count);
    return true;
}

static const Token *peek(Macros *macros, Stream *stream) {
    while (stream->pending.count > 0 && vec_last(&stream->pending).kind == TOKEN_END) {
        find(macros, vec_pop(&stream->pending).text)->is_expanding = false;
    }
    if (stream->pending.count > 0) {
        return &vec_last(&stream->pending);
    }
    return stream->input.count > 0 ? stream->input.items : NULL;
}

static bool take(Macros *macros, Stream *stream, Token *token) {
    const Token *next = peek(macros, stream);
    if (!next) {
        return false;
    }
    *token = *next;
    if (stream->pending.count > 0) {
        stream->pending.count--;
    } else {
        stream->input = (TokenRun){stream->input.items + 1, stream->input.count - 1};
    }
    const Macro *macro = token->kind == TOKEN_NAME ? find(macros, token->text) : NULL;
    token->is_final |= macro && macro->is_expanding;
    return true;
}

static bool read_arguments(Macros *macros, Stream *stream, Call *call) {
    const Macro *macro = call->macro;
    Token token;
    take(macros, stream, &token);
    vec_resize(&call->arguments, 1);
    for (size_t depth = 1;; macros->tokens_made++) {
        if (!take(macros, stream, &token)) {
            return loader_error(macros->loader, call->name.place,
                                "the arguments of macro '%s' are never closed", macro->name);
        }
        depth += token_is(&token, "(");
        depth -= token_is(&token, ")");
        bool takes_commas = macro->is_variadic && call->arguments.count == macro->parameter_count;
        if (depth == 0) {
            break;
        }
        if (depth == 1 && token_is(&token, ",") && !takes_commas) {
            vec_resize(&call->arguments, call->arguments.count + 1);
        } else {
            vec_push(&vec_last(&call->arguments), token);
        }
    }
    if (macro->is_variadic && call->arguments.count + 1 == macro->parameter_count) {
        vec_resize(&call->arguments, macro->parameter_count);
    }
    size_t count = call->arguments.count;
    count -= count == 1 && macro->parameter_count == 0 && call->arguments.items[0].count == 0;
    return count == macro->parameter_count ||
           loader_error(macros->loader, call->name.place,
                        "macro '%s' takes %zu argument%s, not %zu", macro->name,
                        macro->parameter_count, plural(macro->parameter_count), count);
}

static const Tokens *argument_for(const Call *call, const Token *token) {
    for (size_t i = 0; i < call->macro->parameter_count; i++) {
        if (call->macro->parameters[i] == token->text) {
            return &call->arguments.items[i];
        }
    }
    return NULL;
}

static Token stringify(Macros *macros, TokenRun tokens, Token like) {
    Text text = {0};
    text_add_char(&text, '"');
    vec_each (token, &tokens) {
        text_add(&text, token != tokens.items && token->follows_space ? " " : "");
        for (const char *next = token->text; *next; next++) {
            text_add(&text, *next == '"' || *next == '\\' ? "\\" : "");
            text_add_char(&text, *next);
        }
    }
    text_add_char(&text, '"');
    macros->tokens_made += text.length / sizeof(Token);
    like.kind = TOKEN_STRING;
    like.text = loader_name(macros->loader, text.bytes, text.length);
    text_free(&text);
    return like;
}

// Replaces the last token of `out` with what its spelling and that of `right` make together.
static bool paste(Macros *macros, Tokens *out, const Token *right) {
    Token left = vec_pop(out);
    const char *text = loader_join(macros->loader, left.text, right->text);
    size_t first = out->count;
    macros->tokens_made += strlen(text);
    if (!lex(macros->loader, (SourceFile){left.place.file, text, strlen(text)}, out)) {
        return false;
    }
    for (size_t i = first; i < out->count; i++) {
        out->items[i].place = left.place;
        out->items[i].starts_line = false;
        out->items[i].follows_space = i == first && left.follows_space;
    }
    return true;
}

static bool is_within_limits(Macros *macros, const Call *call) {
    if (macros->depth > MAX_NESTING) {
        return loader_error(macros->loader, call->name.place, "macros nest more than %d deep here",
                            MAX_NESTING);
    }
    return macros->tokens_made <= MAX_MACRO_TOKENS ||
           loader_error(macros->loader, call->name.place, "macros expand to more than %d tokens",
                        MAX_MACRO_TOKENS);
}

// Appends what the body's token at `*index` stands for, and moves past it.
static bool substitute_one(Macros *macros, const Call *call, size_t *index, Tokens *out) {
    TokenRun body = call->macro->body;
    size_t at = (*index)++;
    Token token = body.items[at];
    token.place = call->name.place;
    token.starts_line = false;
    const Token *after = at + 1 < body.count ? &body.items[at + 1] : NULL;
    const Tokens *quoted = after && token_is(&token, "#") ? argument_for(call, after) : NULL;
    const Tokens *argument = argument_for(call, &token);
    if (quoted) {
        vec_push(out, stringify(macros, (TokenRun){quoted->items, quoted->count}, token));
        ++*index;
    } else if (!argument) {
        vec_push(out, token);
    } else if ((after && token_is(after, "##")) ||
               (at > 0 && token_is(&body.items[at - 1], "##"))) {
        vec_append(out, argument->items, argument->count);
    } else if (!macros_expand(macros, (TokenRun){argument->items, argument->count}, out)) {
        return false;
    }
    if (out->count > 0) {
        out->items[0].follows_space = token.follows_space;
    }
    return true;
}

static bool substitute(Macros *macros, const Call *call, Tokens *out) {
    TokenRun body = call->macro->body;
    Tokens piece = {0};
    bool has_left = false; // an empty argument is nothing to paste to
    bool ok = true;
    for (size_t i = 0; ok && i < body.count;) {
        bool is_pasted = token_is(&body.items[i], "##");
        i += is_pasted;
        piece.count = 0;
        ok = substitute_one(macros, call, &i, &piece);
        size_t first = ok && is_pasted && has_left && piece.count > 0;
        ok = ok && (!first || paste(macros, out, piece.items));
        if (piece.count > first) {
            vec_append(out, piece.items + first, piece.count - first);
        }
        has_left = out->count > 0 && (piece.count > 0 || (is_pasted && has_left));
        macros->tokens_made += piece.count;
        ok = ok && is_within_limits(macros, call);
    }
    vec_free(&piece);
    return ok;
}

static bool expand_call(Macros *macros, Stream *stream, Call *call) {
    Tokens result = {0};
    macros->depth++;
    bool ok = (!call->macro->takes_arguments || read_arguments(macros, stream, call)) &&
              is_within_limits(macros, call) && substitute(macros, call, &result);
    macros->depth--;
    if (result.count > 0) {
        result.items[0].follows_space = call->name.follows_space;
        result.items[0].starts_line = call->name.starts_line;
    }
    call->macro->is_expanding = true;
    vec_push(&stream->pending, (Token){.kind = TOKEN_END, .text = call->macro->name});
    while (result.count > 0) {
        vec_push(&stream->pending, vec_pop(&result));
    }
    vec_free(&result);
    vec_each (argument, &call->arguments) {
        vec_free(argument);
    }
    vec_free(&call->arguments);
    return ok;
}

static Token expand_builtin(Macros *macros, Token token) {
    if (token_is(&token, "__FILE__")) {
        return stringify(macros, (TokenRun){&(Token){.text = token.place.file}, 1}, token);
    }
    if (token_is(&token, "__LINE__")) {
        token.kind = TOKEN_NUMBER;
        token.text = arena_format(&macros->loader->arena, "%u", token.place.line);
    }
    return token;
}

bool macros_expand(Macros *macros, TokenRun input, Tokens *out) {
    Stream stream = {.input = input};
    bool ok = true;
    for (Token token; ok && take(macros, &stream, &token);) {
        Macro *macro =
            token.kind == TOKEN_NAME && !token.is_final ? find(macros, token.text) : NULL;
        if (macro && macro->takes_arguments) {
            const Token *next = peek(macros, &stream);
            macro = next && token_is(next, "(") ? macro : NULL;
        }
        if (macro) {
            ok = expand_call(macros, &stream, &(Call){.macro = macro, .name = token});
        } else {
            vec_push(out, expand_builtin(macros, token));
        }
    }
    vec_free(&stream.pending);
    return ok;
}

void macros_free(Macros *macros) {
    vec_free(&macros->list);
    map_free(&macros->by_name);
}
