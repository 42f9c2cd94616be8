// A growing run of bytes, and small helpers for strings. A zeroed Text is empty.
#ifndef FLOWLOG_BASE_TEXT_H
#define FLOWLOG_BASE_TEXT_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>

// Once anything has been added, a NUL follows the bytes.
typedef struct Text {
    char *bytes;
    size_t length;
    size_t capacity;
} Text;

// Lengthens the text by `length` bytes, and returns them for the caller to fill.
char *text_extend(Text *text, size_t length);

void text_append(Text *text, const void *bytes, size_t length);
void text_add(Text *text, const char *string);
void text_add_char(Text *text, char character);
__attribute__((format(printf, 2, 3))) void text_format(Text *text, const char *format, ...);
__attribute__((format(printf, 2, 0))) void text_vformat(Text *text, const char *format,
                                                        va_list arguments);

// Adds users' bytes so that they stay one line of valid UTF-8 that cannot steer a terminal:
// control characters and stray bytes are written as \xNN.
void text_add_printable(Text *text, const char *bytes, size_t length);

// If no line ends with a line feed, turns each carriage return into one.
void text_mend_line_ends(Text *text);

void text_truncate(Text *text, size_t length);
const char *text_string(const Text *text);
void text_free(Text *text);

// The ending of a noun that follows this count.
static inline const char *plural(size_t count) {
    return count == 1 ? "" : "s";
}

bool starts_with(const char *string, const char *prefix);
bool ends_with(const char *string, const char *suffix);

// Whether `word` is in a list that is separated by spaces. An item that ends in * is a prefix.
bool word_in(const char *word, const char *list);

// The length of the valid UTF-8 character at the start of `bytes`, or 0 if there is none.
size_t utf8_character_length(const char *bytes, size_t available);

// The length of the longest start of `bytes` that is valid UTF-8.
size_t utf8_valid_length(const char *bytes, size_t length);

#endif
