#include "clang/api/source_text.h"

#include "base/text.h"

#include <ctype.h>
#include <string.h>

enum {
    LONGEST_RAW_DELIMITER = 16
};

const char *source_skip_line_end(const char *at) {
    return at + (at[0] == '\r' && at[1] == '\n' ? 2 : 1);
}

// Up to the closing character or the end of the line, which a backslash continues. So a literal
// that is left open, as an apostrophe under `#if 0` is, ends with its line.
static const char *skip_until(const char *at, char closer) {
    while (*at && *at != closer && *at != '\n' && *at != '\r') {
        bool escapes = *at == '\\' && at[1] && (closer != '\n' || at[1] != '\\');
        at = escapes ? source_skip_line_end(at + 1) : at + 1;
    }
    return at + (*at == closer);
}

static const char *skip_past(const char *at, const char *closer) {
    const char *found = strstr(at, closer);
    return found ? found + strlen(closer) : at + strlen(at);
}

const char *source_skip_comment(const char *at) {
    if (at[0] != '/') {
        return at;
    }
    return at[1] == '/' ? skip_until(at, '\n') : at[1] == '*' ? skip_past(at + 2, "*/") : at;
}

const char *source_skip_blanks(const char *at) {
    for (const char *start = NULL; at != start;) {
        start = at;
        at = isspace((unsigned char)*at) || *at == '\\' ? at + 1 : source_skip_comment(at);
    }
    return at;
}

// From the quote of R"mark(...)mark".
static const char *skip_raw_string(const char *quote) {
    size_t length = strcspn(quote + 1, "()\\ \t\r\n");
    if (length > LONGEST_RAW_DELIMITER || quote[1 + length] != '(') {
        return quote;
    }
    char closer[LONGEST_RAW_DELIMITER + sizeof ")\""] = ")";
    memcpy(closer + 1, quote + 1, length);
    closer[1 + length] = '"';
    return skip_past(quote + 1 + length, closer);
}

// An apostrophe may separate the digits of a number.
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
        return skip_until(at + 1, *at);
    }
    bool is_pair = *at && strchr("+-<>&|:=!", *at) && at[1] &&
                   (at[1] == '=' || (at[1] == *at && *at != '!') || starts_with(at, "->"));
    return at + (*at != '\0') + is_pair;
}
