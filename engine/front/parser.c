// The parser's cursor, and names.
#include "front/parser.h"

void parser_start(Parser *parser, Loader *loader, const Tokens *tokens) {
    *parser = (Parser){.loader = loader,
                       .arena = &loader->arena,
                       .first = tokens->items,
                       .next = tokens->items,
                       .end = &vec_last(tokens),
                       .closers = mem_alloc(tokens->count, sizeof(uint32_t))};
    U32Vec open = {0};
    for (uint32_t i = 0; i < tokens->count; i++) {
        const Token *token = &tokens->items[i];
        parser->closers[i] = (uint32_t)tokens->count - 1;
        if (token->kind == TOKEN_PUNCTUATION && strchr("([{", *token->text)) {
            vec_push(&open, i);
        } else if (token->kind == TOKEN_PUNCTUATION && strchr(")]}", *token->text) && open.count) {
            parser->closers[vec_pop(&open)] = i;
        }
    }
    vec_free(&open);
}

void parser_free(Parser *parser) {
    mem_free(parser->closers);
}

const Token *parser_peek(const Parser *parser, size_t ahead) {
    return (size_t)(parser->end - parser->next) > ahead ? parser->next + ahead : parser->end;
}

const Token *parser_after_brackets(const Parser *parser, const Token *opener) {
    const Token *closer = parser->first + parser->closers[opener - parser->first];
    return closer == parser->end ? closer : closer + 1;
}

const Token *parser_take(Parser *parser) {
    const Token *token = parser->next;
    parser->next = parser_peek(parser, 1);
    return token;
}

bool parser_accept(Parser *parser, const char *text) {
    return token_is(parser->next, text) && parser_take(parser);
}

void parser_expect(Parser *parser, const char *text) {
    if (!parser_accept(parser, text)) {
        parser_fail_expecting(parser, arena_format(parser->arena, "'%s'", text));
    }
}

void parser_fail(Parser *parser, Place place, const char *format, ...) {
    if (!parser->failed) {
        Text message = {0};
        va_list arguments;
        va_start(arguments, format);
        text_vformat(&message, format, arguments);
        va_end(arguments);
        loader_error(parser->loader, place, "%s", text_string(&message));
        text_free(&message);
    }
    parser->failed = true;
    parser->next = parser->end;
}

void parser_fail_expecting(Parser *parser, const char *wanted) {
    const Token *token = parser->next;
    if (token->kind == TOKEN_END) {
        parser_fail(parser, token->place, "expected %s, but the program ends", wanted);
    } else if (token->kind != TOKEN_INVALID) {
        parser_fail(parser, token->place, "expected %s, not '%.60s'", wanted, token->text);
    } else if (*token->text == '"') {
        parser_fail(parser, token->place, "this string is never closed");
    } else {
        parser_fail(parser, token->place, "unexpected character '%s'",
                    *token->text ? token->text : "\\0");
    }
}

void parser_descend(Parser *parser) {
    if (++parser->depth > MAX_NESTING) {
        parser_fail(parser, parser->next->place, "this nests more than %d deep", MAX_NESTING);
    }
}

Node *parse_name(Parser *parser, const char *what) {
    if (parser->next->kind != TOKEN_NAME) {
        parser_fail_expecting(parser, what);
    }
    const Token *token = parser_take(parser);
    Node *name = node_new(parser->arena, NODE_NAME, token->place);
    name->text = token->text;
    return name;
}

const Token *parser_after_name(const Token *name) {
    const Token *next = name + 1;
    while (token_is(next, ".") && !next->starts_line && next[1].kind == TOKEN_NAME) {
        next += 2;
    }
    return next;
}

// qualified_name = NAME ("." NAME)*
Node *parse_qualified_name(Parser *parser, const char *what) {
    const Token *first = parser->next;
    Node *name = parse_name(parser, what);
    if (!parser->failed && parser->next != parser_after_name(first)) {
        parser->next = parser_after_name(first);
        Text text = {0};
        for (const Token *part = first; part != parser->next; part++) {
            text_add(&text, part->text);
        }
        name->text = loader_name(parser->loader, text.bytes, text.length);
        text_free(&text);
    }
    return name;
}
