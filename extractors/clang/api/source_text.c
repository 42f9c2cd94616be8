#include "clang/api/source_text.h"

#include "base/text.h"

#include <ctype.h>
#include <string.h>

const char *source_skip_blanks(const char *at) {
    for (;;) {
        if (isspace((unsigned char)*at) || *at == '\\') {
            at++;
        } else if (starts_with(at, "/*")) {
            const char *end = strstr(at + 2, "*/");
            at = end ? end + 2 : at + strlen(at);
        } else if (starts_with(at, "//")) {
            at += strcspn(at, "\n");
        } else {
            return at;
        }
    }
}

// One that is left open, as an apostrophe under `#if 0` is, ends with its line.
static const char *skip_quoted(const char *at) {
    char quote = *at++;
    while (*at && *at != quote && *at != '\n') {
        at += *at != '\\' || !at[1] ? 1 : starts_with(at + 1, "\r\n") ? 3 : 2;
    }
    return at + (*at == quote);
}

// From the quote of R"mark(...)mark".
static const char *skip_raw_string(const char *at) {
    const char *mark = at + 1;
    size_t length = strcspn(mark, "(\n");
    for (at = mark; (at = strchr(at, ')')); at++) {
        if (strncmp(at + 1, mark, length) == 0 && at[1 + length] == '"') {
            return at + length + 2;
        }
    }
    return mark + strlen(mark);
}

static const char *skip_word(const char *start) {
    const char *at = start;
    bool is_number = isdigit((unsigned char)*start);
    while (isalnum((unsigned char)*at) || *at == '_' ||
           (is_number && (*at == '\'' || *at == '.'))) {
        at++;
    }
    bool is_raw = *at == '"' && at[-1] == 'R' && start + strspn(start, "u8UL") == at - 1;
    return is_raw ? skip_raw_string(at) : at;
}

const char *source_skip_token(const char *at) {
    if (isalnum((unsigned char)*at) || *at == '_') {
        return skip_word(at);
    }
    if (*at == '"' || *at == '\'') {
        return skip_quoted(at);
    }
    bool is_pair = *at && strchr("+-<>&|:=!", *at) && at[1] &&
                   (at[1] == '=' || (at[1] == *at && *at != '!') || starts_with(at, "->"));
    return at + (*at != '\0') + is_pair;
}
