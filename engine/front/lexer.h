// Text to tokens. The lexer reports nothing but an unclosed comment, since #if may skip the rest.
#ifndef FLOWLOG_FRONT_LEXER_H
#define FLOWLOG_FRONT_LEXER_H

#include "front/loader.h"

#include <string.h>

typedef enum TokenKind {
    TOKEN_END,
    TOKEN_NAME, // keywords too: none is reserved where a name can be told from it
    TOKEN_NUMBER,
    TOKEN_STRING,
    TOKEN_DIRECTIVE, // such as .decl
    TOKEN_PUNCTUATION,
    TOKEN_INVALID
} TokenKind;

typedef struct Token {
    TokenKind kind;
    bool starts_line;
    bool follows_space;
    bool is_final;    // a macro's name that is never to be expanded
    const char *text; // as it is spelt, from loader_name()
    Place place;
} Token;

typedef VEC(Token) Tokens;

typedef struct TokenRun {
    const Token *items;
    size_t count;
} TokenRun;

// Appends the file's tokens.
bool lex(Loader *loader, SourceFile file, Tokens *tokens);

// The directive that a misspelt one, with its dot, may stand for.
Suggestion suggest_directive(const char *written);

// What a string token stands for, from loader_name().
const char *token_string(Loader *loader, const Token *token);

static inline bool token_is(const Token *token, const char *text) {
    return token->text[0] == text[0] && strcmp(token->text, text) == 0;
}

#endif
