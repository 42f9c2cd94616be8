// The regular expressions of match(): ECMAScript's syntax, translated for the C library's engine.
#ifndef FLOWLOG_VALUE_PATTERN_H
#define FLOWLOG_VALUE_PATTERN_H

#include <regex.h>
#include <stdbool.h>
#include <stddef.h>

typedef struct Pattern {
    regex_t compiled;
    bool is_valid;
    const char *unsupported; // for a pattern that may be right, what the translation lacks
} Pattern;

// Fills a zeroed pattern. It then holds memory outside the heap, until pattern_release().
void pattern_compile(Pattern *pattern, const char *source);
void pattern_release(Pattern *pattern);

// Whether a valid pattern matches the whole text.
bool pattern_matches(const Pattern *pattern, const char *text, size_t length);

#endif
