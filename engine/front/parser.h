// Tokens to items, by recursive descent.
//
// The first error ends the parse: the parser then stands at the end for good, so that every loop
// stops, and its functions return nodes that mean nothing but are never NULL.
#ifndef FLOWLOG_FRONT_PARSER_H
#define FLOWLOG_FRONT_PARSER_H

#include "front/lexer.h"
#include "front/syntax.h"

// Returns the whole program as a component, or NULL after an error.
const Item *parse_program(Loader *loader, const Tokens *tokens);

// The rest is shared by the files of the parser.

typedef struct Parser {
    Loader *loader;
    Arena *arena;
    const Token *first;
    const Token *next;
    const Token *end;  // the TOKEN_END
    uint32_t *closers; // for each opening bracket, the index of its partner, or of the end
    unsigned depth;
    bool failed;
} Parser;

void parser_start(Parser *parser, Loader *loader, const Tokens *tokens);
void parser_free(Parser *parser);

// These return the end for a token beyond it.
const Token *parser_peek(const Parser *parser, size_t ahead);
const Token *parser_after_brackets(const Parser *parser, const Token *opener);

const Token *parser_take(Parser *parser);
bool parser_accept(Parser *parser, const char *text);
void parser_expect(Parser *parser, const char *text);

__attribute__((format(printf, 3, 4))) void parser_fail(Parser *parser, Place place,
                                                       const char *format, ...);
void parser_fail_expecting(Parser *parser, const char *wanted);

// Counts one level of recursion, which the caller takes back with `depth--`, failed or not.
void parser_descend(Parser *parser);

// `what` says what the name is for, such as "a type".
Node *parse_name(Parser *parser, const char *what);
Node *parse_qualified_name(Parser *parser, const char *what);

// The token after the qualified name that starts at `name`.
const Token *parser_after_name(const Token *name);

Node *parse_term(Parser *parser);

// Adds terms to the node, up to and including the `closer`.
Node *parse_operands(Parser *parser, Node *node, const char *closer);

// Whether the token is an operator or a comparison between two terms. `op` may be NULL.
bool token_is_infix(const Token *token, Operator *op);

// Whether the next token, a name, starts an aggregate with a body.
bool parser_is_at_aggregate(const Parser *parser);

Node *parse_atom(Parser *parser);
Node *parse_formula(Parser *parser);

#endif
