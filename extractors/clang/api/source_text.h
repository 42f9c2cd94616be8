// Steps over C and C++ as it is written, before macros are expanded. The text ends with a NUL, and
// none of these goes past it.
#ifndef FLOWLOG_CLANG_API_SOURCE_TEXT_H
#define FLOWLOG_CLANG_API_SOURCE_TEXT_H

// Passes one character, or a carriage return with its line feed.
const char *source_skip_line_end(const char *at);

// Passes a comment, if one starts here.
const char *source_skip_comment(const char *at);

// Passes white space, comments and the backslashes that join lines.
const char *source_skip_blanks(const char *at);

// Passes one name, number, literal or operator.
const char *source_skip_token(const char *at);

#endif
