#include "front/lexer.h"

static const char *const directives[] = {
    ".comp",    ".decl",      ".functor",     ".include",     ".init",   ".input",
    ".lattice", ".limitsize", ".number_type", ".once",        ".output", ".override",
    ".plan",    ".pragma",    ".printsize",   ".symbol_type", ".type",
};

// The text ends with a NUL, so looking ahead needs no check.
typedef struct Lexer {
    SourceFile file;
    const char *next;
    const char *line_start;
    uint32_t line;
} Lexer;

static bool is_digit(char character) {
    return character >= '0' && character <= '9';
}

static bool is_name_character(char character) {
    char lower = (char)(character | 0x20);
    return (lower >= 'a' && lower <= 'z') || is_digit(character) || character == '_' ||
           character == '?';
}

static bool is_space(char character) {
    return character == ' ' || (character >= '\t' && character <= '\r');
}

static bool at_end(const Lexer *lexer) {
    return lexer->next == lexer->file.text + lexer->file.length;
}

static Place here(const Lexer *lexer) {
    return (Place){lexer->file.name, lexer->line, (uint32_t)(lexer->next - lexer->line_start) + 1};
}

static void advance(Lexer *lexer, size_t length) {
    for (; length > 0; length--) {
        if (*lexer->next++ == '\n') {
            lexer->line++;
            lexer->line_start = lexer->next;
        }
    }
}

// The length of a backslash and the line end after it, or zero.
static size_t continuation_length(const char *text) {
    if (*text != '\\') {
        return 0;
    }
    size_t blanks = strspn(text + 1, " \t\r");
    return text[1 + blanks] == '\n' ? blanks + 2 : 0;
}

static bool skip_blanks(Loader *loader, Lexer *lexer, Token *token) {
    for (;; token->follows_space = true) {
        const char *next = lexer->next;
        if (is_space(*next)) {
            token->starts_line |= *next == '\n';
            advance(lexer, 1);
        } else if (continuation_length(next)) {
            advance(lexer, continuation_length(next));
        } else if (next[0] == '/' && next[1] == '/') {
            advance(lexer, strcspn(next, "\r\n"));
        } else if (next[0] == '/' && next[1] == '*') {
            const char *end = strstr(next + 2, "*/");
            if (!end) {
                return loader_error(loader, here(lexer), "this comment is never closed");
            }
            advance(lexer, (size_t)(end + 2 - next));
        } else {
            return true;
        }
    }
}

static const char *name_end(const char *text) {
    while (is_name_character(*text)) {
        text++;
    }
    return text;
}

// Takes in fractions, exponents and IPv4 addresses. The parser tells whether it is a number.
static const char *number_end(const char *text) {
    const char *end = name_end(text);
    bool has_point = false;
    while (*end == '.' && is_digit(end[1])) {
        has_point = true;
        end = name_end(end + 1);
    }
    bool has_sign = has_point && (end[-1] | 0x20) == 'e' && (*end == '-' || *end == '+');
    return has_sign && is_digit(end[1]) ? name_end(end + 1) : end;
}

// A string may span lines, but not a preprocessor directive.
static const char *string_end(const char *text, TokenKind *kind) {
    const char *end = text + 1;
    while (*end && *end != '"' && (*end != '\n' || end[1 + strspn(end + 1, " \t")] != '#')) {
        size_t continuation = continuation_length(end);
        end += continuation ? continuation : 1 + (size_t)(*end == '\\' && end[1]);
    }
    *kind = *end == '"' ? TOKEN_STRING : TOKEN_INVALID;
    return *end == '"' ? end + 1 : text + strcspn(text, "\n");
}

static bool is_directive(const char *text, const char *end) {
    size_t length = (size_t)(end - text);
    for (size_t i = 0; i < COUNT_OF(directives); i++) {
        if (strncmp(directives[i], text, length) == 0 && !directives[i][length]) {
            return !*end || is_space(*end) || *end == '"' || *end == '/';
        }
    }
    return false;
}

static const char *token_end(const Lexer *lexer, TokenKind *kind) {
    static const char pairs[][3] = {
        ":-", "<:", "<=", ">=", "!=", "==", "&&", "||", "<<", ">>", "##"};
    const char *text = lexer->next;
    if (is_name_character(*text)) {
        *kind = is_digit(*text) ? TOKEN_NUMBER : TOKEN_NAME;
        return is_digit(*text) ? number_end(text) : name_end(text);
    }
    if (*text == '"') {
        return string_end(text, kind);
    }
    if (*text == '.' && is_name_character(text[1]) && is_directive(text, name_end(text + 1))) {
        *kind = TOKEN_DIRECTIVE;
        return name_end(text + 1);
    }
    *kind = TOKEN_PUNCTUATION;
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        if (text[0] == pairs[i][0] && text[1] == pairs[i][1]) {
            return text + 2;
        }
    }
    if (starts_with(text, "...")) {
        return text + 3;
    }
    if (*text && strchr("()[]{},.:;|$+-*/^%<>=!@#&~", *text)) {
        return text + 1;
    }
    *kind = TOKEN_INVALID;
    size_t length =
        utf8_character_length(text, (size_t)(lexer->file.text + lexer->file.length - text));
    return text + (length ? length : 1);
}

bool lex(Loader *loader, SourceFile file, Tokens *tokens) {
    Lexer lexer = {file, file.text, file.text, 1};
    for (bool is_first = true;; is_first = false) {
        Token token = {.starts_line = is_first};
        if (!skip_blanks(loader, &lexer, &token)) {
            return false;
        }
        if (at_end(&lexer)) {
            return true;
        }
        size_t length = (size_t)(token_end(&lexer, &token.kind) - lexer.next);
        token.text = loader_name(loader, lexer.next, length);
        token.place = here(&lexer);
        if (tokens->count == MAX_TOKENS) {
            return loader_error(loader, token.place, "the file has more than %d tokens",
                                MAX_TOKENS);
        }
        vec_push(tokens, token);
        advance(&lexer, length);
    }
}

Suggestion suggest_directive(const char *written) {
    Suggestion suggestion = {.written = written};
    for (size_t i = 0; i < COUNT_OF(directives); i++) {
        suggestion_consider(&suggestion, directives[i]);
    }
    return suggestion;
}

// A backslash before any other character stays, as regular expressions want.
const char *token_string(Loader *loader, const Token *token) {
    static const char escapes[] = "\"'\\abfnrtv";
    static const char meanings[] = "\"'\\\a\b\f\n\r\t\v";
    Text text = {0};
    for (const char *next = token->text + 1; *next != '"'; next++) {
        const char *escape = *next == '\\' ? strchr(escapes, next[1]) : NULL;
        if (continuation_length(next)) {
            next += continuation_length(next) - 1;
        } else if (escape) {
            text_add_char(&text, meanings[escape - escapes]);
            next++;
        } else if (!starts_with(next, "\r\n")) {
            if (*next == '\n') {
                loader_warning(loader, token->place,
                               "this string goes on past the end of its line");
            }
            text_add_char(&text, *next);
        }
    }
    if (utf8_valid_length(text_string(&text), text.length) < text.length) {
        loader_warning(loader, token->place, "this is not UTF-8; its bytes are taken as they are");
    }
    const char *string = loader_name(loader, text_string(&text), text.length);
    text_free(&text);
    return string;
}
