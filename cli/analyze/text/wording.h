// Small pieces of text for people.
#ifndef FLOWLOG_ANALYZE_WORDING_H
#define FLOWLOG_ANALYZE_WORDING_H

#include "base/text.h"

#include <stdint.h>

// "1,234"
void add_number(Text *out, uint64_t number);

// "1 unit" or "1,234 units"
void add_count(Text *out, uint64_t count, const char *noun);

// Users' text, with control characters and stray bytes escaped.
void add_safely(Text *out, const char *text);

// Adds an item to an indented list with commas, which starts where a line does and wraps at 80.
void add_list_item(Text *out, const char *item);

// Adds users' words as lines that wrap at 80, the first and the rest indented so far. Adds nothing
// if there are no words.
void add_wrapped(Text *out, int first_indent, int indent, const char *text);

#endif
