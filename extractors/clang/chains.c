#include "clang/chains.h"

#include "base/file.h"
#include "base/vec.h"
#include "clang/api/source_text.h"

#include <ctype.h>
#include <string.h>
#include <sys/stat.h>

enum {
    MOST_OPERATORS = 100000,
    MOST_BRANCHES = 20000
};

typedef struct Token {
    const char *start;
    size_t length;
} Token;

typedef struct Chains {
    Token previous;
    uint32_t operators; // since the last separator
    U32Vec branches;    // for each open brace, the length of the `else if` chain within it
} Chains;

static bool token_is(Token token, const char *word) {
    return token.length == strlen(word) && memcmp(token.start, word, token.length) == 0;
}

// A name after a parenthesis starts anew, since macros may hold the separators: ROW(a) ROW(b).
static void count_operator(Chains *chains, Token token) {
    unsigned char first = (unsigned char)*token.start;
    if (token_is(token, "if") || token_is(token, "while") || token_is(token, "sizeof") ||
        strchr("([*&+-!~/%<>=^|?.", first)) {
        chains->operators++;
    } else if (strchr(",;{}#", first) ||
               (token_is(chains->previous, ")") && (isalpha(first) || first == '_'))) {
        chains->operators = 0;
    }
}

static void count_branch(Chains *chains, Token token) {
    if (token_is(token, "{")) {
        vec_push(&chains->branches, 0);
    } else if (token_is(token, "}") && chains->branches.count > 1) {
        chains->branches.count--;
    } else if (token_is(token, "if")) {
        uint32_t *length = &vec_last(&chains->branches);
        *length = token_is(chains->previous, "else") ? *length + 1 : 1;
    }
}

static Place place_of(const char *name, const char *text, const char *at) {
    Place place = {name, 1, 1};
    for (; text < at; text++) {
        place.line += *text == '\n';
        place.column = *text == '\n' ? 1 : place.column + 1;
    }
    return place;
}

static bool check_text(const char *text, const char *name, Diagnostics *diagnostics) {
    Chains chains = {0};
    vec_push(&chains.branches, 0);
    bool is_within = true;
    for (const char *at = text; is_within && *(at = source_skip_blanks(at));) {
        Token token = {at, (size_t)(source_skip_token(at) - at)};
        count_operator(&chains, token);
        count_branch(&chains, token);
        if (chains.operators > MOST_OPERATORS) {
            is_within = diagnose(diagnostics, SEVERITY_ERROR, place_of(name, text, at),
                                 "nested too deeply: the limit is %d operators in one chain",
                                 MOST_OPERATORS);
        } else if (vec_last(&chains.branches) > MOST_BRANCHES) {
            is_within = diagnose(diagnostics, SEVERITY_ERROR, place_of(name, text, at),
                                 "nested too deeply: the limit is %d branches in one chain of "
                                 "'else if'",
                                 MOST_BRANCHES);
        }
        chains.previous = token;
        at += token.length;
    }
    vec_free(&chains.branches);
    return is_within;
}

bool chains_check(const char *path, const char *name, Diagnostics *diagnostics) {
    // A file of fewer bytes has no room for either kind.
    struct stat status;
    Text text = {0};
    bool is_large = stat(path, &status) == 0 && status.st_size > MOST_OPERATORS;
    bool is_within = !is_large || file_read(path, &text) != 0 ||
                     check_text(text_string(&text), name, diagnostics);
    text_free(&text);
    return is_within;
}
